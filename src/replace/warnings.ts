// Where a replace did what it was told, but perhaps not what was meant. Each warning says what to write instead.
import { codecFor } from "../files/encodings/codecs.js";
import { pairsOf, type RegexTrap, type Search } from "../files/replace/search.js";
import { plural } from "../text/format.js";
import type { ReplaceRequest } from "./protocol.js";
import type { ReplaceSummary } from "./summary.js";

const TRAPS: Record<RegexTrap, (where: string) => string> = {
  "ascii-words": (where) =>
    `\\w and \\b know only ASCII letters, so they cut words at other letters in ${where}; add --unicode`,
  "line-ends": (where) =>
    `\\s also matches line ends, so empty lines or the last line end go in ${where}; write [ \\t] to stay on the line`,
  "split-mark": (where) =>
    `a match that would part a letter from its accent is left alone in ${where}; write \\p{M}* after the letter to include the accent, or add --exact`,
};

export function someOf(paths: string[]): string {
  const [first = ""] = paths.toSorted();
  return paths.length === 1 ? first : `${first} and ${plural(paths.length - 1, "other")}`;
}

/** Other tools give a backslash in the replacement a meaning. */
function backslashWarnings(replacement: string): string[] {
  const group = /\\(\d)|\\[gk]<(\w+)>/.exec(replacement);
  const control = /\\[nrt]/.exec(replacement)?.[0];
  const warnings: string[] = [];
  if (group) {
    warnings.push(
      `${group[0]} in the replacement is written as it stands; for the group, write $${group[1] ?? `<${group[2]}>`}`,
    );
  }
  if (control) {
    const name = control === "\\t" ? "tab" : "line end";
    warnings.push(
      `${control} in the replacement is written as it stands; for a ${name}, pass a real one: ` +
        `$'a${control}b' in bash, "a\`${control[1]}b" in PowerShell`,
    );
  }
  return warnings;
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

export function searchWarnings({ search, pairsFile }: ReplaceRequest, summary: ReplaceSummary): string[] {
  const warnings = search.regexSeconds === undefined ? [] : backslashWarnings(search.replacement);
  if (pairsFile) warnings.push(...spaceWarnings(search));
  for (const [trap, paths] of summary.traps) warnings.push(TRAPS[trap](someOf(paths)));
  for (const [encoding, paths] of summary.guessed) {
    if (pairsOf(search).every(({ find }) => canHold(encoding, find))) continue;
    warnings.push(
      `the search text cannot occur in ${encoding}, which was guessed for ${someOf(paths)}; if that is wrong, give --encoding`,
    );
  }
  return warnings;
}
