import { MAX_STACK_ENTRIES } from "../limits.js";
import { ScriptError } from "./outcome.js";
import type { Value } from "./values.js";

/** The script's stack. It forgets its oldest entries, because many commands push what nobody pops. */
export class Stack {
  private entries: Value[] = [];
  /** The entries below this index are forgotten. */
  private floor = 0;
  private hasForgotten = false;

  push(value: Value): void {
    if (this.entries.push(value) - this.floor <= MAX_STACK_ENTRIES) return;
    this.hasForgotten = true;
    this.entries[this.floor++] = "";
    if (this.floor === MAX_STACK_ENTRIES) {
      this.entries = this.entries.slice(this.floor);
      this.floor = 0;
    }
  }

  pop(): Value {
    if (this.entries.length > this.floor) return this.entries.pop() as Value;
    throw new ScriptError(
      this.hasForgotten
        ? "the stack keeps only its newest 1 Mi entries, and all are popped"
        : "the stack is empty",
    );
  }

  top(): Value {
    return this.entries.at(-1) ?? "";
  }

  clear(): void {
    this.entries = [];
    this.floor = 0;
    this.hasForgotten = false;
  }

  topFirst(): Value[] {
    return this.entries.slice(this.floor).reverse();
  }
}
