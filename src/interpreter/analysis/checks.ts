// Finds the statements that count as a script's checks, so that a run can tell which of them it carried out.
//
// Most are check commands. But a script may also check with a condition, and fail in its block or count an error
// there. That block is meant not to run, so the condition is the check.

import { flowGraphOf } from "../runtime/flow-graph.js";
import { BodyReader, effectOf } from "../runtime/outcome/loop-body.js";
import { type CompiledScript, destinationOf, type Instruction } from "../runtime/script.js";
import { comparisonIn } from "../runtime/tracing/origins.js";
import type { Slot } from "../syntax/signature.js";
import type { Listing } from "./listing.js";
import type { Symbols } from "./symbols.js";

/** How many statements are followed from a jump, a call or a loop, in search of a failure. */
const MAX_STATEMENTS_FOLLOWED = 50;

/** Sets `script.checks` and `checksCompare`, and `isCounted` of the statements whose executions the run must count. */
export function markChecks(script: CompiledScript, listing: Listing, symbols: Symbols): void {
  const { instructions } = script;
  let checks = new CheckFinder(instructions, symbols).find();
  if (checks.length === 0) return;
  if (listing.includes.length > 0) {
    // A script need not use all the checks that its includes offer.
    const reached = flowGraphOf(script).reach([0, script.finallyAddress ?? 0]);
    checks = checks.filter((address) => reached.has(address));
  }
  script.checks = checks;
  for (const address of checks) {
    const instruction = instructions[address] as Instruction;
    instruction.isCheck = instruction.isCounted = true;
    if (comparisonIn(instruction)) script.checksCompare = true;
  }
  markBlocksWithChecks(instructions);
}

/**
 * Marks the blocks that hold a check. A loop had no round if its FOR. ran and its first statement did not, so
 * both are counted, but only in loops that can check.
 */
function markBlocksWithChecks(instructions: Instruction[]): void {
  let nextCheck = instructions.length;
  let nextCheckOrCall = instructions.length;
  for (let address = instructions.length - 1; address >= 0; address--) {
    const instruction = instructions[address] as Instruction;
    const { command, target, isCheck } = instruction;
    if (isCheck) nextCheck = address;
    if (isCheck || command.flow === "call") nextCheckOrCall = address;
    else if (command.block === "if" || command.block === "elseIf")
      instruction.leadsToCheck = nextCheck < target;
    else if (command.block === "for" && nextCheckOrCall < target)
      instruction.isCounted = (instructions[address + 1] as Instruction).isCounted = true;
  }
}

class CheckFinder {
  private readonly found = new Set<number>();
  /** The variables that checks read, once they are needed. */
  private checkedSlots: Set<Slot> | undefined;

  constructor(
    private readonly instructions: readonly Instruction[],
    private readonly symbols: Symbols,
  ) {}

  find(): number[] {
    const { instructions, found } = this;
    let hasConditions = false;
    let hasFailures = false;
    for (let address = 0; address < instructions.length; address++) {
      const instruction = instructions[address] as Instruction;
      const effect = effectOf(instruction);
      if (effect === "checks") found.add(address);
      hasFailures ||= effect === "fails";
      hasConditions ||= isCondition(instruction);
    }
    if (hasFailures) this.addFailingLoops();
    if (hasFailures && hasConditions) this.addConditions((address) => this.leadsToFailure(address));
    if (found.size > 0 && hasConditions) this.addConditions((address) => this.countsError(address));
    return [...found].sort((a, b) => a - b);
  }

  /** A loop that fails in every round checks that there is nothing to go through. */
  private addFailingLoops(): void {
    const reader = new BodyReader(this.instructions, "all checks");
    for (const [address, { command, target }] of this.instructions.entries()) {
      const isShortLoop = command.block === "for" && target - address <= MAX_STATEMENTS_FOLLOWED;
      if (isShortLoop && reader.effectOfLoop(address) === "fails") this.found.add(address);
    }
  }

  /** Adds the conditions that decide whether a statement of this kind is reached. */
  private addConditions(isWanted: (address: number) => boolean): void {
    const { instructions, found } = this;
    /** The conditions of each open block, outermost first. Those that were added already are left out. */
    const open: number[][] = [];
    for (let address = 0; address < instructions.length; address++) {
      const instruction = instructions[address] as Instruction;
      const { block } = instruction.command;
      if (block === "if") open.push([address]);
      else if (block === "elseIf") open.at(-1)?.push(address);
      else if (block === "endIf") open.pop();
      else if (isCondition(instruction)) {
        if (isWanted(address + 1) || isWanted(destinationOf(instruction) ?? -1)) found.add(address);
      } else if (open.at(-1)?.length && isWanted(address)) {
        for (const conditions of open) for (const condition of conditions.splice(0)) found.add(condition);
      }
      // As in `IEF.done.txt`, `ENR.`, `EIF.`, `TST.Fail|...`: the block is the only way around the failure.
      if (block === "if" && this.endsWithDetour(instruction) && isWanted(instruction.target))
        found.add(address);
    }
  }

  private endsWithDetour({ target }: Instruction): boolean {
    const flow = this.instructions[target - 2]?.command.flow;
    return flow !== undefined && flow !== "call";
  }

  /** Whether a failure follows from this address on, with no decision on the way. */
  private leadsToFailure(start: number): boolean {
    let address = start;
    for (let step = 0; step < MAX_STATEMENTS_FOLLOWED; step++) {
      const instruction = this.instructions[address];
      if (!instruction) return false;
      if (effectOf(instruction) === "fails") return true;
      const { flow, block } = instruction.command;
      const label = destinationOf(instruction);
      // A call names the SUB.Define, and the body starts after it.
      if (flow && label !== undefined)
        address =
          this.instructions[label]?.command.block === "subroutine" && flow === "call" ? label + 1 : label;
      else if (flow || block || isCondition(instruction)) return false;
      else address++;
    }
    return false;
  }

  /** Whether the statement raises a counter that a check reads. */
  private countsError(address: number): boolean {
    const instruction = this.instructions[address];
    const [variable, amount] = instruction?.args ?? [];
    if (instruction?.command.assigns !== "increment" || variable?.kind !== "slot") return false;
    this.checkedSlots ??= new Set(
      this.symbols.uses.flatMap((use) =>
        use.access === "read" && this.found.has(use.address) ? use.slot : [],
      ),
    );
    return amount?.kind !== "number" && this.checkedSlots.has(variable.value as Slot);
  }
}

/** The start of a conditional block or of one of its parts, or a conditional jump. */
function isCondition(instruction: Instruction): boolean {
  const { block, flow } = instruction.command;
  return block === "if" || block === "elseIf" || (!flow && destinationOf(instruction) !== undefined);
}
