// Words a failure's details (route, variables, diff) in the same way for the terminal, the page and JUnit.

import {
  type Description,
  type Differences,
  type DiffLine,
  type Failure,
  type LineDiff,
  NOTHING_THERE,
  placeOf,
} from "../src/results/results.js";
import { formatCount, plural } from "../src/text/format.js";
import { clip } from "../src/text/printable.js";
import { sourceLineOf } from "./causes.js";

const VALUE_LENGTH = 200;
const DIFF_LINES = 200;

/** A failure's message, for places that show nothing else of it. */
export function reasonOf({ message, command }: Failure): string {
  return command ? `${message} (ran: ${command})` : message;
}

/** How the script got to the failing statement: the data line, then its callers from the inside out. */
export function routeOf({ command, data, callers = [], callersLeftOut }: Failure): string[] {
  return [
    ...(command ? [`ran: ${command}`] : []),
    ...(data ? [`while reading ${placeOf(data)}`] : []),
    ...callers.map((caller) => `${caller.kind === "call" ? "called" : "included"} from ${placeOf(caller)}`),
    ...(callersLeftOut ? [`and ${plural(callersLeftOut, "more caller")}`] : []),
  ];
}

/** A value in quotes and with escapes, so that a stray space or line end is visible. */
export function quotedValue(value: string, length = VALUE_LENGTH): string {
  return JSON.stringify(clip(value, length)).replaceAll("\u00a0", "\\xa0");
}

export function describeVariable({ name, value }: { name: string; value?: string }): string {
  return value === undefined ? `${name} has no value` : `${name} = ${quotedValue(value)}`;
}

/**
 * A failure's variables. One of several lines is left out if a diff or a list of differences shows it better.
 */
export function variablesOf({ variables = [], diff, differences }: Failure): string[] {
  return variables
    .filter(({ value = "" }) => !(diff || differences) || !/[\r\n]/.test(value))
    .map(describeVariable);
}

export interface DiffRow extends DiffLine {
  /** `-` is only in the expected text, and `+` only in the actual one. */
  sign: "-" | "+" | " ";
  /** Whether lines are left out before this one. */
  followsGap: boolean;
}

const INVISIBLE: Record<string, string> = {
  " ": "·",
  "\t": "→",
  "\u00a0": "\\xa0",
  "\r": "\\r",
  "\n": "\\n",
};

/** The lines of a diff, with the white space at the end of a changed one made visible. */
export function diffRows({ lines }: LineDiff): DiffRow[] {
  const next = { expected: 1, actual: 1 };
  return lines.map((line, index) => {
    const { expected = next.expected, actual = next.actual } = line;
    const followsGap = index > 0 && (expected > next.expected || actual > next.actual);
    next.expected = expected + Number(line.expected !== undefined);
    next.actual = actual + Number(line.actual !== undefined);
    const sign = line.actual === undefined ? "-" : line.expected === undefined ? "+" : " ";
    const visible = (found: string): string => INVISIBLE[found] ?? found;
    const text = sign === " " ? line.text : line.text.replace(/\u00a0|\s(?=\s*$)/g, visible);
    return { ...line, sign, text, followsGap };
  });
}

export const leftOutOf = (count: number): string =>
  `${formatCount(count)} more changed ${count === 1 ? "line" : "lines"}`;

/** A diff as text, with both line numbers. */
export function diffLines(
  diff: LineDiff,
  most: number,
  paint = (_: DiffRow, text: string): string => text,
): string[] {
  const all = diffRows(diff);
  const rows = all.slice(0, most);
  const width = String(
    Math.max(...rows.flatMap(({ expected = 0, actual = 0 }) => [expected, actual])),
  ).length;
  const number = (value: number | undefined): string => String(value ?? "").padStart(width);
  const leftOut = diff.leftOut + all.slice(most).filter(({ sign }) => sign !== " ").length;
  return [
    "- expected, + actual:",
    ...rows.flatMap((row) => [
      ...(row.followsGap ? ["…"] : []),
      paint(row, `${number(row.expected)} ${number(row.actual)} ${row.sign} ${row.text}`),
    ]),
    ...(leftOut > 0 ? [`… and ${leftOutOf(leftOut)}`] : []),
  ];
}

/** A comparison's differences as text, one a line. */
export function differenceLines({ listed, leftOut }: Differences, most: number): string[] {
  const more = leftOut + Math.max(0, listed.length - most);
  return [
    ...listed
      .slice(0, most)
      .map(
        ({ place, expected, actual }) =>
          `${place}: expected ${shownSide(expected)}, actual ${shownSide(actual)}`,
      ),
    ...(more > 0 ? [`… and ${plural(more, "more difference")}`] : []),
  ];
}

/**
 * One side of a difference. It is quoted only if white space would be lost, as JSON values bring their own
 * quotes.
 */
function shownSide(value: string | undefined): string {
  if (value === undefined) return NOTHING_THERE;
  return /^$|^\s|\s$|[\t\r\n\u00a0]/.test(value) ? quotedValue(value, value.length) : value;
}

/** All that is known of a failure and the later ones, as text. */
export function explain(failure: Failure): string {
  const { expected, actual, diff, differences, variables = [], later = [] } = failure;
  const source = sourceLineOf(failure);
  const lines = [`${placeOf(failure)}: ${failure.message}`];
  if (source !== undefined) lines.push(`  ${failure.line} | ${source.trim()}`);
  if (differences) lines.push(...differenceLines(differences, DIFF_LINES));
  else if (diff) lines.push(...diffLines(diff, DIFF_LINES));
  else if (expected !== undefined) lines.push(`expected: ${expected}`, `  actual: ${actual}`);
  const unseen = variables.filter(
    ({ value }) => value === undefined || (value !== expected && value !== actual),
  );
  lines.push(...variablesOf({ ...failure, variables: unseen }), ...routeOf(failure));
  return [lines.join("\n"), ...later.map(explain)].join("\n\n");
}

/** A script's description, a line for each part, to stand below its failure. */
export function descriptionLines({ about, owner, links = [] }: Description = {}): string[] {
  return [
    about && `about: ${about}`,
    owner && `owner: ${owner}`,
    ...links.map((link) => `link: ${link}`),
  ].flatMap((line) => line || []);
}
