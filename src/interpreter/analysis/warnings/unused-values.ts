// Warns of a value that a script fetches or works out, and then does not look at. A check beside it has usually been
// given another variable by mistake.

import { type Argument, type CompiledScript, destinationOf, type Instruction } from "../../runtime/script.js";
import { comparisonIn, hasDefault, templateIn } from "../../runtime/tracing/origins.js";
import { readBy, STACK_TOP } from "../../runtime/tracing/references.js";
import { constantText } from "../../syntax/template.js";
import type { ParamRole } from "../../syntax/traits.js";
import { LOST_VALUE } from "../../warnings/variables.js";
import { placeOfUse, type VariableUse } from "../symbols.js";
import type { Analysis } from "./analysis.js";
import type { Outline } from "./outline.js";
import type { ValueFlow } from "./value-flow.js";

const STATEMENTS_SEARCHED = 8;
const LONGEST_LOOP = 100;
const MAX_USES = 200;
const IS_DISCARDED = /^_|ignore|unused|dummy|discard/i;
const IS_LAST = /last|final|latest|newest|prev|\bend|closing|balance|stamp|\$(time|date|day)\b/i;

export function warnOfUnusedValues(analysis: Analysis, flow: ValueFlow, outline: Outline): void {
  const { symbols, diagnostics } = analysis;
  // An include sets variables for others.
  for (let position = 0; position < symbols.uses.length; position++) {
    const use = symbols.uses[position] as VariableUse;
    if (use.access !== "write" || use.line.includedFrom) continue;
    // What a subroutine counts for its caller has a warning of its own.
    if (symbols.subroutineAt(use.address) && flow.statementAt(use.address).command.assigns === "increment")
      continue;
    const message = whyLost(use, flow);
    if (message && !IS_DISCARDED.test(use.name)) diagnostics.report(LOST_VALUE, placeOfUse(use), message);
  }
  if (outline.hasLoops) warnOfLastRounds(analysis, flow);
  warnOfUnusedArrays(analysis);
  if (symbols.subroutines.size > 0) warnOfUnusedReturns(analysis);
}

function whyLost(use: VariableUse, flow: ValueFlow): string | undefined {
  const instruction = flow.instructions[use.address] as Instruction;
  const { answers, assigns, block, stack, desktop } = instruction.command;
  if (block === "subroutine" && flow.usesOf(use.slot).length === 1)
    return `the subroutine never reads its parameter $$${use.name}`;
  if (block || stack || desktop || assigns === "text" || flow.usesOf(use.slot).length > MAX_USES)
    return undefined;
  if (assigns === "increment") {
    const isRead = flow.usesOf(use.slot).some(({ access }) => access === "read");
    return isRead || flow.instructions[use.address - 1]?.command.block !== "if"
      ? undefined
      : `nothing reads $$${use.name}, so what it counts is never checked`;
  }
  if (flow.mayBeRead(use)) return undefined;
  const lost = `nothing reads the value that $$${use.name} gets here`;
  const other = usedInstead(use, flow);
  if (other) return `${lost}, and line ${other.line.line} reads $$${other.name}; is that meant?`;
  // What can fail may be there only to fail, as a way to make sure that something exists.
  const cannotFail = answers === "always" || (answers && hasDefault(instruction));
  const isReplaced =
    answers && flow.effectOn(use.slot, use.address + 1) === "replaces" && isReadAfter(use, flow);
  return cannotFail || isReplaced || assigns === "calculation" ? lost : undefined;
}

const isReadAfter = ({ slot, address }: VariableUse, flow: ValueFlow): boolean =>
  flow.usesOf(slot).some((each) => each.access === "read" && each.address > address);

/** The same for two statements that ask the same of their values. */
function kindOfCheck(flow: ValueFlow, address: number): string {
  const instruction = flow.instructions[address] as Instruction;
  return `${instruction.command.names[0]} ${comparisonIn(instruction)?.operator[0]}`;
}

/** A variable that is read in place of a lost value: the same command has set it before, and it has had its use. */
function usedInstead(lost: VariableUse, flow: ValueFlow): VariableUse | undefined {
  const { command } = flow.statementAt(lost.address);
  const ownInputs = flow.inputsAt(lost.address);
  const isStale = (read: VariableUse): boolean => {
    const source = flow.writeAbove(read.address, read.slot)?.address ?? lost.address;
    if (source >= lost.address || flow.statementAt(source).command !== command) return false;
    if (ownInputs.some(({ slot }) => slot === read.slot)) return false;
    const isCopied = ({ address }: VariableUse): boolean =>
      address !== read.address && kindOfCheck(flow, address) === kindOfCheck(flow, read.address);
    // A program is also run for its effect, so there the older output must have had its checks already.
    return flow
      .usesOf(read.slot)
      .some(
        (use) =>
          use.access === "read" && (use.address < lost.address || (!!command.answers && isCopied(use))),
      );
  };
  const end = Math.min(lost.address + 1 + STATEMENTS_SEARCHED, flow.instructions.length);
  for (let address = lost.address + 1; address < end; address++) {
    const { command: reader, isCheck } = flow.instructions[address] as Instruction;
    if (reader.block === "next" || (!command.answers && reader === command)) return undefined;
    const looks = isCheck || (command.answers && (reader.answers || reader.assigns || reader.block === "if"));
    const stale = looks ? flow.inputsAt(address).find(isStale) : undefined;
    if (stale) return stale;
  }
  return undefined;
}

function messageAt(flow: ValueFlow, address: number): string {
  const { params, written } = flow.statementAt(address);
  return written[params.findIndex(({ role }) => role === "message")] ?? "";
}

/** Warns of a variable that every round of a loop sets anew, and that only a check after the loop reads. */
function warnOfLastRounds({ diagnostics }: Analysis, flow: ValueFlow): void {
  const { instructions } = flow;
  for (let start = 0; start < instructions.length; start++) {
    const { command, target: end } = instructions[start] as Instruction;
    if (command.block !== "for" || command.repeatsUntilDone || end - start > LONGEST_LOOP) continue;
    const body = instructions.slice(start + 1, end - 1);
    if (body.some((each) => each.command.flow && each.command.block !== "else")) continue;
    const after = instructions.slice(end, end + STATEMENTS_SEARCHED);
    for (const read of after.flatMap(({ isCheck }, offset) => (isCheck ? flow.inputsAt(end + offset) : []))) {
      const write = flow.writeAbove(read.address, read.slot);
      if (
        !write ||
        write.address <= start ||
        write.address >= end ||
        IS_LAST.test(`$$${read.name} ${messageAt(flow, read.address)}`)
      )
        continue;
      const isReadInLoop = body.some((_, offset) => flow.effectOn(read.slot, start + 1 + offset) === "reads");
      if (isReadInLoop || !isAlwaysSet(read, start + 1, end - 1, flow)) continue;
      const message = `each round of the loop above sets $$${read.name} anew, so this checks only the last; check it in the loop`;
      diagnostics.report(LOST_VALUE, placeOfUse(read), message);
    }
  }
}

/** Whether every way from `start` to `end` sets the variable. */
function isAlwaysSet(use: VariableUse, start: number, end: number, flow: ValueFlow): boolean {
  for (let address = start; address < end; address++) {
    if (flow.effectOn(use.slot, address) === "replaces") return true;
    const { command, target } = flow.instructions[address] as Instruction;
    if (command.block !== "if" && command.block !== "elseIf" && command.block !== "for") continue;
    const otherwise = flow.instructions[target - 1] as Instruction;
    const hasElse = otherwise.command.block === "else";
    if (
      hasElse &&
      isAlwaysSet(use, address + 1, target - 1, flow) &&
      isAlwaysSet(use, target, otherwise.target, flow)
    )
      return true;
    address = Math.max(address, (hasElse ? otherwise.target : target) - 1);
  }
  return false;
}

const placeOfRole = ({ command }: Instruction, wanted: ParamRole): number =>
  command.params.findIndex(({ role }) => role === wanted);

/** Undefined for an array that a variable names. */
function arrayIn(argument: Argument | undefined): number | undefined {
  const number = argument?.kind === "constant" ? argument.value : constantText(templateIn(argument) ?? []);
  return number === undefined ? undefined : Number(number);
}

function arraysRead({ instructions }: CompiledScript): Set<number | undefined> {
  const read = new Set<number | undefined>();
  for (let position = 0; position < instructions.length; position++) {
    const instruction = instructions[position] as Instruction;
    const at = placeOfRole(instruction, "arrayToRead");
    if (at !== -1) read.add(arrayIn(instruction.args[at]));
  }
  return read;
}

const isSearch = (instruction: Instruction): boolean =>
  instruction.command.answers !== undefined && placeOfRole(instruction, "arrayToFill") !== -1;

/** Whether what a statement pushes may be read, and is not buried under the counts of later searches. */
function mayReadPushed(script: CompiledScript, address: number): boolean {
  let depth = 0;
  for (const each of script.instructions.slice(address + 1, address + 1 + LONGEST_LOOP)) {
    if (each.command.block === "subroutine" && each.target === script.instructions.length) return false;
    const pops = each.command.stack === "pop";
    if (each.command.flow || (depth === 0 && (pops || readBy(script, each).includes(STACK_TOP)))) return true;
    depth += pops ? -1 : isSearch(each) ? 1 : 0;
  }
  return address + 1 + LONGEST_LOOP < script.instructions.length;
}

/** Warns of a search whose finds go into an array that nothing reads, while their number is not read either. */
function warnOfUnusedArrays({ script, diagnostics }: Analysis): void {
  const { instructions } = script;
  let read: Set<number | undefined> | undefined;
  for (let address = 0; address < instructions.length; address++) {
    const instruction = instructions[address] as Instruction;
    if (!isSearch(instruction) || instruction.place.includedFrom) continue;
    const array = arrayIn(instruction.args[placeOfRole(instruction, "arrayToFill")]);
    read ??= arraysRead(script);
    // A search that can fail may be there for just that, unless another array is read in its place.
    const isOwnCheck = instruction.command.answers !== "always" && read.size === 0;
    if (
      array === undefined ||
      isOwnCheck ||
      read.has(array) ||
      read.has(undefined) ||
      mayReadPushed(script, address)
    )
      continue;
    diagnostics.report(LOST_VALUE, instruction.place, `nothing reads the array ${array}, or its length`);
  }
}

/** Warns of a call whose subroutine only works out a value, which the caller then leaves on the stack. */
function warnOfUnusedReturns({ script, symbols, diagnostics }: Analysis): void {
  const { instructions } = script;
  const onlyAnswers = ({ command }: Instruction): boolean =>
    !!(command.answers ?? command.assigns ?? command.stack ?? command.block);
  const answering = new Set<number>();
  for (const { start, end } of symbols.subroutines.values()) {
    const body = instructions.slice(start + 1, end);
    const returnsValue = body.some(
      ({ command, args }) => command.block === "return" && args[0]?.kind !== "absent",
    );
    if (
      returnsValue &&
      body.every((each) => onlyAnswers(each) && each.command.answers !== "fails if missing")
    )
      answering.add(start);
  }
  for (const [address, instruction] of answering.size > 0 ? instructions.entries() : []) {
    if (
      instruction.command.flow === "call" &&
      answering.has(destinationOf(instruction) ?? -1) &&
      !mayReadPushed(script, address)
    )
      diagnostics.report(
        LOST_VALUE,
        instruction.place,
        "nothing reads the value that this call returns; take it with POP.",
      );
  }
}
