// GitLab drops a JUnit file of 30 MB. Every test case has to stay, so the room that is left is shared among
// texts.
import type { TextCounts } from "../../src/store/text-counts.js";

export const GITLAB_LIMIT_BYTES = 30_000_000;
const ROOM_BYTES = 29_000_000;

export type TextKind = keyof TextCounts;
/** How many bytes each text of a kind may take, after escaping. Undefined if that kind is left out. */
export type Shares = Partial<Record<TextKind, number>>;

/**
 * The kinds of text, most needed first, with their budgets. `tags` is the most markup that one text needs.
 */
const KINDS: [kind: TextKind, bytes: number, tags: number][] = [
  ["failures", 10_000_000, 50],
  ["skipReasons", 1_000_000, 5],
  ["earlierFailures", 3_000_000, 135],
  ["warnings", 2_000_000, 75],
  ["outputsOfFailures", 6_000_000, 75],
  ["otherOutputs", 6_000_000, 75],
];

/** Shares out the room. `casesBytes` is what the test cases take with their markup but without any text. */
export function shareOut(counts: TextCounts, casesBytes: number): Shares {
  let room = ROOM_BYTES - casesBytes;
  const kept = KINDS.filter(([kind, , tags]) => {
    const fits = counts[kind] > 0 && counts[kind] * tags <= room;
    if (fits) room -= counts[kind] * tags;
    return fits;
  });
  const scale = Math.min(1, room / kept.reduce((sum, [, bytes]) => sum + bytes, 0));
  return Object.fromEntries(kept.map(([kind, bytes]) => [kind, (bytes * scale) / counts[kind]]));
}
