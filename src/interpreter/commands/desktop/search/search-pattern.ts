/**
 * A search pattern is a part of the text, in any case, with `*` and `?` as wildcards.
 * `{&EXACT:text}` is the whole text, to the letter.
 */
export function matcherFor(pattern: string): (text: string) => boolean {
  const exact = exactTextOf(pattern);
  if (exact !== undefined) return (text) => text === exact;
  // Each piece between stars is matched on its own: one expression with many stars could backtrack for hours.
  const pieces = pattern
    .split("*")
    .map((piece) => new RegExp(piece.replace(/[$()+.[\\\]^{|}]/g, "\\$&").replaceAll("?", "."), "gisu"));
  return (text) => {
    let from = 0;
    return pieces.every((piece) => {
      piece.lastIndex = from;
      const found = piece.test(text);
      from = piece.lastIndex;
      return found;
    });
  };
}

export function exactTextOf(pattern: string): string | undefined {
  return /^\{&EXACT:(.*)\}$/is.exec(pattern)?.[1];
}

/**
 * The index of the text that equals the pattern, or else of the first match, so that "Save" is not "Save As".
 */
export function bestMatch(texts: string[], pattern: string): number {
  const plain = (text: string): string =>
    text
      .replace(/(\.\.\.|…)\s*$/, "")
      .trim()
      .toLowerCase();
  const whole = texts.includes(pattern) ? texts.indexOf(pattern) : texts.map(plain).indexOf(plain(pattern));
  return whole >= 0 ? whole : texts.findIndex(matcherFor(pattern));
}
