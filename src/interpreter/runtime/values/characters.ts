// MRL counts characters (code points), while JavaScript counts UTF-16 units.

import { Offsets } from "./offsets.js";

const HIGH_SURROGATE = /[\uD800-\uDBFF]/;
const NO_PAIRS = new Offsets(0);
const WORTH_REMEMBERING = 1024;
const REMEMBERED_TEXTS = 8;

// The surrogate pairs of the long texts used last, newest last. Without this, a script that walks through a
// text would scan all of it at every step.
let remembered: { text: string; pairs: Offsets }[] = [];

/** The offsets of the surrogate pairs: the characters that take two UTF-16 units. */
function pairOffsets(text: string): Offsets {
  if (text.length < WORTH_REMEMBERING) return findPairs(text);
  const index = remembered.findLastIndex((known) => known.text === text);
  const [known = { text, pairs: findPairs(text) }] = index === -1 ? [] : remembered.splice(index, 1);
  if (remembered.push(known) > REMEMBERED_TEXTS) remembered.shift();
  return known.pairs;
}

function findPairs(text: string): Offsets {
  const first = text.search(HIGH_SURROGATE);
  if (first === -1) return NO_PAIRS;
  const pairs = new Offsets(0);
  for (let at = first; at < text.length; at++) {
    if ((text.codePointAt(at) as number) > 0xffff) pairs.push(at++);
  }
  return pairs;
}

/** How many of the first pairs satisfy `isBefore`, by bisection. */
function countPairs(pairs: Offsets, isBefore: (offset: number, rank: number) => boolean): number {
  let low = 0;
  let high = pairs.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isBefore(pairs.at(middle), middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function characterCount(text: string): number {
  return text.length - pairOffsets(text).length;
}

/** How many characters lie before a UTF-16 offset. It reads no further than that. */
export function charactersBefore(text: string, unitOffset: number): number {
  return unitOffset - findPairs(text.slice(0, unitOffset)).length;
}

/** How many UTF-16 units the first `characters` characters take. */
export function unitsAtStart(text: string, characters: number): number {
  let at = 0;
  for (let left = characters; left > 0; left--) at += (text.codePointAt(at) as number) > 0xffff ? 2 : 1;
  return at;
}

export function unitsAtEnd(text: string, characters: number): number {
  let at = text.length;
  for (let left = characters; left > 0; left--) at -= (text.codePointAt(at - 2) ?? 0) > 0xffff ? 2 : 1;
  return text.length - at;
}

/** Like `slice`, with both ends in characters from 0. */
export function sliceCharacters(text: string, start: number, end: number): string {
  const pairs = pairOffsets(text);
  const toUnits = (index: number): number =>
    index + countPairs(pairs, (offset, rank) => offset - rank < index);
  return text.slice(toUnits(start), toUnits(end));
}

/** Lets go of the remembered texts, which may be large. */
export function forgetCharacters(): void {
  remembered = [];
}
