import { printable, printableLine } from "../printable.js";
import { type Failure, placeOf, relativeFailure } from "../results.js";
import type { Colors } from "./terminal.js";

const SHOWN_LENGTH = 200;
const SHOWN_BEFORE_DIFFERENCE = 60;

/** The place and the message, then the source line, and expected against actual. */
export function failureLines(failure: Failure, colors: Colors, label = ""): string[] {
  const { line, excerpt, expected, actual } = failure;
  const lines = [
    `${colors.cyan(printableLine(placeOf(failure)))}: ${label}${printableLine(failure.message)}`,
  ];
  const source = excerpt?.lines[line - excerpt.firstLine];
  if (source !== undefined) lines.push(`  ${colors.dim(`${line} |`)} ${printableLine(source.trim())}`);
  if (expected !== undefined && actual !== undefined) {
    const start = startOfInterest(expected, actual);
    lines.push(
      `  expected: ${colors.green(shown(expected, start))}`,
      `    actual: ${colors.red(shown(actual, start))}`,
    );
  }
  return lines;
}

/** For a failure or a diagnostic that still has the absolute path it was made with. */
export function locatedFailure(failure: Failure, kind: string, colors: Colors): string {
  const label = (kind === "warning" ? colors.yellow : colors.red)(`${kind}:`);
  return failureLines(relativeFailure(failure, process.cwd()), colors, `${label} `).join("\n");
}

function startOfInterest(expected: string, actual: string): number {
  let same = 0;
  while (same < expected.length && expected[same] === actual[same]) same++;
  return same < SHOWN_LENGTH - SHOWN_BEFORE_DIFFERENCE ? 0 : same - SHOWN_BEFORE_DIFFERENCE;
}

/** In quotes and with escapes, because the difference is so often a space or a line end. */
function shown(value: string, start: number): string {
  const end = start + SHOWN_LENGTH;
  const text = printable(JSON.stringify(value.slice(start, end))).replaceAll("\u00a0", "\\xa0");
  return `${start > 0 ? "…" : ""}${text}${value.length > end ? "…" : ""}`;
}
