import {
  differenceLines,
  diffLines,
  quotedValue,
  routeOf,
  variablesOf,
} from "../../../reports/failure-wording.js";
import { lazyRequire } from "../../lazy-require.js";
import { type Failure, placeOf, relativeFailure } from "../../results/results.js";
import { printable, printableLine } from "../../text/printable.js";
import type { Colors } from "./terminal.js";

const stringWidth = lazyRequire<typeof import("string-width")>("string-width");

const SHOWN_LENGTH = 200;
const SHOWN_BEFORE_DIFFERENCE = 60;
const DIFF_LINES_SHOWN = 60;
const DIFFERENCES_SHOWN = 20;
const LATER_FAILURES_SHOWN = 20;

/** What a diagnostic has beyond a failure. Columns count UTF-16 units from 1, and the end is exclusive. */
interface Marks {
  code?: string;
  column?: number;
  endColumn?: number;
}

export interface FailureStyle {
  /** Stands before the message. */
  label?: string;
  /** Leaves the underline out, for a log. */
  isBrief?: boolean;
}

/** The place and the message, the source line, the values, and how the script got there. */
export function failureLines(failure: Failure & Marks, colors: Colors, style: FailureStyle = {}): string[] {
  const { later = [] } = failure;
  // A message may end with a program's output. The bar keeps such lines from passing for mrl's own.
  const [message, ...moreLines] = printable(failure.message).split("\n");
  const details = [
    ...moreLines.map((line) => `${colors.dim("|")} ${line}`),
    ...sourceLines(failure, colors, style),
    ...comparisonLines(failure, colors),
    ...variablesOf(failure).map(printableLine),
    ...routeOf(failure).map((step) => colors.dim(printableLine(step))),
  ];
  const more = later.length - LATER_FAILURES_SHOWN;
  return [
    `${colors.cyan(printableLine(placeOf(failure)))}: ${style.label ?? ""}${message}`,
    ...details.map((line) => `  ${line}`),
    ...later.slice(0, LATER_FAILURES_SHOWN).flatMap((each) => failureLines(each, colors, style)),
    ...(more > 0 ? [`and ${more} more failures`] : []),
  ];
}

/** For a failure or a diagnostic that still has the absolute path it was made with. */
export function locatedFailure(
  failure: Failure & Marks,
  kind: string,
  colors: Colors,
  isBrief = false,
): string {
  const label = `${(kind === "warning" ? colors.yellow : colors.red)(`${kind}:`)} `;
  return failureLines(relativeFailure(failure, process.cwd()), colors, { label, isBrief }).join("\n");
}

function sourceLines(failure: Failure & Marks, colors: Colors, { isBrief }: FailureStyle): string[] {
  const { line, excerpt, code, column = 0, endColumn = 0 } = failure;
  const source = excerpt?.lines[line - excerpt.firstLine];
  const codeNote = code === undefined ? "" : colors.dim(`[${code}]`);
  if (source === undefined) return codeNote ? [codeNote] : [];
  const shownPart = (text: string): string => printableLine(text).replaceAll("\t", " ");
  const text = `${colors.dim(`${line} |`)} ${shownPart(source.trim())}`;
  const indent = source.length - source.trimStart().length;
  if (isBrief || column <= indent || column > source.length + 1)
    return [codeNote ? `${text}  ${codeNote}` : text];
  const before = widthOf(shownPart(source.slice(indent, column - 1)));
  const span = Math.max(1, widthOf(shownPart(source.slice(column - 1, endColumn - 1))));
  const gutter = colors.dim(`${" ".repeat(String(line).length)} |`);
  return [text, `${gutter} ${" ".repeat(before)}${colors.bold("^".repeat(span))} ${codeNote}`.trimEnd()];
}

/** A text's width in a terminal's cells, of which 東 takes two and an accent none. */
function widthOf(text: string): number {
  return /^[ -~]*$/.test(text) ? text.length : stringWidth().default(text);
}

function comparisonLines({ expected, actual, diff, differences }: Failure, colors: Colors): string[] {
  if (differences) return differenceLines(differences, DIFFERENCES_SHOWN).map(printableLine);
  if (diff) {
    const paints = { "-": colors.green, "+": colors.red, " ": colors.dim };
    return diffLines(diff, DIFF_LINES_SHOWN, ({ sign }, text) => paints[sign](printableLine(text)));
  }
  if (expected === undefined || actual === undefined) return [];
  const start = startOfInterest(expected, actual);
  return [
    `expected: ${colors.green(shown(expected, start))}`,
    `  actual: ${colors.red(shown(actual, start))}`,
  ];
}

function startOfInterest(expected: string, actual: string): number {
  let same = 0;
  while (same < expected.length && expected[same] === actual[same]) same++;
  return same < SHOWN_LENGTH - SHOWN_BEFORE_DIFFERENCE ? 0 : same - SHOWN_BEFORE_DIFFERENCE;
}

function shown(value: string, start: number): string {
  const end = start + SHOWN_LENGTH;
  const text = printable(quotedValue(value.slice(start, end)));
  return `${start > 0 ? "…" : ""}${text}${value.length > end ? "…" : ""}`;
}
