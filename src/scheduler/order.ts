import type { Expectation } from "../store/run-scripts.js";

/** Scripts that are quicker than this keep the order of their paths, which is kinder to the disk. */
const WORTH_REORDERING_MS = 50;

/** Longest first, so that the night does not end on one slow script. A new script may be the longest of all. */
export function longestFirst<T extends { id: number }>(
  scripts: readonly T[],
  expectations: ReadonlyMap<number, Expectation>,
): readonly T[] {
  if (expectations.size === 0) return scripts;
  const weight = ({ id }: T): number => {
    const milliseconds = expectations.get(id)?.durationMs ?? Number.MAX_VALUE;
    return milliseconds < WORTH_REORDERING_MS ? 0 : milliseconds;
  };
  return scripts.toSorted((a, b) => weight(b) - weight(a));
}
