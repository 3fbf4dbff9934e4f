// Warns of an RGX.Match whose number is held to 0 or to an upper limit, while a later match would break that. Other
// checks may well mean the first match, as that of a change log's version does.

import { attemptState } from "../../runtime/attempt-state.js";
import type { Machine } from "../../runtime/machine.js";
import type { Argument, Instruction } from "../../runtime/script.js";
import { statementsAfter } from "../../runtime/tracing/later-tests.js";
import { affirms, comparisonIn, lineOf, soleVariable, templateIn } from "../../runtime/tracing/origins.js";
import { setBy } from "../../runtime/tracing/references.js";
import { quote } from "../../script-error.js";
import { isNumber } from "../../syntax/lookalikes.js";
import { constantText, type Template } from "../../syntax/template.js";
import { SEVERAL_ANSWERS } from "../../warnings/queries.js";
import { quickMatches } from "./doubts.js";
import type { Pattern } from "./pattern.js";

/** How many characters one statement searches for later matches, and what each search counts for besides. */
const BUDGET = 2 * 1024 * 1024;
const COST_OF_A_SEARCH = 1000;
const MEANS_ONE = /(?<![a-z])(first|top|head|last|latest|newest|recent|current|today)(?![a-z])/i;

type Limit = (value: number) => boolean;

interface LimitedGroup {
  group: number;
  holds: Limit;
  budget: number;
}

function numberIn(template: Template | undefined): number {
  const text = template && constantText(template);
  return text && isNumber(text) ? Number(text) : Number.NaN;
}

const numberOf = (argument: Argument | undefined): number =>
  argument?.kind === "constant" ? Number(argument.value) : numberIn(templateIn(argument));

/** What a check asks of a variable, if that is to be 0 or to stay below a number. */
function limitIn(check: Instruction, slot: number): Limit | undefined {
  const { command, args, isCheck } = check;
  const { left, operator, right } = comparisonIn(check) ?? {
    left: templateIn(args[0]),
    operator: command.names[0] === "TST.Equal" ? "===" : undefined,
    right: templateIn(args[1]),
  };
  const limit = numberIn(right);
  if (!isCheck || soleVariable(left) !== slot || Number.isNaN(limit)) return undefined;
  const [below, atMost, equal] = affirms(check) ? ["<", "<=", "==="] : [">=", ">", "!=="];
  if (operator === below) return (value) => value < limit;
  return operator === atMost || (operator === equal && limit === 0) ? (value) => value <= limit : undefined;
}

function limitedGroupOf({ script, address }: Machine, array: number): LimitedGroup | undefined {
  const search = script.instructions[address] as Instruction;
  const [text, pattern] = search.args.map(templateIn);
  const after = statementsAfter(script, address);
  const sets = (each: Instruction, slot?: number): boolean =>
    setBy(script, each).some((mention) => mention.slot === slot);
  // A pattern without a word matches all sorts of numbers, and a text that is set anew may be used up match by match.
  const hasLabel = /(?<!\\)[A-Za-z]{2}/.test(constantText(pattern ?? []) ?? "");
  if (!hasLabel || after.some((each) => sets(each, soleVariable(text)))) return undefined;
  for (const [at, read] of after.entries()) {
    const [source, index, result] = read.args;
    if (read.command.params.some(({ role }) => role === "arrayToFill")) break;
    if (read.command.params[1]?.name !== "index" || numberOf(source) !== array || result?.kind !== "slot")
      continue;
    for (const check of after.slice(at + 1)) {
      if (sets(check, result.value)) break;
      const holds = limitIn(check, result.value);
      if (holds && !MEANS_ONE.test([search, read, check].map(lineOf).join()))
        return { group: numberOf(index), holds, budget: BUDGET };
    }
  }
  return undefined;
}

/** By address, so that a loop judges each statement once. */
const groupsOf = attemptState((): (LimitedGroup | false)[] => []);

/** The word or the comment sign before a match: `ignored errors: 3` is not another answer for `errors: 0`. */
const wordBefore = ({ input, index }: RegExpExecArray): string =>
  /(\p{L}+[ _.-]?|# ?)$/u.exec(input.slice(Math.max(0, index - 20), index))?.[0] ?? "";

export function warnOfLaterMatch(
  machine: Machine,
  pattern: Pattern,
  first: RegExpExecArray,
  array: number,
): void {
  const groups = groupsOf(machine);
  groups[machine.address] ??= limitedGroupOf(machine, array) ?? false;
  const limited = groups[machine.address];
  if (!limited || limited.budget <= 0) return;
  const { group, holds, budget } = limited;
  const { input } = first;
  limited.budget -= input.length + COST_OF_A_SEARCH;
  if (!holds(Number(first[group]))) return;
  const text = input.length <= budget ? input : input.slice(0, input.lastIndexOf("\n", budget) + 1);
  for (const [match] of quickMatches(pattern, text)) {
    const value = match[group] ?? "";
    if (!isNumber(value) || holds(Number(value)) || wordBefore(match) !== wordBefore(first)) continue;
    const message = `only the first match is used, ${quote(first[0])}, but the text also has ${quote(match[0])}`;
    machine.warn(SEVERAL_ANSWERS, `${message}; go through all with RGX.All`);
    return;
  }
}
