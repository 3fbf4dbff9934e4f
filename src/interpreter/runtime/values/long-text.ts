// JavaScript's own replacing keeps a list of all matches. For a long text that list outgrows the heap, and
// V8 then aborts the whole process, so these work in pieces.

const MATCHES_PER_PIECE = 4096;
const PIECE_LENGTH = 64 * 1024;

/** Replaces every `old`, which must not be empty. */
export function replaceEach(source: string, old: string, replacement: string): string {
  let replaced = "";
  let between: string[] = [];
  let done = 0;
  for (let at = source.indexOf(old); at !== -1; at = source.indexOf(old, done)) {
    between.push(source.slice(done, at));
    done = at + old.length;
    if (between.length === MATCHES_PER_PIECE) {
      replaced += between.join(replacement) + replacement;
      between = [];
    }
  }
  return replaced + [...between, source.slice(done)].join(replacement);
}

export function withLineEnds(source: string, lineEnd: string): string {
  let converted = "";
  for (let start = 0, end = 0; start < source.length; start = end) {
    end = start + PIECE_LENGTH;
    if (source.startsWith("\r\n", end - 1)) end++;
    const piece = source.slice(start, end);
    converted += piece.split(piece.includes("\r") ? /\r\n|\n|\r/ : "\n").join(lineEnd);
  }
  return converted;
}
