// What a parameter's text looks like to a reader who knows other languages. Warnings start from these questions.

/** No mistake that the warnings know is this long, and some of their patterns would take long on more. */
export const LONGEST_SUSPECT = 500;

export const isNumber = (text: string): boolean => /^\s*[+-]?(\d+(\.\d*)?|\.\d+)\s*$/.test(text);
export const isOneVariable = (text: string): boolean => /^\s*\$\$[\w\u00c0-\uffff]+\s*$/.test(text);

/** What stands between the quotes, if the whole text is quoted. */
export function unquoted(text: string): string | undefined {
  return /^\s*(?:"([^"]*)"|'([^']*)'|[“„]([^“”]*)[“”])\s*$/.exec(text)?.slice(1).join("");
}

/** Of what an assignment assigns: `$$A==5`, `$$A=5;`, `$$A=5 // five` or `$$A=5; TST.Equal|...`. */
export const isMoreThanAValue = (text: string): boolean =>
  /^= ?[\w$]+$|^-?\d+;$|^[\w$.]+ +(\/\/|#) |; ?TST\.\w+\|/.test(text);

const OPERAND = String.raw`\(?(?:\d[\d.]*|\$\$\w+)\)?`;

/** A sum, a product or a call. Signs that dates, ranges and paths have too count only if `againstNumber`. */
export function isCalculation(text: string, againstNumber: boolean): boolean {
  if (/^\s*(LEN|ABS|INT|ROUND|SQR|MIN|MAX)\(.*\$\$.*\)\s*$/i.test(text)) return true;
  if (!new RegExp(`^ *${OPERAND}( *([-+*/%]|MOD) *${OPERAND})+ *$`).test(text)) return false;
  // A date has three parts.
  return /[+*]|MOD/.test(text) || (againstNumber && text.split(/[-/%]/).length === 2);
}
