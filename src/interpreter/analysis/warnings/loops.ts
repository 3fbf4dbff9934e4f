// Warns of counting loops that skip rounds, and with them their checks.

import { type FlowGraph, flowGraphOf } from "../../runtime/flow-graph.js";
import type { Instruction } from "../../runtime/script.js";
import { parameterPlace } from "../../syntax/parse.js";
import type { Slot } from "../../syntax/signature.js";
import { CHANGED_COUNTER, EMPTY_LOOP } from "../../warnings/flow.js";
import type { Statement } from "../listing.js";
import type { VariableUse } from "../symbols.js";
import type { Analysis } from "./analysis.js";

/** Following every call of a huge script into all that it calls would take quadratic time. */
const MAX_STATEMENTS_FOLLOWED = 1_000_000;

export function warnOfLoops(analysis: Analysis): void {
  const {
    listing: { statements },
    script: { instructions },
    symbols,
    diagnostics,
  } = analysis;
  /** The addresses of the open FOR. statements, by their counters. */
  let open: Map<Slot, number> | undefined;
  let subroutines: SubroutineWrites | undefined;
  for (let address = 0; address < instructions.length; address++) {
    const instruction = instructions[address] as Instruction;
    const { loop, command, target } = instruction;
    const statement = statements[address] as Statement;
    if (loop && command.block === "for") {
      warnOfEmptyLoop(instruction, statement, analysis);
      open ??= new Map();
      const outer = statements[open.get(loop.counter) ?? -1];
      if (!outer) open.set(loop.counter, address);
      else {
        const message = `the loop on line ${outer.place.line} counts with this variable too, and will skip or repeat rounds; give each loop its own`;
        diagnostics.report(CHANGED_COUNTER, parameterPlace(statement, 0), message);
      }
    } else if (loop && open?.get(loop.counter) === target - 1) open.delete(loop.counter);
    else if (open?.size && instruction.args[0]?.kind === "address" && !symbols.subroutineAt(address)) {
      subroutines ??= new SubroutineWrites(analysis);
      const change = subroutines.changeOfCounter(address, open);
      if (!change) continue;
      const file = change.line.file === statement.place.file ? "" : ` of ${change.line.file.path}`;
      const message =
        `this call changes the loop's counter $$${change.name} on line ${change.line.line}${file}; ` +
        "use another name there, or a SUB.Define, whose variables are its own";
      diagnostics.report(CHANGED_COUNTER, statement.place, message);
    }
  }
}

function warnOfEmptyLoop({ args }: Instruction, statement: Statement, { diagnostics }: Analysis): void {
  const [, from, to, step] = args;
  if (from?.kind !== "constant" || to?.kind !== "constant") return;
  const stride = step?.kind === "constant" ? Number(step.value) : step?.kind === "absent" ? 1 : 0;
  if ((Number(to.value) - Number(from.value)) * stride >= 0) return;
  const hint =
    stride > 0 ? "to count down, give a negative step such as |-1" : "to count up, leave out the step";
  diagnostics.report(
    EMPTY_LOOP,
    statement.place,
    `this loop never runs, because ${from.value} is already past ${to.value}; ${hint}`,
  );
}

class SubroutineWrites {
  private readonly graph: FlowGraph;
  /** By address, the writes to variables that are a loop's counter somewhere. */
  private readonly writesAt = new Map<number, VariableUse[]>();
  private readonly byCallee = new Map<number, VariableUse[]>();
  /** Variables that are put aside and brought back: pushed and popped, or copied there and back. */
  private readonly restored = new Set<Slot>();
  private followed = 0;

  constructor({ listing: { statements }, script, symbols }: Analysis) {
    this.graph = flowGraphOf(script);
    const counters = new Set(script.instructions.map(({ loop }) => loop?.counter));
    const copies = new Set<string>();
    for (const use of symbols.uses) {
      if (!counters.has(use.slot)) continue;
      const { written, command } = statements[use.address] as Statement;
      const isWrite = use.access === "write";
      if (isWrite) this.writesAt.set(use.address, [...(this.writesAt.get(use.address) ?? []), use]);
      const store = command.stack ? "the stack" : command.assigns === "text" && written[isWrite ? 1 : 0];
      if (!store || written[use.index]?.trim() !== `$$${use.name}`) continue;
      const copy = `${use.slot} ${store.trim().toLowerCase()}`;
      copies.add(`${isWrite} ${copy}`);
      if (copies.has(`${!isWrite} ${copy}`)) this.restored.add(use.slot);
    }
  }

  changeOfCounter(address: number, counters: ReadonlyMap<Slot, number>): VariableUse | undefined {
    const callee = this.graph.callee(address);
    if (callee === undefined || this.followed > MAX_STATEMENTS_FOLLOWED) return undefined;
    let writes = this.byCallee.get(callee);
    if (!writes) {
      const reached = this.graph.reach([callee], (each) => this.graph.canReturn(each));
      writes = [...reached].flatMap((each) => this.writesAt.get(each) ?? []);
      this.byCallee.set(callee, writes);
      this.followed += reached.size;
    }
    this.followed += writes.length;
    return writes.find(({ slot }) => counters.has(slot) && !this.restored.has(slot));
  }
}
