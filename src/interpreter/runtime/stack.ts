import { MAX_STACK_ENTRIES } from "../limits.js";
import { ScriptError } from "../script-error.js";
import type { Value } from "./values/values.js";

/** Tells whether the script has looked at a value that was pushed for it. */
export interface Watch {
  wasRead: boolean;
  /** The value was pushed in a round that FOR.Retry forgave, so it counts as read whatever the script did. */
  isExcused?: boolean;
}

/** The script's stack. It forgets its oldest entries, because many commands push what nobody pops. */
export class Stack {
  private entries: Value[] = [];
  /** The entries below this index are forgotten. */
  private floor = 0;
  private hasForgotten = false;
  /** The watches of unread entries, by the entry's index. */
  private watches: Map<number, Watch> | undefined;
  /** Every watch in the order of pushing, even if its entry has left the stack. */
  private readonly allWatches: Watch[] = [];
  /** The last entry, if it is a number that has just been pushed. */
  private topNumber: number | undefined;
  /**
   * Further pushes of `topNumber`, counted and not stored. ARR.Parse pushes the same count for each line of a
   * file, and scripts seldom pop it.
   */
  private repeats = 0;
  pushCount = 0;

  push(value: Value): void {
    this.pushCount++;
    if (typeof value === "number" && value === this.topNumber) this.repeats++;
    else this.pushEntry(value);
  }

  private pushEntry(value: Value): void {
    if (this.repeats > 0) this.spellOutRepeats();
    this.topNumber = typeof value === "number" ? value : undefined;
    if (this.entries.push(value) - this.floor > MAX_STACK_ENTRIES) this.forgetOldest();
  }

  private spellOutRepeats(): void {
    const count = Math.min(this.repeats, MAX_STACK_ENTRIES);
    this.repeats = 0;
    for (let done = 0; done < count; done++) this.pushEntry(this.topNumber as number);
  }

  private forgetOldest(): void {
    this.hasForgotten = true;
    this.entries[this.floor++] = "";
    if (this.floor === MAX_STACK_ENTRIES) {
      this.entries = this.entries.slice(this.floor);
      this.floor = 0;
      const kept = [...(this.watches ?? [])].filter(([index]) => index >= MAX_STACK_ENTRIES);
      this.watches &&= new Map(kept.map(([index, watch]) => [index - MAX_STACK_ENTRIES, watch]));
    }
  }

  /** Pushes a value, and watches whether `$tos$`, POP. or STS.DUMP reads it. STS.CLEAR is no read. */
  pushWatched(value: Value): Watch {
    this.pushCount++;
    this.pushEntry(value);
    const watch = { wasRead: false };
    this.watches ??= new Map();
    this.watches.set(this.entries.length - 1, watch);
    this.allWatches.push(watch);
    return watch;
  }

  get watchCount(): number {
    return this.allWatches.length;
  }

  /** Lets every watch after the first `count` count as read. */
  excuseWatchesFrom(count: number): void {
    for (const watch of this.allWatches.splice(count)) {
      watch.wasRead = true;
      watch.isExcused = true;
    }
  }

  private noteRead(index: number): void {
    const watch = this.watches?.get(index);
    if (!watch) return;
    watch.wasRead = true;
    this.watches?.delete(index);
  }

  pop(): Value {
    if (this.repeats > 0) this.spellOutRepeats();
    this.topNumber = undefined;
    if (this.watches) this.noteRead(this.entries.length - 1);
    if (this.entries.length > this.floor) return this.entries.pop() as Value;
    throw new ScriptError(
      this.hasForgotten
        ? "the stack keeps only its newest 1 Mi entries, and all are popped"
        : "the stack is empty",
    );
  }

  top(): Value {
    if (this.watches && this.repeats === 0) this.noteRead(this.entries.length - 1);
    return this.peek() ?? "";
  }

  /** The top entry, for failures and traces. It does not count as read. */
  peek(): Value | undefined {
    return this.entries.length > this.floor ? this.entries.at(-1) : undefined;
  }

  clear(): void {
    this.entries = [];
    this.floor = 0;
    this.hasForgotten = false;
    this.watches = undefined;
    this.topNumber = undefined;
    this.repeats = 0;
  }

  readAll(): Value[] {
    for (const index of this.watches?.keys() ?? []) this.noteRead(index);
    return this.topFirst();
  }

  /** All entries, for a debugger. They do not count as read. */
  topFirst(): Value[] {
    this.spellOutRepeats();
    return this.entries.slice(this.floor).reverse();
  }
}
