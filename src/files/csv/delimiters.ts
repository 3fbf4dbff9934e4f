/** For a table of one column. No line holds it. */
export const NO_DELIMITER = "\n";

/** Those that are detected, by name. Of two that fit equally well, the first is less likely to be part of the text. */
export const DETECTED_DELIMITERS = { tab: "\t", semicolon: ";", pipe: "|", comma: "," };

export const NAMED_DELIMITERS: Record<string, string> = {
  comma: ",",
  semicolon: ";",
  tab: "\t",
  pipe: "|",
  space: " ",
  none: NO_DELIMITER,
};

/** As an option takes it. */
export function delimiterName(delimiter: string): string {
  return Object.keys(NAMED_DELIMITERS).find((name) => NAMED_DELIMITERS[name] === delimiter) ?? delimiter;
}

/** The delimiter that a user means by a name or by one character. */
export function delimiterNamed(written: string): string | undefined {
  const text = written.trim() || written;
  if (/^[^"\r\n]$/.test(text)) return text;
  const name = text.toLowerCase();
  return Object.hasOwn(NAMED_DELIMITERS, name) ? NAMED_DELIMITERS[name] : undefined;
}
