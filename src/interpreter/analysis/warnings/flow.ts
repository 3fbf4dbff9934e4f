// Warns of checks that never run, and so never fail.

import path from "node:path";
import { type FlowGraph, flowGraphOf } from "../../runtime/flow-graph.js";
import { INCLUDE_ENDS_SCRIPT, UNREACHABLE_CHECK } from "../../warnings/flow.js";
import type { Include, Statement } from "../listing.js";
import type { Analysis } from "./analysis.js";
import { isCheck, isIncludeFile, nameOf } from "./statements.js";

export function warnOfFlow(analysis: Analysis): void {
  const { listing, script } = analysis;
  const { statements, includes } = listing;
  // Every statement up to the first detour can be reached, and so can both parts of a block.
  const firstDetour = statements.findIndex(({ command }) => command.flow && command.block !== "else");
  if (firstDetour === -1 || (includes.length === 0 && statements.findLastIndex(isCheck) < firstDetour))
    return;

  const graph = flowGraphOf(script);
  const roots = [0, script.finallyAddress ?? 0];
  const reached = graph.reach(roots);
  const excused = entriesOfIncludes(analysis);
  const labelled = new Set(Array.from(listing.labels.values(), ({ address }) => address));
  let warnedUpTo = 0;
  for (const include of includes) {
    if (include.start < warnedUpTo || !warnOfEnding(include, graph, reached, labelled, analysis)) continue;
    // One warning names the cause, so the includes within it and the checks that it skips need none.
    warnedUpTo = include.end;
    excused.push(include.end);
  }
  warnOfUnreachable(
    excused.length > 0 ? graph.reach([...roots, ...excused]) : reached,
    graph,
    labelled,
    analysis,
  );
}

/** The labels and subroutines of includes. They count as reached, as a script need not call them all. */
function entriesOfIncludes({ file, listing, symbols }: Analysis): number[] {
  const isCheckedByItself = isIncludeFile(file);
  if (!isCheckedByItself && listing.includes.length === 0) return [];
  const entries = [
    ...listing.labels.values(),
    ...Array.from(symbols.subroutines.values(), ({ namePlace, start }) => ({
      place: namePlace,
      address: start + 1,
    })),
  ];
  return entries.filter(({ place }) => isCheckedByItself || place.includedFrom).map(({ address }) => address);
}

function warnOfEnding(
  { start, end, namePlace }: Include,
  graph: FlowGraph,
  reached: Set<number>,
  labelled: Set<number>,
  { listing: { statements }, script, diagnostics }: Analysis,
): boolean {
  if (start > 0 && !(reached.has(start - 1) && graph.leadsTo(start - 1, start))) return false;
  let next = end;
  while (statements[next]?.command.block === "subroutine")
    next = script.instructions[next]?.target ?? statements.length;
  const following = statements[next];
  if (!following || isPassingEnd(following) || (labelled.has(next) && reached.has(next))) return false;

  const inside = graph.reach([start], (address) => address >= start && address < end, false);
  for (const address of inside) {
    const ending = statements[address] as Statement;
    if (!isPassingEnd(ending)) continue;
    const where = `${nameOf(ending)} on line ${ending.place.line} of ${path.basename(ending.place.file.path)}`;
    const hint = reached.has(next)
      ? "jump to a label at the include's end instead, or say why with TST.Skip"
      : "take it out, or put the #INC: after the script's own ENR.";
    diagnostics.report(
      INCLUDE_ENDS_SCRIPT,
      namePlace,
      `the ${where} ends the whole script, not just the include; ${hint}`,
    );
    return true;
  }
  return false;
}

function isPassingEnd({ command, written }: Statement): boolean {
  return command.flow === "end" && /^\s*0*\s*$/.test(written[0] ?? "");
}

function warnOfUnreachable(
  reached: Set<number>,
  graph: FlowGraph,
  labelled: Set<number>,
  analysis: Analysis,
): void {
  const {
    listing: { statements },
    symbols,
    diagnostics,
  } = analysis;
  /** Where the current run of unreachable statements began. Undefined once that run has had its warning. */
  let first: number | undefined;
  for (let address = 0; address < statements.length; address++) {
    if (reached.has(address)) continue;
    const statement = statements[address] as Statement;
    if (reached.has(address - 1) || labelled.has(address)) first = address;
    if (first === undefined || !isCheck(statement)) continue;
    const subroutine = symbols.subroutineAt(address);
    const start = first;
    const cause = (): string =>
      subroutine && !reached.has(subroutine.start + 1)
        ? `nothing calls ${subroutine.name}; add SUB.Call|${subroutine.name}`
        : causeBefore(start, graph, labelled, analysis);
    diagnostics.report(UNREACHABLE_CHECK, statement.place, () => `this check never runs: ${cause()}`);
    first = undefined;
  }
}

function causeBefore(
  address: number,
  graph: FlowGraph,
  labelled: Set<number>,
  { listing }: Analysis,
): string {
  const before = listing.statements[address - 1] as Statement;
  const file =
    before.place.file === listing.statements[address]?.place.file
      ? ""
      : ` of ${path.basename(before.place.file.path)}`;
  const where = `the ${nameOf(before)} on line ${before.place.line}${file}`;
  if (graph.callee(address - 1) !== undefined) {
    const advice =
      before.params[0]?.kind === "label"
        ? "end its subroutine with RET."
        : "end its subroutine with SUB.Return";
    return `${where} never comes back; ${advice}`;
  }
  if (!labelled.has(address))
    return `${where} leads away before it; move the check up, or take one of them out`;
  const label = [...listing.labels.values()].find((each) => each.address === address);
  return `nothing leads to the label ${label?.name}; add a GSB. or a jump to it`;
}
