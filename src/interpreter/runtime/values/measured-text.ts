// Makes it cheap to count and slice a long text that a script keeps appending to.
//
// V8 keeps a joined text as its parts, and copies them all into one piece when a character is first read. A
// script that appends to a text and looks at it in each round would pay for the whole text each time. So a
// long text in a variable gets a measure: its pieces, with the number of characters in each.

import type { Template } from "../../syntax/template.js";
import { attemptState } from "../attempt-state.js";
import type { Machine } from "../machine.js";
import { characterCount, sliceCharacters, unitsAtEnd, unitsAtStart } from "./characters.js";
import { toText, type Value } from "./values.js";

/**
 * The length, in UTF-16 units, from which a text gets a measure. A shorter one is quick to copy and to count.
 */
export const LONG_TEXT = 1024;

export class MeasuredText {
  private readonly pieces: string[] = [];
  /** How many characters come before each piece, and last how many there are in all. */
  private readonly starts = [0];

  constructor(public text: string) {}

  get characters(): number {
    return this.starts.at(-1) as number;
  }

  get firstPiece(): string {
    return this.pieces[0] ?? "";
  }

  get lastPiece(): string {
    return this.pieces.at(-1) ?? "";
  }

  append(piece: string, characters: number): this {
    const { pieces, starts } = this;
    const total = this.characters + characters;
    if (pieces.length > 0 && this.lastPiece.length + piece.length < LONG_TEXT) {
      pieces[pieces.length - 1] += piece;
      starts[starts.length - 1] = total;
    } else if (piece !== "") {
      pieces.push(piece);
      starts.push(total);
    }
    return this;
  }

  /** Like `String.slice`, with both ends in characters from 0. */
  slice(start: number, end: number): string {
    const { pieces, starts } = this;
    let result = "";
    for (let index = this.pieceAt(start); index < pieces.length && (starts[index] as number) < end; index++) {
      const before = starts[index] as number;
      const count = (starts[index + 1] as number) - before;
      const piece = pieces[index] as string;
      const [from, to] = [Math.min(Math.max(start - before, 0), count), Math.min(end - before, count)];
      result += piece.slice(unitOffset(piece, count, from), unitOffset(piece, count, to));
    }
    return result;
  }

  private pieceAt(character: number): number {
    let [low, high] = [0, this.pieces.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >>> 1;
      if ((this.starts[middle] as number) <= character) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}

function unitOffset(piece: string, characters: number, character: number): number {
  if (characters === piece.length) return character;
  if (character < LONG_TEXT) return unitsAtStart(piece, character);
  if (characters - character < LONG_TEXT) return piece.length - unitsAtEnd(piece, characters - character);
  return sliceCharacters(piece, 0, character).length;
}

/**
 * The measures of an attempt's variables. One is valid only while its variable still holds the measured text.
 */
class Measures {
  readonly bySlot: (MeasuredText | undefined)[] = [];
  /** The measure made or used last. Its text may turn up in another variable, through a call or an array. */
  private latest: MeasuredText | undefined;

  of(slot: number, value: Value | undefined): MeasuredText | undefined {
    const own = this.bySlot[slot];
    if (own?.text === value) return own;
    return this.latest?.text === value ? this.latest : undefined;
  }

  set(slot: number, measure: MeasuredText | undefined): void {
    this.bySlot[slot] = measure;
    this.latest = measure ?? this.latest;
  }
}

const measuresOf = attemptState(() => new Measures());

/**
 * Whether a text starts with a low surrogate. It could merge with the text before it, and spoil the count.
 */
const startsWithHalfAPair = (text: string): boolean => (text.charCodeAt(0) & 0xfc00) === 0xdc00;

function templateOf(machine: Machine, parameter: number): Template {
  const argument = machine.script.instructions[machine.address]?.args[parameter];
  return argument && "template" in argument ? argument.template : [];
}

/**
 * The measure of `text`, the running statement's first parameter, if that is long and is just one variable.
 */
export function measured(machine: Machine, text: string): MeasuredText | undefined {
  if (text.length < LONG_TEXT) return undefined;
  const [only, more] = templateOf(machine, 0);
  if (typeof only !== "object" || only.kind !== "variable" || more !== undefined) return undefined;
  const measures = measuresOf(machine);
  const measure = measures.of(only.slot, text) ?? wholeMeasure(text, characterCount(text));
  measures.set(only.slot, measure);
  return measure;
}

/**
 * What to search for `part`: the first piece of `text` if it is there, which spares joining the rest, or else
 * all.
 */
export function startHolding(machine: Machine, text: string, part: string): string {
  const start = measured(machine, text)?.firstPiece ?? text;
  return start.length < text.length && start.includes(part) ? start : text;
}

/** Gives a variable's new text a measure, for a command that already knows its number of characters. */
export function noteMeasure(machine: Machine, slot: number, text: string, characters: number): void {
  if (text.length >= LONG_TEXT) measuresOf(machine).set(slot, wholeMeasure(text, characters));
}

function wholeMeasure(text: string, characters: number): MeasuredText | undefined {
  return startsWithHalfAPair(text) ? undefined : new MeasuredText(text).append(text, characters);
}

/**
 * Called before an assignment puts the long `text` into `slot`. If a part has a measure, the whole gets one.
 */
export function noteAssignment(machine: Machine, slot: number, text: string): void {
  const measures = measuresOf(machine);
  if (measures.bySlot.length === 0) return;
  const parts = templateOf(machine, 1).map((part): string | MeasuredText => {
    if (typeof part === "string") return part;
    if (part.kind !== "variable")
      return toText(part.kind === "stackTop" ? machine.stack.top() : machine.processId);
    const value = machine.variables[part.slot] ?? part.spelling;
    return measures.of(part.slot, value) ?? toText(value);
  });
  const own = measures.of(slot, machine.variables[slot]);
  measures.set(slot, undefined);
  if (parts.every((part) => typeof part === "string")) return;
  if (parts.some((part) => typeof part === "string" && startsWithHalfAPair(part))) return;

  const grows = own !== undefined && parts.lastIndexOf(own) === 0;
  const whole = grows ? own : new MeasuredText(text);
  for (const part of grows ? parts.slice(1) : parts) {
    if (typeof part === "string") whole.append(part, characterCount(part));
    else whole.append(part.text, part.characters);
  }
  whole.text = text;
  measures.set(slot, whole);
}
