// Warns of checks whose result is settled by the script itself, whatever its data holds.

import type { Instruction } from "../../runtime/script.js";
import { affirms, comparisonIn, soleVariable } from "../../runtime/tracing/origins.js";
import { readBy, STACK_TOP } from "../../runtime/tracing/references.js";
import { compare, isDecimal } from "../../runtime/values/values.js";
import type { Operator } from "../../syntax/condition.js";
import type { Slot } from "../../syntax/signature.js";
import { constantText } from "../../syntax/template.js";
import { FOREGONE_CHECK } from "../../warnings/checks.js";
import type { Analysis } from "./analysis.js";
import type { Outline } from "./outline.js";
import type { ValueFlow } from "./value-flow.js";

const STATEMENTS_SEARCHED = 10;

type Rule = (address: number, flow: ValueFlow, analysis: Analysis) => string | undefined;

interface Bound {
  slot: Slot;
  operator: Operator;
  limit: string;
}

/** A comparison of one variable with a number that the script spells out. */
function boundIn(instruction: Instruction): Bound | undefined {
  const sides = comparisonIn(instruction);
  const [slot, limit] = [soleVariable(sides?.left) as Slot | undefined, sides && constantText(sides.right)];
  return sides && slot && limit && isDecimal(limit) ? { slot, operator: sides.operator, limit } : undefined;
}

function holdsFor(value: string, { operator, limit }: Bound): boolean {
  const sign = compare(value, limit);
  if (operator === "!==") return sign !== 0;
  return sign === 0 ? operator.endsWith("=") : operator.startsWith(sign < 0 ? "<" : ">");
}

const unchangedCounter: Rule = (address, flow) => {
  const { command, written } = flow.statementAt(address);
  if (!(command.check || command.failsWith) || !/^\$\$\w+([<>=!]+\d+)?$/.test(written[0] ?? ""))
    return undefined;
  const [read, ...others] = flow.inputsAt(address);
  if (!read || others.length > 0 || /\$tos\$/i.test(written[1] ?? "")) return undefined;
  const write = flow.writeAbove(address, read.slot);
  if (!write || flow.constantAt(write.address) !== "0" || write.line.includedFrom) return undefined;
  const writes = flow.writesOf(read.slot);
  if (
    writes?.length === 1 &&
    flow.instructions.slice(write.address, address).some((each) => each.command.block)
  )
    return `$$${read.name} is set to 0 on line ${write.line.line}, and nothing ever changes it`;
  const isCounted = writes?.some((each) => flow.statementAt(each.address).command.assigns === "increment");
  return isCounted && flow.isStraight(write.address, address)
    ? `$$${read.name} is still the 0 of line ${write.line.line}, as it is counted only elsewhere`
    : undefined;
};

const neverNegative: Rule = (address, flow, { script }) => {
  const instruction = flow.instructions[address] as Instruction;
  const sides = comparisonIn(instruction);
  if (sides?.operator !== (affirms(instruction) ? ">=" : "<") || constantText(sides.right) !== "0")
    return undefined;
  const pushesCount = (at: number): boolean => {
    const { answers, params = [] } = flow.instructions[at]?.command ?? {};
    return answers !== undefined && params.some(({ role }) => role === "arrayToFill");
  };
  const setsCount = (at: number): boolean => {
    const { command, written } = flow.statementAt(at);
    if (command.assigns)
      return command.assigns === "increment" ? written.length === 1 : flow.constantAt(at) === "0";
    return command.stack === "pop"
      ? pushesCount(at - 1)
      : command.params.some(({ role }) => role === "countResult");
  };
  const writes = flow.writesOf(soleVariable(sides.left) as Slot);
  const isCount = writes?.length
    ? writes.every((write) => setsCount(write.address))
    : readBy(script, instruction)[0] === STACK_TOP && pushesCount(address - 1);
  return isCount
    ? "a count is never below 0, so this cannot fail; to ask for at least one, write >0"
    : undefined;
};

/** A check that follows from one just above it has usually been copied, and kept the other's variable. */
const repeated: Rule = (address, flow, { script }) => {
  const { command, written } = flow.statementAt(address);
  const isOfValues = command.params.every(
    ({ kind, role }) => kind !== "output" && kind !== "path" && role !== "commandLine",
  );
  if (!command.check || command.desktop || !isOfValues) return undefined;
  const inputs = flow.inputsAt(address);
  const length = command.params.filter(({ role }) => role !== "message").length;
  const text = written.slice(0, length).join("|");
  if (inputs.length === 0 || /\$tos\$/i.test(text)) return undefined;
  // Under '@continue, a second and wider limit tells a grave failure from a mild one.
  const bound = script.header.continues ? undefined : boundIn(flow.instructions[address] as Instruction);
  for (let above = address - 1; above >= Math.max(0, address - STATEMENTS_SEARCHED); above--) {
    if (
      flow.usesAt(above).some((use) => use.access === "write" && inputs.some(({ slot }) => slot === use.slot))
    )
      break;
    const other = flow.statementAt(above);
    if (other.command !== command || other.place.includedFrom) continue;
    const earlier = bound && boundIn(flow.instructions[above] as Instruction);
    const isImplied =
      earlier &&
      earlier.slot === bound.slot &&
      /^[<>]/.test(bound.operator) &&
      earlier.operator[0] === bound.operator[0] &&
      holdsFor(earlier.limit, bound);
    if ((isImplied || other.written.slice(0, length).join("|") === text) && flow.isStraight(above, address))
      return `after line ${other.place.line} this cannot fail, as nothing has set $$${inputs[0]?.name} since`;
  }
  return undefined;
};

/** A block that is only entered once its own statements have changed a variable. */
const shutBlock: Rule = (address, flow) => {
  const instruction = flow.instructions[address] as Instruction;
  const bound = instruction.leadsToCheck && !instruction.command.negates ? boundIn(instruction) : undefined;
  const writes = bound && flow.writesOf(bound.slot);
  const [first, ...others] = writes ?? [];
  const start = first && first.address < address ? flow.constantAt(first.address) : undefined;
  if (!bound || !start || !isDecimal(start) || others.length === 0 || holdsFor(start, bound))
    return undefined;
  return others.every((write) => write.address > address && write.address < instruction.target)
    ? `this block never runs, as $$${first?.name} is ${start} and only the block itself changes it`
    : undefined;
};

/** Whether a statement can change nothing that another one finds, in a file, an array or anywhere else. */
function isQuiet({ command, args }: Instruction): boolean {
  if (command.check) return !command.desktop && args.every(({ kind }) => kind !== "slot");
  return !!(command.answers ?? command.assigns) && command.params.every(({ role }) => role !== "arrayToFill");
}

/** Whether a statement just above has the same command, and differs in at most one parameter. */
function hasTwinAbove(address: number, flow: ValueFlow): boolean {
  const { command, written } = flow.statementAt(address);
  for (let above = address - 1; above >= Math.max(0, address - STATEMENTS_SEARCHED); above--) {
    const other = flow.statementAt(above);
    if (other.command !== command) continue;
    let differences = 0;
    for (let index = 0; index < written.length; index++)
      if (written[index] !== other.written[index]) differences++;
    if (differences <= 1) return true;
  }
  return false;
}

/** Two variables that get the same answer are one value, though the script takes them for two. */
const fetchedTwice: Rule = (address, flow) => {
  const { command, written } = flow.statementAt(address);
  const result =
    command.answers && written.length > 1
      ? flow.usesAt(address).find(({ access }) => access === "write")
      : undefined;
  if (!result) return undefined;
  for (let above = address - 1; above >= Math.max(0, address - STATEMENTS_SEARCHED); above--) {
    if (!isQuiet(flow.instructions[above] as Instruction)) break;
    const write = flow.usesAt(above).find(({ access }) => access === "write");
    if (flow.usesAt(address).some(({ slot }) => slot === write?.slot)) break;
    const other = flow.statementAt(above);
    const isSame = (text: string, index: number): boolean =>
      index === result.index || (text === other.written[index] && !/\$tos\$/i.test(text));
    if (other.command !== command || other.written.length !== written.length || !written.every(isSame))
      continue;
    // A second copy that the script goes on to change is meant.
    const isKept = write && [write, result].every(({ slot }) => flow.writesOf(slot)?.length === 1);
    if (isKept && flow.isStraight(above, address))
      return `$$${result.name} gets just what $$${write.name} got on line ${other.place.line}; is another source meant?`;
  }
  return undefined;
};

export function warnOfForegoneChecks(analysis: Analysis, flow: ValueFlow, outline: Outline): void {
  const apply = (rule: Rule, address: number): void => {
    const message = rule(address, flow, analysis);
    if (message) analysis.diagnostics.report(FOREGONE_CHECK, flow.statementAt(address).place, message);
  };
  for (let address = 0; address < flow.instructions.length; address++) {
    const { isCheck, leadsToCheck } = flow.instructions[address] as Instruction;
    if (isCheck) {
      if (outline.hasBlocks || outline.hasIncrements) apply(unchangedCounter, address);
      if (outline.hasComparisons) apply(neverNegative, address);
      if (analysis.script.checks?.[0] !== address) apply(repeated, address);
    } else if (leadsToCheck) apply(shutBlock, address);
    else if (flow.statementAt(address).command.answers && hasTwinAbove(address, flow))
      apply(fetchedTwice, address);
  }
}
