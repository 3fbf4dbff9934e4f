import type { Trace, TraceStep, TraceValue } from "../results/trace.js";
import { formatCount } from "./format.js";
import { printableLine } from "./printable.js";

const DEEPEST_INDENT = 10;

/** A trace for the terminal: a line for each statement, and under it what it set or why it failed. */
export function traceText({ files, steps, leftOut }: Trace): string {
  const placeOf = ({ file, line }: TraceStep): string => `${files[file]?.path}:${line}`;
  const width = Math.max(...steps.map((step) => placeOf(step).length));
  const lines = steps.flatMap((step) => {
    const indent = "  ".repeat(Math.min(step.depth, DEEPEST_INDENT));
    const start = `${(step.startMs / 1000).toFixed(3).padStart(8)} s  ${placeOf(step).padEnd(width)}  ${indent}`;
    const source = files[step.file]?.lines[step.line]?.trim();
    const time = step.durationMs >= 10 ? `  (${formatCount(Math.round(step.durationMs))} ms)` : "";
    return [start + source + time, ...notesOf(step).map((note) => `${" ".repeat(start.length)}  ${note}`)];
  });
  const title = leftOut > 0 ? `Trace, after ${formatCount(leftOut)} earlier statements:` : "Trace:";
  return [title, ...lines].map((line) => `${printableLine(line)}\n`).join("");
}

function notesOf({ reads, writes, output = [], flag, failure }: TraceStep): string[] {
  const listed = (verb: string, values: TraceValue[] | undefined): string[] =>
    values ? [`${verb} ${values.map(valueText).join(", ")}`] : [];
  return [
    ...listed("with", reads),
    ...listed("sets", writes),
    ...output.map((line) => `prints ${JSON.stringify(line)}`),
    ...(flag === undefined ? [] : [`sets the timeout flag: ${flag}`]),
    ...(failure ? [`fails: ${failure.message}`] : []),
  ];
}

function valueText({ name, value }: TraceValue): string {
  return value === undefined ? `${name} (no value)` : `${name} = ${JSON.stringify(value)}`;
}
