// What a failure tells besides its message: who called, the statement's values, and how two texts differ.

import type { Caller, Differences, Failure } from "../../../results/results.js";
import { lineDiff } from "../../../text/line-diff.js";
import { clip } from "../../../text/printable.js";
import { mask } from "../../../text/secrets.js";
import { failureAt, type Place } from "../../syntax/diagnostics.js";
import type { CompiledScript } from "../script.js";
import { type Mention, readBy } from "../tracing/references.js";
import { toText, type Value } from "../values/values.js";

export const SHOWN_LENGTH = 4000;
const SHOWN_BEFORE_DIFFERENCE = 200;
const SHOWN_OF_A_VARIABLE = 200;
const MAX_VARIABLES = 20;
const MAX_CALLERS = 20;

/** The uncut texts that a check compared. `diff` says that they were meant to be equal. */
export interface Compared {
  expected: string;
  actual: string;
  diff?: boolean;
  /** The caller has already masked and cut these. */
  differences?: Differences;
}

export function failureAtAddress(script: CompiledScript, address: number, message: string): Failure {
  const place = script.instructions[address]?.place;
  return place ? failureAt(place, message) : { file: script.path, line: 0, message };
}

export function timeoutMessage(seconds: number): string {
  return `the time limit of ${seconds} s ran out`;
}

/** The calls that led to a statement, innermost first, and then the includes that hold the outermost call. */
export function callersOf(
  { instructions }: CompiledScript,
  address: number,
  returnAddresses: readonly number[],
): Pick<Failure, "callers" | "callersLeftOut"> {
  const caller = (kind: Caller["kind"], { file, line }: Place): Caller => ({ kind, file: file.path, line });
  const callAt = (returnAddress: number): Place | undefined => instructions[returnAddress - 1]?.place;
  const [outermost] = returnAddresses;
  const includes: Caller[] = [];
  const start = outermost === undefined ? instructions[address]?.place : callAt(outermost);
  for (let place = start?.includedFrom; place; place = place.includedFrom)
    includes.push(caller("include", place));
  const calls = returnAddresses.slice(-MAX_CALLERS).map((each) => caller("call", callAt(each) as Place));
  const callers = [...calls.reverse(), ...includes].slice(0, MAX_CALLERS);
  const callersLeftOut = returnAddresses.length + includes.length - callers.length;
  return { ...(callers.length > 0 && { callers }), ...(callersLeftOut > 0 && { callersLeftOut }) };
}

export function variablesOf(
  script: CompiledScript,
  address: number,
  read: (mention: Mention) => Value | undefined,
): Pick<Failure, "variables"> {
  const instruction = script.instructions[address];
  const variables = (instruction ? readBy(script, instruction) : [])
    .slice(0, MAX_VARIABLES)
    .map((mention) => {
      const value = read(mention);
      return {
        name: mention.name,
        ...(value !== undefined && { value: clip(toText(value), SHOWN_OF_A_VARIABLE) }),
      };
    });
  return variables.length > 0 ? { variables } : {};
}

/**
 * Masks and cuts compared texts for a failure. If they should be equal, the cut keeps their first difference.
 */
export function shownTexts(
  compared: Compared,
): Pick<Failure, "expected" | "actual" | "diff" | "differences"> {
  const [expected, actual] = [mask(compared.expected), mask(compared.actual)];
  let same = 0;
  while (compared.diff && same < expected.length && expected.charCodeAt(same) === actual.charCodeAt(same))
    same++;
  const start = same < SHOWN_LENGTH - SHOWN_BEFORE_DIFFERENCE ? 0 : same - SHOWN_BEFORE_DIFFERENCE;
  const cut = (text: string): string => (start > 0 ? "…" : "") + clip(text.slice(start), SHOWN_LENGTH);
  const diff = compared.diff ? lineDiff(expected, actual) : undefined;
  const { differences } = compared;
  return {
    expected: cut(expected),
    actual: cut(actual),
    ...(diff && { diff }),
    ...(differences && { differences }),
  };
}

/** `first`, with `others` added to the end of its `later` failures. */
export function followedBy(first: Failure, ...others: Failure[]): Failure {
  const later = [
    ...(first.later ?? []),
    ...others.flatMap(({ later = [], ...failure }) => [failure, ...later]),
  ];
  return later.length > 0 ? { ...first, later } : first;
}
