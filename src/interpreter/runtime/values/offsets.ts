/** A growing list of positions in a text. Unlike an array of parts, it gives the garbage collector no work. */
export class Offsets {
  private items: Int32Array;
  length = 0;

  constructor(expectedLength: number) {
    // V8 keeps up to 16 items inside its heap, which is ten times as quick to allocate.
    this.items = new Int32Array(expectedLength < 12 ? 16 : 16 + expectedLength);
  }

  push(offset: number): void {
    if (this.length === this.items.length) {
      const grown = new Int32Array(this.length * 2);
      grown.set(this.items);
      this.items = grown;
    }
    this.items[this.length++] = offset;
  }

  at(index: number): number {
    return this.items[index] as number;
  }
}
