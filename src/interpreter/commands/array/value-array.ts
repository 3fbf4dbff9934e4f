import { MAX_ARRAY_ELEMENTS } from "../../limits.js";
import { Offsets } from "../../runtime/offsets.js";
import { ScriptError } from "../../runtime/outcome.js";
import type { Value } from "../../runtime/values.js";

/** A shorter text is quicker to split outright. */
const LAZY_SPLIT_LENGTH = 16 * 1024;

export function checkArrayLength(length: number): void {
  if (length > MAX_ARRAY_ELEMENTS) throw new ScriptError("an array may hold at most 16 Mi elements");
}

interface Split {
  text: string;
  delimiter: string;
  /** Where each element starts, and where one more would. */
  starts: Offsets;
}

/** One of a script's arrays. A long parsed text stays in one piece for as long as it is only read. */
export class ValueArray {
  private split: Split | undefined;

  constructor(private items: Value[] = []) {
    checkArrayLength(items.length);
  }

  static parse(text: string, delimiter: string): ValueArray {
    if (text.length < LAZY_SPLIT_LENGTH) return new ValueArray(text === "" ? [] : text.split(delimiter));
    const starts = new Offsets(text.length >> 3);
    starts.push(0);
    for (let at = text.indexOf(delimiter); at !== -1; at = text.indexOf(delimiter, at + delimiter.length)) {
      starts.push(at + delimiter.length);
      checkArrayLength(starts.length);
    }
    starts.push(text.length + delimiter.length);
    const array = new ValueArray();
    array.split = { text, delimiter, starts };
    return array;
  }

  get length(): number {
    return this.split ? this.split.starts.length - 1 : this.items.length;
  }

  /** An element that does not exist is empty. */
  get(index: number): Value {
    if (!this.split) return this.items[index] ?? "";
    const { text, delimiter, starts } = this.split;
    if (index < 0 || index >= starts.length - 1) return "";
    return text.slice(starts.at(index), starts.at(index + 1) - delimiter.length);
  }

  *entries(): Iterable<[number, Value]> {
    for (let index = 0; index < this.length; index++) yield [index, this.get(index)];
  }

  /** All elements, to read or to change. */
  get elements(): Value[] {
    if (this.split) this.items = this.split.text.split(this.split.delimiter);
    this.split = undefined;
    return this.items;
  }
}
