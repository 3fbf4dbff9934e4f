import { nameOfRole } from "../commands/index.js";
import type { Instruction, LoopRange } from "../runtime/script.js";
import { ScriptError } from "../script-error.js";
import type { Diagnostics } from "../syntax/diagnostics.js";
import type { Variables } from "./variables.js";

interface OpenBlock {
  opener: Instruction;
  address: number;
  /** The statements whose `target` is not known yet: the last test, or the loop and its EXF. statements. */
  exits: Instruction[];
  elseIfs: Instruction[];
  hasElse: boolean;
  /** The innermost loop and subroutine, each of which may be this block itself. */
  loop: OpenBlock | undefined;
  subroutine: OpenBlock | undefined;
}

type Closer = "endIf" | "next" | "endSubroutine";

const openerName = (closer: Closer): string =>
  closer === "endIf" ? "condition" : nameOfRole(closer === "next" ? "for" : "subroutine");

function closerOf({ opener: { command } }: OpenBlock): Closer {
  return command.block === "for" ? "next" : command.block === "subroutine" ? "endSubroutine" : "endIf";
}

/**
 * Flattens blocks into jumps, so that they nest without limit and a jump may leave any of them.
 * Sets each `target`: for a failed test, at its ELS.If, or past its ELS. or EIF.; for ELS., past its EIF.;
 * for FOR. and EXF., past the NEX.; for NEX., the start of the body; for SUB.Define, past its SUB.End.
 */
export function linkBlocks(
  instructions: Instruction[],
  variables: Variables,
  diagnostics: Diagnostics,
): void {
  if (!instructions.some(({ command }) => command.block)) return;
  const linker = new Linker(variables);
  for (const [address, instruction] of instructions.entries()) {
    if (!instruction.command.block) continue;
    diagnostics.attempt("bad-block", instruction.place, () => linker.link(instruction, address));
  }
  for (const block of linker.open) {
    const { place, command } = block.opener;
    diagnostics.report("bad-block", place, `${command.names[0]} has no ${nameOfRole(closerOf(block))}`);
  }
  markCursorLoops(instructions);
  refuseJumpsOutOfSubroutines(instructions, diagnostics);
}

class Linker {
  readonly open: OpenBlock[] = [];

  constructor(private readonly variables: Variables) {}

  link(instruction: Instruction, address: number): void {
    const around = this.open.at(-1);
    switch (instruction.command.block) {
      case "if":
      case "for":
      case "subroutine":
        this.begin(instruction, address);
        break;
      case "elseIf":
      case "else":
        this.branch(instruction, address);
        break;
      case "exitFor":
        if (!around?.loop) throw new ScriptError("EXF. stands outside any FOR. loop");
        around.loop.exits.push(instruction);
        break;
      case "return":
        if (!around?.subroutine)
          throw new ScriptError("SUB.Return stands outside any SUB.Define; a GSB. ends with RET.");
        break;
      default:
        this.end(instruction, address);
    }
  }

  private begin(opener: Instruction, address: number): void {
    const { loop, subroutine } = this.open.at(-1) ?? {};
    const block: OpenBlock = {
      opener,
      address,
      exits: [opener],
      elseIfs: [],
      hasElse: false,
      loop,
      subroutine,
    };
    this.open.push(block);
    if (opener.command.block === "subroutine") {
      block.loop = undefined;
      block.subroutine = block;
      if (!subroutine) return;
      throw new ScriptError(
        `the SUB.Define on line ${subroutine.opener.place.line} needs its SUB.End before another`,
      );
    }
    if (opener.command.block !== "for") return;
    block.loop = block;
    const [counter] = opener.args;
    if (!opener.command.emit || counter?.kind !== "slot") return;
    const [last, step] = [this.variables.reserve(), this.variables.reserve()];
    opener.loop = { counter: counter.value as typeof last, last, step };
    subroutine?.opener.locals?.push(last, step);
  }

  private branch(instruction: Instruction, address: number): void {
    const block = this.current("endIf", instruction);
    if (block.hasElse)
      throw new ScriptError(`the block of line ${block.opener.place.line} already has an ELS.`);
    block.hasElse = instruction.command.block === "else";
    for (const test of block.exits) {
      test.target = block.hasElse ? address + 1 : address;
      if (!block.hasElse) test.seeksBranch = true;
    }
    block.exits = [instruction];
    if (!block.hasElse) block.elseIfs.push(instruction);
  }

  private end(instruction: Instruction, address: number): void {
    const block = this.current(instruction.command.block as Closer, instruction);
    for (const exit of block.exits) exit.target = address + 1;
    for (const elseIf of block.elseIfs) elseIf.exit = address + 1;
    instruction.target = block.address + 1;
    instruction.loop = block.opener.loop;
    this.open.pop();
  }

  private current(closer: Closer, { command }: Instruction): OpenBlock {
    const block = this.open.at(-1);
    const [name] = command.names;
    if (block && closerOf(block) === closer) return block;
    const isStray = closer === "endSubroutine" ? !block?.subroutine : block?.subroutine === block;
    if (!block || isStray) throw new ScriptError(`${name} has no ${openerName(closer)} before it`);
    // The subroutine is closed despite the error, or the rest of the script would seem to stand in it.
    if (closer === "endSubroutine") this.open.length = this.open.indexOf(block.subroutine as OpenBlock);
    const { command: opening, place } = block.opener;
    throw new ScriptError(
      `the ${opening.names[0]} on line ${place.line} needs its ${nameOfRole(closerOf(block))} before ${name}`,
    );
  }
}

/** Sets each `within`. A FOR. command with `run` instead of `emit` opens a cursor. */
function markCursorLoops(instructions: Instruction[]): void {
  const open: LoopRange[] = [];
  for (const [address, instruction] of instructions.entries()) {
    const { command, target } = instruction;
    if (command.block === "for" && command.run) open.push({ start: address, end: target - 1 });
    if (open.length > 0) instruction.within = open.at(-1);
    if (instruction.within?.end === address) open.pop();
  }
}

/** Reports jumps that leave a subroutine. A GSB. comes back, so it may call a label of the script. */
function refuseJumpsOutOfSubroutines(instructions: Instruction[], diagnostics: Diagnostics): void {
  let [start, end] = [0, 0];
  for (const [address, { command, args, target, place }] of instructions.entries()) {
    if (command.block === "subroutine") [start, end] = [address, target];
    if (address >= end || command.flow === "call") continue;
    if (args.some((each) => each.kind === "address" && (each.value <= start || each.value >= end))) {
      diagnostics.report(
        "bad-block",
        place,
        "a jump cannot leave its subroutine; use SUB.Return, GSB. or END.",
      );
    }
  }
}
