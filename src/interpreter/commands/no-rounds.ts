// A loop over what a mistyped glob or XPath finds has no round, and so passes.

import { attemptState } from "../runtime/attempt-state.js";
import type { Machine } from "../runtime/machine.js";
import type { Instruction } from "../runtime/script.js";
import { NO_ROUNDS } from "../warnings/evidence.js";

const MAX_CALL_DEPTH = 100;

/** Statements that always fail are no check: a loop around them passes rightly when it has no round. */
type Effect = "checks" | "fails" | "nothing";

/** Reads a loop's body, and the subroutines that it calls. */
class BodyReader {
  private readonly subroutines = new Map<number, Effect>();

  constructor(private readonly instructions: readonly Instruction[]) {}

  /** Without `end`, up to the subroutine's return. */
  effectOf(start: number, end = this.instructions.length, depth = 0): Effect {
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
    const start = isCall(instruction) ? destinationOf(instruction) : undefined;
    if (start === undefined || depth === MAX_CALL_DEPTH) return "nothing";
    if (!this.subroutines.has(start)) {
      // It may call itself.
      this.subroutines.set(start, "nothing");
      this.subroutines.set(start, this.effectOf(start, undefined, depth + 1));
    }
    return this.subroutines.get(start) as Effect;
  }
}

const isCall = ({ command }: Instruction): boolean => command.flow === "call";

function destinationOf({ args }: Instruction): number | undefined {
  for (const argument of args) if (argument.kind === "address") return argument.value;
  return undefined;
}

/** For the loop that begins at `address` and has nothing to walk through. `cause` says why. */
export function warnOfNoRounds(machine: Machine, address: number, cause: string): void {
  const { instructions } = machine.script;
  const message = (): string | undefined =>
    new BodyReader(instructions).effectOf(address + 1, instructions[address]?.within?.end) === "checks"
      ? `${cause}, so the loop checks nothing`
      : undefined;
  machine.warn(NO_ROUNDS, message, address);
}

/** By the address of a loop: why it had no round, or undefined once it had one. */
const causesOf = attemptState(() => new Map<number, string | undefined>(), {
  close(causes, machine) {
    for (const [address, cause] of causes) if (cause !== undefined) warnOfNoRounds(machine, address, cause);
  },
});

/**
 * For a loop that begins now, over what a search found. It is judged when the script ends: one record may well
 * lack the elements that the others have.
 */
export function noteLoopOverFinds(machine: Machine, count: number, sought: string): void {
  const causes = causesOf(machine);
  if (count > 0) causes.set(machine.address, undefined);
  else if (!causes.has(machine.address)) causes.set(machine.address, `nothing matches ${sought}`);
}
