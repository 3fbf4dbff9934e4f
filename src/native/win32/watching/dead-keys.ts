/** The combining accent of each character that a dead key stands for. */
const ACCENTS: Readonly<Record<string, string>> = {
  "`": "\u0300",
  "´": "\u0301",
  "'": "\u0301",
  "^": "\u0302",
  "~": "\u0303",
  "¯": "\u0304",
  "˘": "\u0306",
  "˙": "\u0307",
  "¨": "\u0308",
  '"': "\u0308",
  "°": "\u030a",
  "˝": "\u030b",
  ˇ: "\u030c",
  "¸": "\u0327",
  "˛": "\u0328",
};

/** Windows has combined the two already if the program got the dead key before we asked for the next one. */
export function combined(deadKey: string, text: string): string {
  const accent = ACCENTS[deadKey] ?? "";
  if (text === " ") return deadKey || text;
  if (text.length > 1 || text === deadKey || (accent && text.normalize("NFD").includes(accent))) return text;
  const accented = (text + accent).normalize("NFC");
  return accented.length === 1 ? accented : deadKey + text;
}
