import { MAX_ARRAY_ELEMENTS } from "../../limits.js";
import { Offsets } from "../../runtime/values/offsets.js";
import { toText, type Value } from "../../runtime/values/values.js";
import { ScriptError } from "../../script-error.js";
import { TextIndex } from "./text-index.js";

/** Parsing a text shorter than this reuses the list of offsets from the last parse. */
const SHORT_TEXT = 4096;
const SHORT_ARRAY = 16;
/** An index is built once searches have looked at each element this many times. */
const SEARCHES_BEFORE_INDEX = 4;

export function checkArrayLength(length: number): void {
  if (length > MAX_ARRAY_ELEMENTS) throw new ScriptError("an array may hold at most 16 Mi elements");
}

/** One of a script's arrays. A parsed text stays in one piece for as long as it is only read. */
export class ValueArray {
  /** How many FOR.Items loops are walking this array. A command that changes it meanwhile works on a copy. */
  readers = 0;
  /**
   * The address of the RGX.Match that filled this array with its groups. Cleared when the array's length
   * changes.
   */
  matchedAt: number | undefined;
  /** The elements. Undefined after `parse`, while they exist only as parts of `text`. */
  private items: Value[] | undefined;
  private text = "";
  private delimiter = "";
  /** Where each part of `text` starts, and last where one more would start. */
  private starts: Offsets | undefined;
  private index: TextIndex | undefined;
  private searched = 0;
  private readonly finds: { items: Value[]; sought: string } | undefined;

  /** `sought` is the glob or the XPath that found the items. */
  constructor(items: Value[] = [], sought?: string) {
    checkArrayLength(items.length);
    this.items = items;
    this.finds = sought === undefined ? undefined : { items, sought };
  }

  /** The glob or XPath that found the elements. Undefined if a parsed text has replaced them. */
  get sought(): string | undefined {
    return this.finds?.items === this.items ? this.finds?.sought : undefined;
  }

  /**
   * Replaces the elements with the parts of a text. A loop that parses each line of a file allocates nothing
   * here.
   */
  parse(text: string, delimiter: string): void {
    const starts = text.length < SHORT_TEXT && this.starts ? this.starts : new Offsets(text.length >> 3);
    starts.length = 0;
    starts.push(0);
    for (let at = text.indexOf(delimiter); at !== -1; at = text.indexOf(delimiter, at + delimiter.length)) {
      starts.push(at + delimiter.length);
      checkArrayLength(starts.length);
    }
    if (text !== "") starts.push(text.length + delimiter.length);
    this.text = text;
    this.delimiter = delimiter;
    this.starts = starts;
    this.items = undefined;
    this.matchedAt = undefined;
    this.index = undefined;
    this.searched = 0;
  }

  get length(): number {
    return this.items ? this.items.length : (this.starts as Offsets).length - 1;
  }

  /** An element that does not exist is empty. */
  get(index: number): Value {
    if (this.items) return this.items[index] ?? "";
    const starts = this.starts as Offsets;
    if (index < 0 || index >= starts.length - 1) return "";
    return this.text.slice(starts.at(index), starts.at(index + 1) - this.delimiter.length);
  }

  get elements(): readonly Value[] {
    return this.split();
  }

  *entries(): Iterable<[number, Value]> {
    for (let index = 0; index < this.length; index++) yield [index, this.get(index)];
  }

  /** Changes an element, which must exist. */
  set(index: number, value: Value): void {
    const items = this.split();
    this.index?.remove(items[index] as Value);
    this.index?.add(value, index);
    items[index] = value;
    this.dropStaleIndex();
  }

  /** New elements are empty. */
  resize(length: number): void {
    checkArrayLength(length);
    this.matchedAt = undefined;
    const items = this.split();
    if (length < items.length) {
      if (this.index) for (const value of items.slice(length)) this.index.remove(value);
      items.length = length;
    }
    while (items.length < length) {
      this.index?.add("", items.length);
      items.push("");
    }
    this.dropStaleIndex();
  }

  /** The index of the first element that is exactly `text`, or -1. `noteWork` is told how much was read. */
  find(text: string, noteWork: (amount: number) => void): number {
    const items = this.split();
    if (!this.index && items.length > SHORT_ARRAY && this.searched > SEARCHES_BEFORE_INDEX * items.length) {
      this.index = new TextIndex(items);
      this.dropStaleIndex();
      noteWork(items.length * TextIndex.ENTRY_BYTES);
    }
    const start = this.index?.earliest(text) ?? 0;
    if (start === -1) return -1;
    let at = start;
    for (; at < items.length; at++) {
      const element = toText(items[at] as Value);
      if (element === text) break;
      if (element.length === text.length) noteWork(text.length);
    }
    this.searched += at - start;
    noteWork(at - start);
    if (at === items.length) return -1;
    if (at > start) this.index?.foundFirstAt(text, at);
    return at;
  }

  /**
   * Drops an index that has grown too large: it keeps overwritten texts too, and a Map holds only 16 Mi keys.
   */
  private dropStaleIndex(): void {
    if (!this.index || this.index.size < Math.min(2 * this.length + SHORT_ARRAY, MAX_ARRAY_ELEMENTS - 2))
      return;
    this.index = undefined;
    this.searched = 0;
  }

  private split(): Value[] {
    if (!this.items) {
      this.items = this.text === "" ? [] : this.text.split(this.delimiter);
      this.text = "";
      this.starts = undefined;
    }
    return this.items;
  }
}
