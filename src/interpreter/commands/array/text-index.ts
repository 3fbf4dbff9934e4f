import { toText, type Value } from "../../runtime/values/values.js";

/** Longer texts are searched for: to hash one, V8 would have to join its parts. */
const LONGEST_KEY = 1024;

/** None of the `count` equal elements comes before `earliest`. That one may have been overwritten since. */
interface Repeated {
  earliest: number;
  count: number;
}

/** Tells ARR.Find where to start looking, which is nearly always the answer. */
export class TextIndex {
  static readonly ENTRY_BYTES = 40;
  /** A text that stands once has just its index. */
  private readonly places = new Map<string, number | Repeated>();

  get size(): number {
    return this.places.size;
  }

  constructor(elements: readonly Value[]) {
    for (const [index, value] of elements.entries()) this.add(value, index);
  }

  /** -1 if no element is this text. */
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
    // The key stays: a Map gets slow if one is deleted and set again and again.
    if (typeof place === "object") place.count--;
    else this.places.set(text, { earliest: 0, count: 0 });
  }
}
