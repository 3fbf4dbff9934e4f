import type { Slot } from "../syntax/signature.js";
import { nameAt } from "../syntax/template.js";

/** Names in the original language have three characters, so `$$FIL_old` can mean `$$FIL`, then `_old`. */
const CLASSIC_NAME_LENGTH = 3;

export function isVariableName(name: string): boolean {
  return name !== "" && nameAt(name, 0) === name;
}

/** The variables of the script, or those of one subroutine, by lower-case name. */
export type Scope = Map<string, Slot>;

/** Gives each variable that a script sets a slot. */
export class Variables {
  readonly ofScript: Scope = new Map();
  /** Slot 0 is never written: all variables that are never set read it. */
  readonly neverSet = 0 as Slot;
  /** The name of each variable as first written, by slot. */
  readonly slotNames: (string | undefined)[] = [undefined];

  declare(name: string, scope = this.ofScript): Slot {
    const key = name.toLowerCase();
    let slot = scope.get(key);
    if (slot === undefined) {
      slot = (this.slotNames.push(name) - 1) as Slot;
      scope.set(key, slot);
    }
    return slot;
  }

  /** A slot without a name. */
  reserve(): Slot {
    return (this.slotNames.push(undefined) - 1) as Slot;
  }

  /** The variable of exactly this name. */
  slotOf(name: string, scope = this.ofScript): Slot | undefined {
    const key = name.toLowerCase();
    return scope.get(key) ?? this.ofScript.get(key);
  }

  /** The variable that a run of name characters starts with. */
  find(written: string, scope = this.ofScript): { slot: Slot; name: string } | undefined {
    const whole = this.slotOf(written, scope);
    if (whole !== undefined) return { slot: whole, name: written };
    const name = written.slice(0, CLASSIC_NAME_LENGTH);
    const slot = this.slotOf(name, scope);
    return slot === undefined ? undefined : { slot, name };
  }

  /** The names that can be read in a scope. */
  namesIn(scope = this.ofScript): string[] {
    return [...new Map([...this.ofScript, ...scope]).values()].map((slot) => this.slotNames[slot] as string);
  }
}
