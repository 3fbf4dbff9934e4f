// Where a script sets each variable, and where it reads it.

import { flowGraphOf } from "../../runtime/flow-graph.js";
import type { Instruction } from "../../runtime/script.js";
import { paramAt } from "../../syntax/parse.js";
import type { Slot } from "../../syntax/signature.js";
import { constantOf } from "../../syntax/template.js";
import type { Statement } from "../listing.js";
import type { VariableUse } from "../symbols.js";
import type { Analysis } from "./analysis.js";

/** How many statements are followed from one that sets a variable, so that a long script takes linear time. */
const MAX_STATEMENTS_FOLLOWED = 200;
const NO_USES: readonly VariableUse[] = [];

export class ValueFlow {
  private readonly byAddress: VariableUse[][] = [];
  private readonly bySlot: VariableUse[][] = [];
  private labelled: Set<number> | undefined;
  readonly instructions: readonly Instruction[];

  constructor(private readonly analysis: Analysis) {
    this.instructions = analysis.script.instructions;
    for (let position = 0; position < analysis.symbols.uses.length; position++) {
      const use = analysis.symbols.uses[position] as VariableUse;
      this.byAddress[use.address] ??= [];
      this.byAddress[use.address]?.push(use);
      this.bySlot[use.slot] ??= [];
      this.bySlot[use.slot]?.push(use);
    }
  }

  statementAt(address: number): Statement {
    return this.analysis.listing.statements[address] as Statement;
  }

  usesAt(address: number): readonly VariableUse[] {
    return this.byAddress[address] ?? NO_USES;
  }

  usesOf(slot: Slot): readonly VariableUse[] {
    return this.bySlot[slot] ?? NO_USES;
  }

  /** Undefined for a variable with too many uses to look at each time. */
  writesOf(slot: Slot): VariableUse[] | undefined {
    const uses = this.usesOf(slot);
    return uses.length > MAX_STATEMENTS_FOLLOWED
      ? undefined
      : uses.filter(({ access }) => access === "write");
  }

  /** The text that the statement assigns, if it spells one out. */
  constantAt(address: number): string | undefined {
    const { command, written } = this.statementAt(address);
    return command.assigns === "text" ? constantOf(written[1] ?? "") : undefined;
  }

  /** What a statement reads, other than for its message. */
  inputsAt(address: number): VariableUse[] {
    const statement = this.statementAt(address);
    return this.usesAt(address).filter(
      ({ access, index }) => access === "read" && paramAt(statement, index)?.role !== "message",
    );
  }

  /** The last write of a variable above an address. */
  writeAbove(address: number, slot: Slot): VariableUse | undefined {
    for (let above = address - 1; above >= Math.max(0, address - MAX_STATEMENTS_FOLLOWED); above--) {
      const write = this.usesAt(above).find((use) => use.slot === slot && use.access === "write");
      if (write) return write;
    }
    return undefined;
  }

  /** Whether the statement does nothing but give a variable a value, whatever that held before. */
  onlySets(address: number): boolean {
    const { answers, assigns } = this.statementAt(address).command;
    return answers !== undefined || assigns === "text" || assigns === "calculation";
  }

  private goesStraightOn(address: number): boolean {
    const command = this.instructions[address]?.command;
    return command !== undefined && !command.flow;
  }

  /** Whether the statements from `start` to `end` always run together, one after the other. */
  isStraight(start: number, end: number): boolean {
    this.labelled ??= new Set(Array.from(this.analysis.listing.labels.values(), ({ address }) => address));
    for (let address = start; address < end; address++) {
      const { command } = this.instructions[address] as Instruction;
      if (command.block || command.flow || this.labelled.has(address + 1)) return false;
    }
    return true;
  }

  /** Whether the statement at `address` reads a variable, replaces its value, or leaves it alone. */
  effectOn(slot: Slot, address: number): "reads" | "replaces" | undefined {
    const uses = this.usesAt(address).filter((use) => use.slot === slot);
    if (uses.length === 0) return undefined;
    return uses.every(({ access }) => access === "write") && this.onlySets(address) ? "replaces" : "reads";
  }

  /** Whether the value that a write gives may be read. In doubt, as after a call, it may. */
  mayBeRead({ slot, address: start }: VariableUse): boolean {
    const { script } = this.analysis;
    const uses = this.usesOf(slot);
    if (uses.length === 1) return false;
    // Most values are read before the script takes any turn, which needs no graph.
    for (
      let next = start + 1;
      next <= start + MAX_STATEMENTS_FOLLOWED && this.goesStraightOn(next - 1);
      next++
    ) {
      const effect = this.effectOn(slot, next);
      if (effect === "reads") return true;
      if (effect) break;
    }
    if ((uses.at(-1)?.address ?? 0) >= (script.finallyAddress ?? Number.POSITIVE_INFINITY)) return true;
    let [isRead, followed] = [false, 0];
    flowGraphOf(script).reach([start + 1], (address) => {
      const { command, target } = this.instructions[address] as Instruction;
      // The NEX. of a loop goes back to its condition or its counter.
      const effect = this.effectOn(slot, command.block === "next" ? target - 1 : address);
      isRead ||= effect === "reads" || command.flow === "call" || command.flow === "return";
      isRead ||= ++followed > MAX_STATEMENTS_FOLLOWED;
      return !isRead && effect === undefined;
    });
    return isRead;
  }
}
