import { type ResultName, titleOf } from "../results/results.js";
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

/** A seed for `--shuffle` that is short enough to type. */
export const randomSeed = (): number => Math.floor(Math.random() * 1_000_000);

/**
 * The scripts in an order that depends only on the seed and the names. So any two keep their order when
 * others are
 * left out, which lets a user narrow a failure down.
 */
export function shuffled<T extends ResultName>(scripts: readonly T[], seed: number): T[] {
  return scripts
    .map((script) => ({ script, place: hash(`${seed} ${titleOf(script)}`) }))
    .sort((a, b) => a.place - b.place)
    .map(({ script }) => script);
}

/** FNV-1a, with a shift in each round so that names which differ only in their end lie far apart. */
function hash(text: string): number {
  let state = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) {
    state = Math.imul(state ^ text.charCodeAt(at), 0x01000193);
    state ^= state >>> 15;
  }
  return Math.imul(state, 0x85ebca6b) >>> 0;
}
