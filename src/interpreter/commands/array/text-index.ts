import { toText, type Value } from "../../runtime/values/values.js";

/** Longer texts are not indexed, but searched for: to hash one, V8 would have to join its parts. */
const LONGEST_KEY = 1024;

/**
 * A text that `count` elements hold. None comes before `earliest`, though that element may have changed
 * since.
 */
interface Repeated {
  earliest: number;
  count: number;
}

/**
 * An index of an array's texts. It tells ARR.Find where to start looking, which is nearly always the answer.
 */
export class TextIndex {
  static readonly ENTRY_BYTES = 40;
  /** Where each text stands. One that occurs once has just its index. */
  private readonly places = new Map<string, number | Repeated>();

  get size(): number {
    return this.places.size;
  }

  constructor(elements: readonly Value[]) {
    for (const [index, value] of elements.entries()) this.add(value, index);
  }

  /** The index at which to start looking for a text, or -1 if no element holds it. */
  earliest(text: string): number {
    if (text.length > LONGEST_KEY) return 0;
    const place = this.places.get(text) ?? -1;
    return typeof place === "number" ? place : place.count === 0 ? -1 : place.earliest;
  }

  foundFirstAt(text: string, index: number): void {
    const place = this.places.get(text);
    if (typeof place === "object") place.earliest = index;
  }

  add(value: Value, index: number): void {
    const text = toText(value);
    if (text.length > LONGEST_KEY) return;
    const place = this.places.get(text);
    if (place === undefined) this.places.set(text, index);
    else if (typeof place === "number") this.places.set(text, { earliest: Math.min(place, index), count: 2 });
    else {
      place.earliest = place.count === 0 ? index : Math.min(place.earliest, index);
      place.count++;
    }
  }

  remove(value: Value): void {
    const text = toText(value);
    if (text.length > LONGEST_KEY) return;
    const place = this.places.get(text);
    // The key is not deleted: a Map gets slow if a key is deleted and set again and again.
    if (typeof place === "object") place.count--;
    else this.places.set(text, { earliest: 0, count: 0 });
  }
}
