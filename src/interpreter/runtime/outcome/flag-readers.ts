// Whether an ITO. or NTO. may still read a timeout flag that has just been set. If none can, the script is certain to
// fail on it, and must not first go on to act as if the command had worked.

import { flowGraphOf } from "../flow-graph.js";
import { type CompiledScript, destinationOf, type Instruction } from "../script.js";

/** A longer chain of calls is not followed, and counts as reading the flag. */
const MAX_CALL_DEPTH = 100;

/** Where the ways from one statement on can take an unread flag. */
interface Fate {
  isRead: boolean;
  /** Whether it can reach a RET., and whether the end of a SUB.Define. */
  leavesLabel: boolean;
  leavesSubroutine: boolean;
}

const UNKNOWN: Fate = { isRead: true, leavesLabel: false, leavesSubroutine: false };

class FlagReaders {
  private readonly afterCommands = new Map<number, Fate>();
  private readonly fromStatements = new Map<number, Fate>();
  /** To run into `'@finally` ends the script, and the clean-up has a flag of its own. A GSB. to it does neither. */
  private readonly endingAddress: number | undefined;

  constructor(
    private readonly script: CompiledScript,
    isCleaningUp: boolean,
  ) {
    const { instructions, finallyAddress } = script;
    const isCalled = instructions.some(
      (each) => each.command.flow === "call" && destinationOf(each) === finallyAddress,
    );
    this.endingAddress = isCleaningUp || isCalled ? undefined : finallyAddress;
  }

  mayBeRead(address: number, returnAddresses: readonly number[]): boolean {
    let fate = this.afterCommands.get(address) ?? this.follow(address, 0, true);
    this.afterCommands.set(address, fate);
    for (let depth = returnAddresses.length - 1; depth >= 0 && !fate.isRead; depth--) {
      const next = returnAddresses[depth] as number;
      const returns = this.returnsTo(next - 1, fate);
      if (returns !== true) return returns === undefined;
      fate = this.from(next, 0);
    }
    return fate.isRead;
  }

  /** Undefined if a SUB.Return ends a GSB. too, and so goes back further than to this call. */
  private returnsTo(call: number, { leavesLabel, leavesSubroutine }: Fate): boolean | undefined {
    if (this.script.instructions[call]?.command.params[0]?.kind === "subroutine") return leavesSubroutine;
    return leavesSubroutine ? undefined : leavesLabel;
  }

  private from(address: number, depth: number): Fate {
    const known = this.fromStatements.get(address);
    if (known || depth === MAX_CALL_DEPTH) return known ?? UNKNOWN;
    // A subroutine may call itself, so it has an entry before it is followed.
    this.fromStatements.set(address, UNKNOWN);
    const fate = this.follow(address, depth, false);
    this.fromStatements.set(address, fate);
    return fate;
  }

  /** With `isSetThere`, the statement at `start` is the one that set the flag. */
  private follow(start: number, depth: number, isSetThere: boolean): Fate {
    const { instructions } = this.script;
    const graph = flowGraphOf(this.script);
    const fate: Fate = { isRead: false, leavesLabel: false, leavesSubroutine: false };
    const passesFlagOn = (address: number): boolean => {
      if (address === start && isSetThere) return true;
      if (fate.isRead || address === this.endingAddress) return false;
      const { command, target } = instructions[address] as Instruction;
      // The end of a round does to the flag what the start of its loop does.
      const { timeoutFlag, desktop } =
        command.block === "next" ? (instructions[target - 1] as Instruction).command : command;
      fate.isRead ||= timeoutFlag === "reads";
      if (timeoutFlag || desktop) return false;
      if (command.flow === "return") fate[command.block ? "leavesSubroutine" : "leavesLabel"] = true;
      const callee = graph.callee(address);
      if (callee === undefined) return true;
      const inside = this.from(callee, depth + 1);
      const returns = this.returnsTo(address, inside);
      fate.isRead ||= inside.isRead || returns === undefined;
      return returns === true;
    };
    graph.reach([start], passesFlagOn, false);
    return fate;
  }
}

/** By a script's instructions, which its cases share: the readers before the clean-up, and those in it. */
const readersOf = new WeakMap<Instruction[], FlagReaders[]>();

export function mayReadFlag(
  script: CompiledScript,
  address: number,
  returnAddresses: readonly number[],
  isCleaningUp: boolean,
): boolean {
  if (script.mayGrow) return true;
  const both = readersOf.get(script.instructions) ?? [];
  readersOf.set(script.instructions, both);
  both[Number(isCleaningUp)] ??= new FlagReaders(script, isCleaningUp);
  return (both[Number(isCleaningUp)] as FlagReaders).mayBeRead(address, returnAddresses);
}
