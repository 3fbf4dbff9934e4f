const FIRST_CAPACITY = 1024;

/** FNV-1a, with its high bits folded in, because only the low ones choose a slot. */
function hashOf(text: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash ^ (hash >>> 15);
}

/**
 * Numbers texts from 0, as they are first met. A Map does the same, but fetches every text in a bucket from memory
 * to compare it, which took a third of the time for a million keys. This table keeps the hashes at hand.
 */
export class KeyNumbers {
  /** By number. */
  readonly keys: string[] = [];
  /** Pairs of a hash and a number plus 1, which is 0 in a free slot. At most half of them are in use. */
  private slots = new Int32Array(2 * FIRST_CAPACITY);

  numberOf(key: string): number {
    const { slots, keys } = this;
    const hash = hashOf(key);
    const mask = slots.length - 1;
    let at = (hash << 1) & mask;
    for (; slots[at + 1] !== 0; at = (at + 2) & mask) {
      const number = (slots[at + 1] as number) - 1;
      if (slots[at] === hash && keys[number] === key) return number;
    }
    slots[at] = hash;
    slots[at + 1] = keys.push(key);
    if (keys.length * 4 > slots.length) this.grow();
    return keys.length - 1;
  }

  private grow(): void {
    const old = this.slots;
    const slots = new Int32Array(old.length * 2);
    const mask = slots.length - 1;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let at = ((old[from] as number) << 1) & mask;
      while (slots[at + 1] !== 0) at = (at + 2) & mask;
      slots[at] = old[from] as number;
      slots[at + 1] = old[from + 1] as number;
    }
    this.slots = slots;
  }
}
