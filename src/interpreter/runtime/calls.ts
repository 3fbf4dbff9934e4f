import { MAX_CALL_DEPTH, MAX_SAVED_VARIABLES } from "../limits.js";
import { ScriptError } from "../script-error.js";
import type { Slot } from "../syntax/signature.js";
import type { Loops } from "./loops.js";
import type { Instruction } from "./script.js";
import type { Value } from "./values/values.js";

/** The calls that are under way, by GSB. and by SUB.Call. */
export class Calls {
  /** The return address of each call, outermost first. The call is the statement before it. */
  readonly returnAddresses: number[] = [];
  /** For each call, the subroutine's own variables; a GSB. has none. */
  private readonly locals: (readonly Slot[] | undefined)[] = [];
  /** The values that those variables had before each call, restored when it returns. */
  private readonly saved: (Value | undefined)[] = [];

  constructor(
    private readonly instructions: readonly Instruction[],
    private readonly variables: (Value | undefined)[],
    private readonly loops: Loops,
  ) {}

  get depth(): number {
    return this.returnAddresses.length;
  }

  enterLabel(returnAddress: number): void {
    if (this.depth === MAX_CALL_DEPTH) {
      throw new ScriptError("GSB. calls may be nested at most 100,000 deep; is a RET. missing?");
    }
    this.returnAddresses.push(returnAddress);
    this.locals.push(undefined);
  }

  leaveLabel(): number {
    if (this.depth === 0) throw new ScriptError("RET. without a GSB.; is an ENR. missing before the label?");
    if (this.locals[this.depth - 1]) {
      throw new ScriptError("RET. without a GSB.; leave a SUB.Define with SUB.Return");
    }
    return this.leave();
  }

  /** Begins a SUB.Call. `address` is that of the SUB.Define. */
  enterSubroutine(returnAddress: number, address: number, values: readonly Value[]): void {
    const { variables, saved } = this;
    const { locals = [], args } = this.instructions[address] as Instruction;
    if (this.depth === MAX_CALL_DEPTH) {
      throw new ScriptError("calls may be nested at most 100,000 deep; does the recursion end?");
    }
    if (saved.length > MAX_SAVED_VARIABLES) {
      throw new ScriptError("the calls under way may have at most 16 Mi variables; does the recursion end?");
    }
    this.returnAddresses.push(returnAddress);
    this.locals.push(locals);
    for (const slot of locals) {
      saved.push(variables[slot]);
      variables[slot] = undefined;
    }
    const parameters = args[1]?.kind === "list" ? args[1].items : [];
    for (let index = 0; index < parameters.length; index++) {
      const parameter = parameters[index];
      if (parameter?.kind === "slot") variables[parameter.value] = values[index];
    }
  }

  /** Ends the innermost SUB.Call, and any GSB. calls made inside it. Returns the address to go on at. */
  leaveSubroutine(): number {
    while (this.depth > 0 && !this.locals[this.depth - 1]) this.leave();
    if (this.depth === 0) throw new ScriptError("this SUB.Define was not entered by a SUB.Call");
    return this.leave();
  }

  unwindTo(depth: number): void {
    while (this.depth > depth) this.leave();
  }

  /** The variables as they were when only `depth` calls were under way. */
  variablesAt(depth: number): (Value | undefined)[] {
    const variables = this.variables.slice();
    let next = this.saved.length;
    for (const locals of this.locals.slice(depth).reverse()) {
      for (const slot of locals?.toReversed() ?? []) variables[slot] = this.saved[--next];
    }
    return variables;
  }

  private leave(): number {
    const locals = this.locals.pop();
    if (locals) {
      for (let index = locals.length - 1; index >= 0; index--) {
        this.variables[locals[index] as Slot] = this.saved.pop();
      }
    }
    const address = this.returnAddresses.pop() as number;
    if (this.loops.innermost) this.loops.closeDeeperThan(this.depth);
    return address;
  }
}
