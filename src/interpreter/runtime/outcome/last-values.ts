// Warns of a limit that a value kept only because it is measured another way. The values are taken when the script
// has ended, as most slips of this kind are in a loop's last round too. value-ranges.ts keeps the extremes.

import type { Operator } from "../../syntax/condition.js";
import { constantText } from "../../syntax/template.js";
import { UNLIKE_VALUES } from "../../warnings/checks.js";
import type { Machine } from "../machine.js";
import type { CompiledScript, Instruction } from "../script.js";
import { affirms, comparisonIn, lineOf, setterAbove, soleVariable } from "../tracing/origins.js";
import { readBy } from "../tracing/references.js";
import { isDecimal, toText } from "../values/values.js";
import { type Range, rangesOf } from "./value-ranges.js";

const MAX_CHECKS = 200;
const MAX_CALCULATIONS = 3;
/** Three years in seconds. As a time, that is in 1973. */
const LONGEST_DURATION = 1e8;

interface Limited {
  script: CompiledScript;
  /** The variable with its `$$`, and its last value. */
  name: string;
  value: string;
  operator: Operator;
  /** The line of the check. */
  check: string;
  limit: string;
  /** Whether the check wants the value below the limit. */
  isUpper: boolean;
  /** The address of the statement that set the variable. */
  source: number;
  range: Range;
  /** Whether another check also orders the variable, as from the other side. */
  isLimitedTwice: boolean;
}

const givesTime = ({ command }: Instruction): boolean =>
  command.params.some(({ role }) => role === "timeResult");

/** The statement at `address`, and those that set what it calculates with. */
function ingredients(script: CompiledScript, address: number, depth = 0): Instruction[] {
  const instruction = script.instructions[address] as Instruction;
  if (instruction.command.assigns !== "calculation" || depth === MAX_CALCULATIONS) return [instruction];
  const setters = readBy(script, instruction).flatMap(({ slot }) => setterAbove(script, address, slot) ?? []);
  return [
    instruction,
    ...new Set(setters.slice(0, 4).flatMap((each) => ingredients(script, each, depth + 1))),
  ];
}

function wrongSign(limited: Limited): string | undefined {
  const { script, name, isUpper, source, check, range, isLimitedTwice } = limited;
  const { lowest, limit, highest } = range;
  // A little below 0 may be the difference between two clocks.
  if (!isUpper || limit <= 0 || lowest >= -limit / 4) return undefined;
  const parts = ingredients(script, source);
  if (!parts.some((each) => each.command.assigns === "calculation" && lineOf(each).includes("-")))
    return undefined;
  // A date that is due in future is rightly less than 30 days overdue, but nothing has a negative age.
  const isAge =
    (highest <= 0 || Number(limited.value) < -limit / 4) &&
    parts.some(givesTime) &&
    !/late\b|due|left|expir|deadline|future|ahead|until/i.test(parts.map(lineOf).join() + check);
  const isTolerance =
    /drift|skew|deviation|mismatch|discrep/i.test(name) ||
    limit <= (/diff|delta|dev|gap|err|off/i.test(name) ? 1 : 0.01);
  if (!isAge && (!isTolerance || isLimitedTwice || lowest >= -limit)) return undefined;
  const advice = isAge ? "subtract the earlier time from the later" : "take the difference with ABS";
  return `${name} was ${lowest}, and so below the limit only by its sign; ${advice}`;
}

function flippedSigns({ script, name, isUpper, source, range, isLimitedTwice }: Limited): string | undefined {
  const { lowest, limit, highest } = range;
  if (!isUpper || isLimitedTwice || limit <= 0 || highest >= 0) return undefined;
  // One amount a little below 0 may be a refund.
  if (lowest >= (lowest === highest ? -limit : -limit / 4)) return undefined;
  const parts = ingredients(script, source);
  // A difference, a balance or a temperature is rightly negative.
  if (parts.some((each) => /-\s*[$(\d]|net|change|diff|delta|balance|profit|growth/i.test(lineOf(each))))
    return undefined;
  if (!/total|sum|spen[dt]|amount|cost|price|expense|duration|elapsed/i.test(name)) return undefined;
  return `${name} was only ever negative, down to ${lowest}, and so below the limit only by its sign; take ABS of it`;
}

function fractionAsPercent({ script, name, isUpper, source, check, range }: Limited): string | undefined {
  if (!isUpper || range.limit <= 1 || range.highest <= 0 || range.highest > 1) return undefined;
  const [ratio = "", ...others] = ingredients(script, source).map(lineOf);
  if (!/=\s*\$\$\w+\s*\/\s*\$\$\w+\s*$/.test(ratio) || others.join().includes("100")) return undefined;
  const units = Array.from(check.matchAll(/(\$\$\w+|[\d.]+) ?(?:%|per ?cent)/gi), ([, of]) => of);
  if (!/pct|percent/i.test(name) && !units.includes(name) && !units.includes(String(range.limit)))
    return undefined;
  return `${name} is a fraction, at most ${range.highest}, but the limit is a percentage; multiply by 100`;
}

function timeAsDuration({ script, name, value, limit, isUpper, source }: Limited): string | undefined {
  if (isUpper || Number(limit) <= 0 || Number(limit) > LONGEST_DURATION || Number(value) < LONGEST_DURATION)
    return;
  const parts = ingredients(script, source);
  const times = parts.filter(givesTime).length;
  const lacksBrackets = parts.some((each) => /=\s*\$\$\w+\s*-\s*\$\$\w+\s*[/\\]/.test(lineOf(each)));
  if (times === 0 || (times > 1 && !lacksBrackets)) return undefined;
  return `${name} is ${value}, which is a time and no duration; subtract the two times first, in brackets`;
}

function percentAsFraction({ script, name, value, limit, isUpper, source }: Limited): string | undefined {
  if (isUpper || !/^0?\.[5-9]/.test(limit) || Number(value) < 2 || Number(value) > 100) return undefined;
  const words = name + lineOf(script.instructions[source] as Instruction);
  if (!/cover|percent|pct|share|uptime|(pass|success|hit|line)\W?_?rat/i.test(words)) return undefined;
  return `${name} is ${value}, as a percentage is, but the limit ${limit} is a fraction`;
}

function versionAsNumber({ name, value, limit }: Limited): string | undefined {
  const [[major, minor], [otherMajor, otherMinor]] = [value.trim().split("."), limit.split(".")];
  if (!/ver/i.test(name) || major !== otherMajor || !minor || !otherMinor) return undefined;
  if (Math.sign(Number(minor) - Number(otherMinor)) === Math.sign(Number(value) - Number(limit)))
    return undefined;
  return `${value} and ${limit} are ordered as numbers, not as versions; compare their parts one by one`;
}

function indexAsPosition({ script, name, value, limit, operator, source }: Limited): string | undefined {
  const isIndex = script.instructions[source]?.command.params.some(({ role }) => role === "indexResult");
  if (!isIndex || value !== "0" || limit !== "0" || (operator !== ">" && operator !== "<=")) return undefined;
  return `${name} is 0, which is the first element; "not found" is -1`;
}

function countAsPercent({ name, value, limit, isUpper, check }: Limited): string | undefined {
  if (isUpper || Number(limit) < 50 || Number(limit) > 100 || Number(value) <= 200) return undefined;
  return /coverage|percent|pct|%/i.test(check) ? `${name} is ${value}, which is no percentage` : undefined;
}

function droppedFraction({ script, name, value, limit, isUpper, source }: Limited): string | undefined {
  const instruction = script.instructions[source] as Instruction;
  if (!isUpper || value !== "0" || instruction.command.assigns !== "calculation") return undefined;
  const isRatio = Number(limit) < 1 ? /\\\s*\$\$/ : /\\\s*\$\$\w+\)?\s*\*\s*100\b/;
  return isRatio.test(lineOf(instruction))
    ? `${name} is 0, as \\ drops the fraction; divide with /`
    : undefined;
}

const RULES = [
  countAsPercent,
  droppedFraction,
  indexAsPosition,
  wrongSign,
  flippedSigns,
  fractionAsPercent,
  timeAsDuration,
  percentAsFraction,
  versionAsNumber,
];

export function warnOfLastValues(machine: Machine): void {
  const { script, variables, executions } = machine;
  const checks = script.checks?.slice(0, MAX_CHECKS) ?? [];
  for (const address of checks) {
    const instruction = script.instructions[address] as Instruction;
    const sides = comparisonIn(instruction);
    const slot = soleVariable(sides?.left);
    if (!sides || slot === undefined || !executions[address] || !/[<>]/.test(sides.operator)) continue;
    const value = toText(variables[slot] ?? "");
    const limit = constantText(sides.right) ?? toText(variables[soleVariable(sides.right) ?? -1] ?? "");
    const source = isDecimal(value) && isDecimal(limit) ? setterAbove(script, address, slot) : undefined;
    if (source === undefined || isSetAgain(script, address, slot)) continue;
    const isUpper = sides.operator.startsWith("<") === affirms(instruction);
    const limited = {
      script,
      name: `$$${script.slotNames?.[slot]}`,
      value,
      operator: sides.operator,
      check: lineOf(instruction),
      limit,
      isUpper,
      source,
      range: rangesOf(machine)[address] ?? {
        lowest: Number(value),
        limit: Number(limit),
        highest: Number(value),
      },
      isLimitedTwice: checks.some((other) => other !== address && orders(script, other, slot)),
    };
    const message = RULES.map((rule) => rule(limited)).find(Boolean);
    if (message) machine.warn(UNLIKE_VALUES, message, address);
  }
}

function orders({ instructions }: CompiledScript, address: number, slot: number): boolean {
  const sides = comparisonIn(instructions[address] as Instruction);
  return !!sides && soleVariable(sides.left) === slot && /[<>]/.test(sides.operator);
}

/** A loop's own variable keeps the value of the last round. */
function isSetAgain(script: CompiledScript, address: number, slot: number): boolean {
  const last = setterAbove(script, script.instructions.length, slot) ?? address;
  return last >= address && script.instructions[last]?.command.block !== "next";
}
