// What a run produces: the types that workers, the scheduler, the store and the reports share. This folder
// imports nothing, so every layer can use it. The types of a trace are in trace.ts.

import path from "node:path";

export const STATUSES = ["passed", "flaky", "skipped", "failed", "error", "timeout", "not-run"] as const;
export type Status = (typeof STATUSES)[number];
export type AttemptStatus = Exclude<Status, "flaky" | "not-run">;
export type Counts = Record<Status, number>;
export type Lane = "pool" | "desktop";

/** Source lines around a failure, kept with it so that a report needs no checkout. */
export interface Excerpt {
  firstLine: number;
  lines: string[];
}

/** A line of a script or of a data file. */
export interface FileLine {
  file: string;
  /** From 1; 0 when the whole file is meant. */
  line: number;
}

/** A statement that led to the failing one. */
export interface Caller extends FileLine {
  kind: "call" | "include";
}

export interface Failure extends FileLine {
  message: string;
  expected?: string;
  actual?: string;
  excerpt?: Excerpt;
  /** The diff of compared texts of several lines, made before `expected` and `actual` were cut. */
  diff?: LineDiff;
  /**
   * Where two documents, tables or folders differ. `expected` and `actual` are then the first difference's.
   */
  differences?: Differences;
  /** The calls and includes that led to the statement, innermost first. */
  callers?: Caller[];
  /** How many more callers there were, beyond those. */
  callersLeftOut?: number;
  /** The variables of the failing statement, named with their `$$`. An unset one has no `value`. */
  variables?: { name: string; value?: string }[];
  /** The line of a data file that the script was at. */
  data?: FileLine;
  /** What failed after this, under `'@continue` or in `'@finally`. */
  later?: Failure[];
  /** The program that failed, with its arguments as they were passed. */
  command?: string;
}

export interface Differences {
  listed: Difference[];
  /** How many more there are. */
  leftOut: number;
}

/** One difference. `expected` or `actual` is absent if that side has nothing at the place. */
export interface Difference {
  /** A JSONPath, a row's key and column, or a file. */
  place: string;
  expected?: string;
  actual?: string;
}

/** Stands for the value that a side of a difference lacks. */
export const NOTHING_THERE = "(nothing)";

/** The changed lines of two texts, with a little context. */
export interface LineDiff {
  lines: DiffLine[];
  /** How many more changed lines there are. */
  leftOut: number;
}

/** A line of a diff, with its number, from 1, in each of the texts that has it. */
export interface DiffLine {
  expected?: number;
  actual?: number;
  text: string;
}

/** What has a result of its own: a script, one case of a script, or a set-up. */
export interface ResultName {
  path: string;
  case?: string | undefined;
  setup?: boolean | undefined;
}

/** How often the check on a line ran. `file` is there only for a line of an include. */
export type CheckLine = [line: number, times: number, file?: string];

/** The checks that stand behind an attempt's status. */
export interface Evidence {
  /** How many checks it carried out. Each round of a loop counts. */
  checks: number;
  /** The script's first 1,000 checks, whether they ran or not. Absent if it has none. */
  checkLines?: CheckLine[] | undefined;
  /** For a pass: the first few checks that never ran, with their source. */
  missedChecks?: (FileLine & { excerpt?: Excerpt })[] | undefined;
}

/** One execution of one script. It has no evidence if the script did not compile or was killed, or in results of formats 1 and 2. */
export interface Attempt extends Partial<Evidence> {
  status: AttemptStatus;
  lane: Lane;
  machine: string;
  /** The worker's number, from 1, within its machine and lane. */
  worker: number;
  /** Milliseconds since 1970. */
  startedAt: number;
  durationMs: number;
  /** What the script printed. Each line ends with a line feed. */
  output: string;
  failure?: Failure | undefined;
  skipReason?: string | undefined;
  /** The first few warnings, as `file:line: message`. */
  warnings: string[];
  /** One for each of `warnings`. Absent if there are none, and in results of format 1. */
  warningCodes?: string[] | undefined;
  tags: string[];
  description?: Description | undefined;
}

/** What a script's header tells a reader of the reports: `'@about`, `'@owner` and `'@link`. */
export interface Description {
  about?: string;
  owner?: string;
  links?: string[];
}

/** How much of a running script's output is shown: the end of it. */
export const OUTPUT_TAIL_BYTES = 4000;
/** How often a run's activity is brought up to date. */
export const ACTIVITY_MS = 500;

/** An attempt that has begun and not ended: a part of its run's activity. A set-up's lasts until its tear-down is over. */
export interface ActiveAttempt
  extends ResultName,
    Pick<Attempt, "lane" | "machine" | "worker" | "startedAt" | "output"> {
  /** From 1. */
  number: number;
  /** Only for a set-up. */
  phase?: "starting" | "ready" | "tearing down";
  /** The process of a set-up on the run's own machine. */
  pid?: number | undefined;
}

export interface Artifact {
  name: string;
  mediaType: string;
  data: Uint8Array;
}

/** `--shard I/N`. */
export interface Shard {
  /** From 1. */
  index: number;
  total: number;
}

/** What a shard's run remembers of the whole suite, for `mrl merge`. */
export interface ShardedSuite {
  /** A hash of the names of all scripts. */
  fingerprint: string;
  /** With `--durations`, a hash of which script went to which shard. */
  split?: string;
  size: number;
  /** The scripts' common folder, relative to the run's `cwd`. */
  folder: string;
}

export function isFailure(status: Status): status is "failed" | "error" | "timeout" {
  return status === "failed" || status === "error" || status === "timeout";
}

export function emptyCounts(): Counts {
  return Object.fromEntries(STATUSES.map((status) => [status, 0])) as Counts;
}

export function totalOf(counts: Counts): number {
  return STATUSES.reduce((sum, status) => sum + counts[status], 0);
}

export function failuresIn(counts: Counts): number {
  return counts.failed + counts.error + counts.timeout;
}

/** Whether every script passed, was flaky or was skipped. One that did not run makes it false. */
export function isGreen(counts: Counts): boolean {
  return counts.passed + counts.flaky + counts.skipped === totalOf(counts);
}

/** An attempt's warnings, each as `file:line: message [code]`. */
export function warningsWithCodes({
  warnings,
  warningCodes = [],
}: Pick<Attempt, "warnings" | "warningCodes">): string[] {
  return warnings.map((warning, index) =>
    warningCodes[index] ? `${warning} [${warningCodes[index]}]` : warning,
  );
}

export function outputLines(output: string): string[] {
  return output === "" ? [] : output.replace(/\r?\n$/, "").split(/\r?\n/);
}

export function placeOf({ file, line }: FileLine): string {
  return line > 0 ? `${file}:${line}` : file;
}

/** How results name a file: relative to `cwd`, with `/` on every system. */
export function resultPath(cwd: string, file: string): string {
  const isBelow = file.startsWith(cwd) && file[cwd.length] === path.sep;
  const relative = isBelow ? file.slice(cwd.length + 1) : path.relative(cwd, file);
  return path.sep === "/" ? relative : relative.replaceAll(path.sep, "/");
}

/**
 * The reverse of `resultPath`. It avoids `path.resolve`, which is slow enough to show in a suite of small
 * scripts.
 */
export function absolutePath(cwd: string, file: string): string {
  const isPlain = path.sep === "/" && cwd !== "/" && !file.startsWith(".") && !file.startsWith("/");
  return isPlain ? `${cwd}/${file}` : path.resolve(cwd, file);
}

export function relativeFailure<T extends Failure>(failure: T, cwd: string): T {
  const relative = <Line extends FileLine>(at: Line): Line => ({ ...at, file: resultPath(cwd, at.file) });
  const { callers, data, later } = failure;
  return {
    ...relative(failure),
    ...(callers && { callers: callers.map(relative) }),
    ...(data && { data: relative(data) }),
    ...(later && { later: later.map((each) => relativeFailure(each, cwd)) }),
  };
}

/** Gives an attempt its evidence, with the paths made relative. */
export function addEvidence(
  attempt: Attempt,
  { checks, checkLines, missedChecks }: Evidence,
  cwd: string,
): void {
  attempt.checks = checks;
  attempt.checkLines = checkLines?.some((each) => each[2])
    ? checkLines.map((each) => (each[2] ? [each[0], each[1], resultPath(cwd, each[2])] : each))
    : checkLines;
  if (missedChecks)
    attempt.missedChecks = missedChecks.map((each) => ({ ...each, file: resultPath(cwd, each.file) }));
}

/** What tells a result from the others of its script: `row 7`, `set-up`. Empty for a plain script. */
export function qualifierOf({ case: name = "", setup }: ResultName): string {
  if (!setup) return name;
  return name === "" ? "set-up" : `set-up, ${name}`;
}

/** `orders.mrl [row 7]`: how a result is named to a reader. */
export function titleOf(name: ResultName): string {
  const qualifier = qualifierOf(name);
  return qualifier === "" ? name.path : `${name.path} [${qualifier}]`;
}
