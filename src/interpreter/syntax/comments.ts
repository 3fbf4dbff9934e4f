/** Cuts off a trailing comment. The apostrophes in `doesn't` and `file 'a b' is gone` start none. */
export function stripComment(text: string): string {
  for (let at = text.indexOf("'", 1); at !== -1; at = text.indexOf("'", at + 1)) {
    if (!/\s/.test(text.charAt(at - 1))) continue;
    const closing = /\S/.test(text.charAt(at + 1)) ? closingQuote(text, at + 1) : -1;
    if (closing === -1) return text.slice(0, at).trimEnd();
    at = closing;
  }
  return text;
}

function closingQuote(text: string, from: number): number {
  const closing = /'(?!\p{L})/gu;
  closing.lastIndex = from;
  return closing.exec(text)?.index ?? -1;
}
