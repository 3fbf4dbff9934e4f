// GitLab drops a file of 30 MB. Every case has to stay, so its texts share the room that the cases leave.
import type { TextCounts } from "../../src/store/text-counts.js";

export const GITLAB_LIMIT_BYTES = 30_000_000;
const ROOM_BYTES = 29_000_000;

export type TextKind = keyof TextCounts;
/** The bytes for each text of a kind, after escaping. Undefined if that kind is left out. */
export type Shares = Partial<Record<TextKind, number>>;

/** The most needed first. `tags` is the most that the markup and the remark on a cut take for one text. */
const KINDS: [kind: TextKind, bytes: number, tags: number][] = [
  ["failures", 10_000_000, 50],
  ["skipReasons", 1_000_000, 5],
  ["earlierFailures", 3_000_000, 135],
  ["warnings", 2_000_000, 75],
  ["outputsOfFailures", 6_000_000, 75],
  ["otherOutputs", 6_000_000, 75],
];

/** `casesBytes` is what the cases take with their verdicts but without any text. */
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
