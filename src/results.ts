// What a run produces: the words that workers, the scheduler, the store and the reports share.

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

export interface Failure {
  file: string;
  /** From 1; 0 when the whole file is at fault. */
  line: number;
  message: string;
  expected?: string;
  actual?: string;
  excerpt?: Excerpt;
}

/** One execution of one script. */
export interface Attempt {
  status: AttemptStatus;
  lane: Lane;
  machine: string;
  /** From 1, within its machine and lane. */
  worker: number;
  /** Milliseconds since 1970. */
  startedAt: number;
  durationMs: number;
  /** Each line ends with a line feed. */
  output: string;
  failure?: Failure | undefined;
  skipReason?: string | undefined;
  /** The compiler's first few, as `file:line: message`. */
  warnings: string[];
  tags: string[];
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
  /** Of the names of all scripts. */
  fingerprint: string;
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

/** A script that did not run is no success. */
export function isGreen(counts: Counts): boolean {
  return counts.passed + counts.flaky + counts.skipped === totalOf(counts);
}

export function outputLines(output: string): string[] {
  return output === "" ? [] : output.replace(/\r?\n$/, "").split(/\r?\n/);
}

export function placeOf({ file, line }: Pick<Failure, "file" | "line">): string {
  return line > 0 ? `${file}:${line}` : file;
}

/** How results name a file: relative to `cwd`, with `/` on every system. */
export function resultPath(cwd: string, file: string): string {
  const isBelow = file.startsWith(cwd) && file[cwd.length] === path.sep;
  const relative = isBelow ? file.slice(cwd.length + 1) : path.relative(cwd, file);
  return path.sep === "/" ? relative : relative.replaceAll(path.sep, "/");
}

/** The reverse of `resultPath`. `path.resolve` alone is slow enough to show in a suite of small scripts. */
export function absolutePath(cwd: string, file: string): string {
  const isPlain = path.sep === "/" && cwd !== "/" && !file.startsWith(".") && !file.startsWith("/");
  return isPlain ? `${cwd}/${file}` : path.resolve(cwd, file);
}

export function relativeFailure<T extends Failure>(failure: T, cwd: string): T {
  return { ...failure, file: resultPath(cwd, failure.file) };
}
