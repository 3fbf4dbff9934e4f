import type { ComponentChildren } from "preact";
import { printable } from "../../../src/text/printable.js";

const INVISIBLE: Record<string, string> = {
  " ": "·",
  "\u00a0": "\\xa0",
  "\t": "→",
  "\r": "\\r",
  "\n": "↵\n",
};

/** Marks what lies between the start and the end that both values share, with its white space made visible. */
export function markDifference(value: string, other: string): ComponentChildren {
  const [own, theirs] = [[...value], [...other]];
  const shortest = Math.min(own.length, theirs.length);
  let [start, end] = [0, 0];
  while (start < shortest && own[start] === theirs[start]) start++;
  while (end < shortest - start && own.at(-1 - end) === theirs.at(-1 - end)) end++;
  const part = (from: number, to?: number): string => own.slice(from, to).join("");
  const differing = part(start, own.length - end).replace(/^ +| +$|[\u00a0\t\r\n]/g, (found) =>
    (INVISIBLE[found.charAt(0)] as string).repeat(found.length),
  );
  return (
    <>
      {printable(part(0, start))}
      {differing && <mark>{printable(differing)}</mark>}
      {printable(part(own.length - end))}
    </>
  );
}
