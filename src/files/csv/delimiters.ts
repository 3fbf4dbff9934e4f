/** The delimiter of a table with one column: no line can hold it. */
export const NO_DELIMITER = "\n";

/**
 * The delimiters that are detected, by name. If two fit equally well the first wins, as it is rarer in text.
 */
export const DETECTED_DELIMITERS = { tab: "\t", semicolon: ";", pipe: "|", comma: "," };

export const NAMED_DELIMITERS: Record<string, string> = {
  comma: ",",
  semicolon: ";",
  tab: "\t",
  pipe: "|",
  space: " ",
  none: NO_DELIMITER,
};

/** The delimiter as it is written in an option. */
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
