/** Only this many characters of a key are looked for. More would rule out few further places. */
const MAX_KEY_LENGTH = 16;
const MAX_TABLE_CELLS = 8 * 2 ** 20;

/**
 * Finds where any of many keys may occur, at one table look-up a character however many keys there are
 * (Aho-Corasick). It knows only the start of each key and the low byte of each character, so the caller confirms.
 * The packages for this walk objects, and are an order of magnitude slower.
 */
export class KeyScanner {
  /** The column of `table` for each byte. All bytes that occur in no key share column 0. */
  private readonly columnOfByte = new Uint16Array(256);
  private readonly columns: number;
  /** The next state, by state and column. A state is the index at which its row starts, or `~index` if a key ends there. */
  private readonly table: Int32Array;
  /** For each row of `table`, how many characters of a key have been read in that state. */
  private readonly depths: number[] = [0];

  /** No key is empty. With `foldAscii`, the keys are in small letters and capitals match them. */
  constructor(keys: string[], foldAscii = false) {
    const { columnOfByte } = this;
    let columns = 1;
    for (const key of keys) {
      for (let at = 0; at < Math.min(key.length, MAX_KEY_LENGTH); at++) {
        columnOfByte[key.charCodeAt(at) & 0xff] ||= columns++;
      }
    }
    if (foldAscii) columnOfByte.copyWithin(0x41, 0x61, 0x7b);
    this.columns = columns;
    const length = Math.max(1, Math.min(MAX_KEY_LENGTH, Math.floor(MAX_TABLE_CELLS / columns / keys.length)));
    this.table = new Int32Array((keys.length * length + 1) * columns);
    this.link(new Set(keys.map((key) => this.add(key.slice(0, length)))));
  }

  occursIn(bytes: Uint8Array): boolean {
    const { table, columnOfByte } = this;
    const { length } = bytes;
    // Each look-up waits for the one before, so the two halves are walked side by side.
    const steps = Math.min(length, (length >> 1) + MAX_KEY_LENGTH);
    const secondHalf = length - steps;
    for (let at = 0, first = 0, second = 0; at < steps; at++) {
      first = table[first + (columnOfByte[bytes[at] as number] as number)] as number;
      second = table[second + (columnOfByte[bytes[secondHalf + at] as number] as number)] as number;
      if ((first | second) < 0) return true;
    }
    return false;
  }

  /** The first index at or after `from` at which a key may start, or -1. */
  firstPossibleStart(text: string, from: number): number {
    const { table, columnOfByte } = this;
    for (let at = from, state = 0; at < text.length; at++) {
      state = table[state + (columnOfByte[text.charCodeAt(at) & 0xff] as number)] as number;
      if (state < 0) return at + 1 - (this.depths[~state / this.columns] as number);
    }
    return -1;
  }

  /** Enters a key into the table, and gives the state in which it ends. */
  private add(key: string): number {
    let state = 0;
    for (let at = 0; at < key.length; at++) {
      const cell = state + (this.columnOfByte[key.charCodeAt(at) & 0xff] as number);
      this.table[cell] ||= (this.depths.push(at + 1) - 1) * this.columns;
      state = this.table[cell] as number;
    }
    return state;
  }

  /** Fills the empty cells: after a mismatch, go on from the longest suffix of the text that starts some key. */
  private link(keyEnds: Set<number>): void {
    const { table, columns } = this;
    const queue: [state: number, fallback: number][] = [[0, 0]];
    for (const [state, fallback] of queue) {
      for (let column = 0; column < columns; column++) {
        const child = table[state + column] as number;
        const shorter = state === 0 ? 0 : (table[fallback + column] as number);
        table[state + column] = child === 0 ? shorter : shorter < 0 || keyEnds.has(child) ? ~child : child;
        if (child !== 0) queue.push([child, shorter < 0 ? ~shorter : shorter]);
      }
    }
  }
}
