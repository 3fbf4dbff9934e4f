// Whether the body of a loop can fail its script. A loop with a check needs a round; one that always fails
// does not.

import { type CompiledScript, destinationOf, type Instruction } from "../script.js";

const MAX_CALL_DEPTH = 100;

/** Whether code may fail the script, is certain to fail it, or does neither. */
type Effect = "checks" | "fails" | "nothing";

/** Whether the statement fails its script whenever it runs, may do so, or does neither. */
export function effectOf({ command, args }: Instruction): Effect {
  if (command.check) return command.alwaysFails ? "fails" : "checks";
  const { failsWith } = command;
  const argument = failsWith && args[failsWith.parameter];
  if (!argument || argument.kind === "absent") return "nothing";
  if (argument.kind !== "constant") return "checks";
  return failsWith.isFailure(Number(argument.value)) ? "fails" : "nothing";
}

/**
 * What counts as a check. `all checks` includes conditions; the warning of strict level 1 counts only
 * commands.
 */
type CountedChecks = "check commands" | "all checks";

/** Reads a loop's body, and the subroutines that it calls. */
export class BodyReader {
  private readonly subroutines = new Map<number, Effect>();

  constructor(
    private readonly instructions: readonly Instruction[],
    private readonly counted: CountedChecks,
  ) {}

  effectOfLoop(address: number): Effect {
    return this.effectOfBlock(address + 1, (this.instructions[address] as Instruction).target - 1);
  }

  /** The effect of the statements from `start` up to `end`, or else up to the return of their subroutine. */
  private effectOfBlock(start: number, end = this.instructions.length, depth = 0): Effect {
    let effect: Effect = "nothing";
    /** A block or a jump may pass over the statements before this address. */
    let certainFrom = start;
    let openBlocks = 0;
    let mayHaveLeft = false;
    for (let address = start; address < end; address++) {
      const instruction = this.instructions[address] as Instruction;
      const { flow, block } = instruction.command;
      const isCertain = openBlocks === 0 && address >= certainFrom;
      const own = this.effectOfStatement(instruction, depth);
      if (own === "fails" && isCertain && !mayHaveLeft) return "fails";
      if (own !== "nothing") effect = "checks";
      if (block === "if" || block === "for") openBlocks++;
      else if (block === "endIf" || block === "next") openBlocks--;
      else if (block === "endSubroutine") break;
      else if (flow === "return" || block === "exitFor") {
        if (isCertain) break;
        mayHaveLeft = true;
      } else if (!isCall(instruction)) certainFrom = Math.max(certainFrom, destinationOf(instruction) ?? 0);
    }
    return effect;
  }

  private effectOfStatement(instruction: Instruction, depth: number): Effect {
    const { check, alwaysFails } = instruction.command;
    if (check) return alwaysFails ? "fails" : "checks";
    if (this.counted === "all checks") {
      const own = instruction.isCheck ? "checks" : effectOf(instruction);
      if (own !== "nothing") return own;
    }
    const start = isCall(instruction) ? destinationOf(instruction) : undefined;
    if (start === undefined || depth === MAX_CALL_DEPTH) return "nothing";
    if (!this.subroutines.has(start)) {
      // A subroutine may call itself, so it has an entry before it is read.
      this.subroutines.set(start, "nothing");
      this.subroutines.set(start, this.effectOfBlock(start, undefined, depth + 1));
    }
    return this.subroutines.get(start) as Effect;
  }
}

const isCall = ({ command }: Instruction): boolean => command.flow === "call";

/** Whether the loop at `address` checks something, itself or in a subroutine, and so needs a round. */
export function loopHasChecks(
  { instructions }: CompiledScript,
  address: number,
  counted: CountedChecks,
): boolean {
  return new BodyReader(instructions, counted).effectOfLoop(address) === "checks";
}
