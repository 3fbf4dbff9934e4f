import { lazyRequire } from "../lazy-require.js";
import type { DiffLine, LineDiff } from "../results/results.js";
import { clip } from "./printable.js";

const diff = lazyRequire<typeof import("diff")>("diff");

const CONTEXT_LINES = 2;
const MAX_LINES = 200;
/**
 * The most removed, and the most added, lines shown of one change, so that neither side crowds out the other.
 */
const LINES_OF_A_SIDE = 25;
const LINE_LENGTH = 300;
/**
 * Finding the fewest edits takes quadratic time. Past these limits, line n is simply compared with line n.
 */
const MAX_EDITS = 1000;
const MAX_SEARCH_MS = 1000;

/**
 * A run of equal lines, followed by lines that only the expected (`removed`) or the actual (`added`) text
 * has.
 */
type Edit = { shared: number; removed: number; added: number };

/** Each line keeps its line end, so that a changed line end counts as a change. */
const linesOf = (text: string): string[] => text.match(/[^\r\n]*(?:\r\n|\n|\r)|[^\r\n]+/g) ?? [];

/** The first changed lines of two texts. Undefined if they are equal, or if neither has several lines. */
export function lineDiff(expectedText: string, actualText: string): LineDiff | undefined {
  if (expectedText === actualText) return undefined;
  const [expected, actual] = [linesOf(expectedText), linesOf(actualText)];
  if (expected.length < 2 && actual.length < 2) return undefined;

  const result: LineDiff = { lines: [], leftOut: 0 };
  const add = (line: DiffLine): void => {
    if (result.lines.length < MAX_LINES) result.lines.push(line);
    else if (line.expected === undefined || line.actual === undefined) result.leftOut++;
  };
  let [atExpected, atActual] = [0, 0];
  for (const { shared, removed, added } of editsBetween(expected, actual)) {
    const after = atExpected + atActual > 0 ? CONTEXT_LINES : 0;
    const before = removed + added > 0 ? CONTEXT_LINES : 0;
    for (let line = 0; line < shared; line++) {
      const text = expected[atExpected++] as string;
      atActual++;
      if (line < after || line >= shared - before)
        add({ expected: atExpected, actual: atActual, text: shown(text) });
    }
    const [gone, come] = [
      expected.slice(atExpected, atExpected + removed),
      actual.slice(atActual, atActual + added),
    ];
    const [goneShown, comeShown] = [gone.slice(0, LINES_OF_A_SIDE), come.slice(0, LINES_OF_A_SIDE)];
    for (const [index, text] of goneShown.entries())
      add({ expected: atExpected + index + 1, text: shown(text, come[index]) });
    for (const [index, text] of comeShown.entries())
      add({ actual: atActual + index + 1, text: shown(text, gone[index]) });
    result.leftOut += removed + added - goneShown.length - comeShown.length;
    atExpected += removed;
    atActual += added;
  }
  return result;
}

function* editsBetween(expected: string[], actual: string[]): Generator<Edit> {
  const changes = diff().diffArrays(expected, actual, { maxEditLength: MAX_EDITS, timeout: MAX_SEARCH_MS });
  let edit: Edit = { shared: 0, removed: 0, added: 0 };
  for (const { count, added, removed } of changes ?? changesInPlace(expected, actual)) {
    if (!added && !removed && edit.removed + edit.added > 0) {
      yield edit;
      edit = { shared: 0, removed: 0, added: 0 };
    }
    edit[added ? "added" : removed ? "removed" : "shared"] += count;
  }
  yield edit;
}

function* changesInPlace(
  expected: string[],
  actual: string[],
): Generator<{ count: number; added?: boolean; removed?: boolean }> {
  for (let index = 0; index < Math.max(expected.length, actual.length); index++) {
    if (expected[index] === actual[index]) yield { count: 1 };
    else {
      if (index < expected.length) yield { count: 1, removed: true };
      if (index < actual.length) yield { count: 1, added: true };
    }
  }
}

/**
 * A line as the diff shows it: cut around its difference from `other`, and without its line end unless only
 * that differs.
 */
function shown(line: string, other?: string): string {
  const bare = (text: string): string => text.replace(/\r?\n$|\r$/, "");
  const text = other !== undefined && bare(line) === bare(other) ? line : bare(line);
  if (text.length <= LINE_LENGTH || other === undefined) return clip(text, LINE_LENGTH);
  let same = 0;
  while (same < text.length && text[same] === other[same]) same++;
  const start = same < LINE_LENGTH / 2 ? 0 : same - LINE_LENGTH / 5;
  return (start > 0 ? "…" : "") + clip(text.slice(start), LINE_LENGTH);
}
