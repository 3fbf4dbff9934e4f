import type { Slot } from "../commands/command.js";
import { ScriptError } from "../runtime/outcome.js";
import type { LoopRange } from "../runtime/script.js";
import type { Instruction } from "./compiled-script.js";
import type { Diagnostics } from "./diagnostics.js";
import type { Variables } from "./variables.js";

interface OpenBlock {
  opener: Instruction;
  address: number;
  /** The statements that go past the block's end. */
  exits: Instruction[];
  /** The innermost FOR. around this block. */
  outerLoop: OpenBlock | undefined;
  hasElse: boolean;
}

const closerOf = ({ opener }: OpenBlock): string => (opener.command.block === "for" ? "NEX." : "EIF.");

/**
 * Flattens blocks into jumps, so that they nest without limit and a jump may leave any of them.
 * Sets each `target`: for a failed test, past its ELS. or EIF.; for ELS., past its EIF.;
 * for FOR. and EXF., past the NEX.; for NEX., the start of the body.
 */
export function linkBlocks(
  instructions: Instruction[],
  variables: Variables,
  diagnostics: Diagnostics,
): void {
  if (!instructions.some(({ command }) => command.block)) return;
  const open: OpenBlock[] = [];
  const innermostLoop = (): OpenBlock | undefined => {
    const block = open.at(-1);
    return block?.opener.command.block === "for" ? block : block?.outerLoop;
  };
  const current = (closer: string, { command }: Instruction): OpenBlock => {
    const block = open.at(-1);
    const [name] = command.names;
    if (!block) throw new ScriptError(`${name} has no ${closer === "NEX." ? "FOR." : "condition"} before it`);
    if (closerOf(block) === closer) return block;
    const { command: opening, place } = block.opener;
    throw new ScriptError(
      `the ${opening.names[0]} on line ${place.line} needs its ${closerOf(block)} before ${name}`,
    );
  };
  const sendExits = (block: OpenBlock, address: number): void => {
    for (const exit of block.exits.splice(0)) exit.target = address + 1;
  };

  const link = (instruction: Instruction, address: number): void => {
    const role = instruction.command.block;
    if (role === "if" || role === "for") {
      open.push({
        opener: instruction,
        address,
        exits: [instruction],
        outerLoop: innermostLoop(),
        hasElse: false,
      });
      const [counter] = instruction.args;
      if (role === "for" && instruction.command.emit && counter?.kind === "slot") {
        instruction.loop = {
          counter: counter.value as Slot,
          last: variables.reserve(),
          step: variables.reserve(),
        };
      }
    } else if (role === "exitFor") {
      const loop = innermostLoop();
      if (!loop) throw new ScriptError("EXF. stands outside any FOR. loop");
      loop.exits.push(instruction);
    } else if (role === "else") {
      const block = current("EIF.", instruction);
      if (block.hasElse)
        throw new ScriptError(`the block of line ${block.opener.place.line} already has an ELS.`);
      sendExits(block, address);
      block.hasElse = true;
      block.exits.push(instruction);
    } else {
      const block = current(role === "next" ? "NEX." : "EIF.", instruction);
      sendExits(block, address);
      instruction.target = block.address + 1;
      instruction.loop = block.opener.loop;
      open.pop();
    }
  };

  for (const [address, instruction] of instructions.entries()) {
    if (instruction.command.block) diagnostics.guard(instruction.place, () => link(instruction, address));
  }
  for (const block of open) {
    diagnostics.error(block.opener.place, `${block.opener.command.names[0]} has no ${closerOf(block)}`);
  }
  markCursorLoops(instructions);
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
