import type { Failure } from "../src/results/results.js";
import { clip } from "../src/text/printable.js";

/** A check's expected and actual values, cut to `length` so that their first difference stays in sight. */
export function comparedValues({ expected, actual }: Failure, length: number): [string, string] | undefined {
  if (expected === undefined || actual === undefined) return undefined;
  let same = 0;
  while (same < expected.length && expected[same] === actual[same]) same++;
  const start = same < length / 2 ? 0 : same - Math.floor(length / 4);
  const cut = (value: string): string => clip(start > 0 ? `…${value.slice(start)}` : value, length);
  return [cut(expected), cut(actual)];
}
