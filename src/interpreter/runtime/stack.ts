import { MAX_STACK_ENTRIES } from "../limits.js";
import { ScriptError } from "./outcome.js";
import type { Value } from "./values.js";

/** Tells whether the script has looked at a value that was pushed for it. */
export interface Watch {
  wasRead: boolean;
}

/** The script's stack. It forgets its oldest entries, because many commands push what nobody pops. */
export class Stack {
  private entries: Value[] = [];
  /** The entries below this index are forgotten. */
  private floor = 0;
  private hasForgotten = false;
  /** By the index of the entry. */
  private watches: Map<number, Watch> | undefined;

  push(value: Value): void {
    if (this.entries.push(value) - this.floor <= MAX_STACK_ENTRIES) return;
    this.hasForgotten = true;
    this.entries[this.floor++] = "";
    if (this.floor === MAX_STACK_ENTRIES) {
      this.entries = this.entries.slice(this.floor);
      this.floor = 0;
      const kept = [...(this.watches ?? [])].filter(([index]) => index >= MAX_STACK_ENTRIES);
      this.watches &&= new Map(kept.map(([index, watch]) => [index - MAX_STACK_ENTRIES, watch]));
    }
  }

  /** `$tos$`, POP. and STS.DUMP read a value. Pushing over it and STS.CLEAR do not. */
  pushWatched(value: Value): Watch {
    this.push(value);
    const watch = { wasRead: false };
    this.watches ??= new Map();
    this.watches.set(this.entries.length - 1, watch);
    return watch;
  }

  private noteRead(index: number): void {
    const watch = this.watches?.get(index);
    if (!watch) return;
    watch.wasRead = true;
    this.watches?.delete(index);
  }

  pop(): Value {
    if (this.watches) this.noteRead(this.entries.length - 1);
    if (this.entries.length > this.floor) return this.entries.pop() as Value;
    throw new ScriptError(
      this.hasForgotten
        ? "the stack keeps only its newest 1 Mi entries, and all are popped"
        : "the stack is empty",
    );
  }

  top(): Value {
    if (this.watches) this.noteRead(this.entries.length - 1);
    return this.entries.at(-1) ?? "";
  }

  clear(): void {
    this.entries = [];
    this.floor = 0;
    this.hasForgotten = false;
    this.watches = undefined;
  }

  readAll(): Value[] {
    for (const index of this.watches?.keys() ?? []) this.noteRead(index);
    return this.topFirst();
  }

  /** For a debugger: it does not count as reading. */
  topFirst(): Value[] {
    return this.entries.slice(this.floor).reverse();
  }
}
