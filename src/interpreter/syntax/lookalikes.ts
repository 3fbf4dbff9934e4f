// Recognises parameter texts that look like the syntax of other languages. Several warnings build on this.

/** A longer text is not examined: it is none of the known mistakes, and some patterns would be slow on it. */
export const LONGEST_SUSPECT = 500;

export const isNumber = (text: string): boolean => /^\s*[+-]?(\d+(\.\d*)?|\.\d+)\s*$/.test(text);
export const isOneVariable = (text: string): boolean => /^\s*\$\$[\w\u00c0-\uffff]+\s*$/.test(text);

/** What stands between the quotes, if the whole text is quoted. */
export function unquoted(text: string): string | undefined {
  return /^\s*(?:"([^"]*)"|'([^']*)'|[“„]([^“”]*)[“”])\s*$/.exec(text)?.slice(1).join("");
}

/**
 * Whether an assigned text looks like more code: `$$A==5`, `$$A=5;`, `$$A=5 // five` or `$$A=5;
 * TST.Equal|...`.
 */
export const isMoreThanAValue = (text: string): boolean =>
  /^= ?[\w$]+$|^-?\d+;$|^[\w$.]+ +(\/\/|#) |; ?TST\.\w+\|/.test(text);

const OPERAND = String.raw`\(?(?:\d[\d.]*|\$\$\w+)\)?`;

/**
 * Whether a text looks like arithmetic. `-`, `/` and `%` also occur in dates, ranges and paths, so they count
 * only if the text is compared with a number.
 */
export function isCalculation(text: string, againstNumber: boolean): boolean {
  if (/^\s*(LEN|ABS|INT|ROUND|SQR|MIN|MAX)\(.*\$\$.*\)\s*$/i.test(text)) return true;
  if (!new RegExp(`^ *${OPERAND}( *([-+*/%]|MOD) *${OPERAND})+ *$`).test(text)) return false;
  // Only two operands count here, as three are probably a date.
  return /[+*]|MOD/.test(text) || (againstNumber && text.split(/[-/%]/).length === 2);
}

/** The name or path of a POSIX shell. */
export const SHELL = /(^|[\\/])(ba|da|z|k|a)?sh(\.exe)?$/i;
