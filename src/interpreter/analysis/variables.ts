import type { Slot } from "../commands/command.js";
import { nameAt } from "../syntax/template.js";

/** The original robot's names have three characters, so `$$FIL_old` can mean `$$FIL`, then `_old`. */
const CLASSIC_NAME_LENGTH = 3;

export function isVariableName(name: string): boolean {
  return name !== "" && nameAt(name, 0) === name;
}

/** Gives each variable that a script sets a slot. */
export class Variables {
  private readonly slots = new Map<string, Slot>();
  /** The names as first written. */
  readonly names: string[] = [];
  /** Slot 0 is never written: all variables that are never set read it. */
  readonly neverSet = 0 as Slot;
  count = 1;

  declare(name: string): Slot {
    const key = name.toLowerCase();
    let slot = this.slots.get(key);
    if (slot === undefined) {
      slot = this.reserve();
      this.slots.set(key, slot);
      this.names.push(name);
    }
    return slot;
  }

  /** A slot without a name. */
  reserve(): Slot {
    return this.count++ as Slot;
  }

  /** The variable that a run of name characters starts with. */
  find(written: string): { slot: Slot; name: string } | undefined {
    const whole = this.slots.get(written.toLowerCase());
    if (whole !== undefined) return { slot: whole, name: written };
    const name = written.slice(0, CLASSIC_NAME_LENGTH);
    const slot = this.slots.get(name.toLowerCase());
    return slot === undefined ? undefined : { slot, name };
  }
}
