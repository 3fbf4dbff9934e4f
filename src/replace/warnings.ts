// Where a replace did what it was told, but perhaps not what was meant. Each warning says what to write instead.
import { codecFor } from "../files/encodings/codecs.js";
import { pairsOf, type RegexTrap, type Search } from "../files/replace/search.js";
import type { Run } from "../store/runs.js";
import { plural } from "../text/format.js";
import { foreignSyntaxWarnings } from "./foreign-syntax.js";
import type { ReplaceRequest } from "./protocol.js";
import type { ReplaceSummary } from "./summary.js";

const TRAPS: Record<RegexTrap, (where: string) => string> = {
  "ascii-words": (where) =>
    `\\w and \\b know only ASCII letters, so they cut words at other letters in ${where}; add --unicode`,
  "line-ends": (where) =>
    `\\s also matches line ends, so empty lines or the last line end go in ${where}; write [ \\t] to stay on the line`,
  "crosses-lines": (where) =>
    `a match took in a line end in ${where}, as \\s and [^...] can; add --lines to stay on the line, or write \\n where the expression may cross one`,
  "takes-cr": (where) =>
    `a match took the CR of a CRLF line end away in ${where}; add --lines, or write [^\\r\\n] to stay on the line`,
  "empty-match": (where) =>
    `an empty match followed a full one in ${where}, so the replacement stands there twice; add --lines, or write + for *`,
  "split-mark": (where) =>
    `a match that would part a letter from its accent is left alone in ${where}; write \\p{M}* after the letter to include the accent, or add --exact`,
};

export function someOf(paths: string[]): string {
  const [first = ""] = paths.toSorted();
  return paths.length === 1 ? first : `${first} and ${plural(paths.length - 1, "other")}`;
}

function canHold(encoding: string, text: string): boolean {
  try {
    codecFor(encoding).encode(text.normalize());
    return true;
  } catch {
    return false;
  }
}

/** In the row `a, b` of a table of pairs, the replacement starts with a space, which is easily overlooked. */
function spaceWarnings(search: Search): string[] {
  const padded = pairsOf(search)
    .flatMap(({ find, replacement }) => [find, replacement])
    .find((text) => /^ | $/.test(text));
  return padded === undefined ? [] : [`spaces around a text of --pairs are part of it, as in "${padded}"`];
}

export function searchWarnings(
  { search, pairsFile }: ReplaceRequest,
  summary: ReplaceSummary,
  run: Run | undefined,
): string[] {
  const warnings = search.regexSeconds === undefined ? [] : foreignSyntaxWarnings(search);
  if (pairsFile) warnings.push(...spaceWarnings(search));
  // A file can meet a trap in both its content and its name.
  for (const [trap, paths] of summary.traps) warnings.push(TRAPS[trap](someOf([...new Set(paths)])));
  for (const [encoding, paths] of summary.guessed) {
    if (pairsOf(search).every(({ find }) => canHold(encoding, find))) continue;
    warnings.push(
      `the search text cannot occur in ${encoding}, which was guessed for ${someOf(paths)}; if that is wrong, give --encoding`,
    );
  }
  const canUndo = run && !run.options.noUndo && summary.changesAnything;
  return canUndo
    ? warnings.map((warning) => `${warning} (\`mrl undo ${run.id}\` takes this run back)`)
    : warnings;
}
