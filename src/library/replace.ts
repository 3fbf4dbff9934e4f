// `mrl replace` and `mrl undo` for programs: silent, and without mrl.config.json. Their code loads at first use.
import path from "node:path";
import type { ReportTargets } from "../../reports/index.js";
import { realPath } from "../files/real-path.js";
import { unknownOptions } from "../options/unknown-options.js";
import type { ReplaceOptions } from "../replace/options.js";
import type { EndedReplace, RunSetting } from "../replace/process-files.js";
import type { FileDiff } from "../replace/protocol.js";
import type { UndoOptions } from "../replace/run-undo.js";
import { UserError } from "../text/errors.js";

const DEFAULT_DB = ".mrl/results.db";

interface CallOptions {
  /** What relative paths start from. The current folder by default. */
  cwd?: string;
  /** `.mrl/results.db` by default. */
  db?: string;
  workers?: number;
  /** None by default. */
  reports?: ReportTargets;
  signal?: AbortSignal;
}

export interface ReplaceInFilesOptions extends ReplaceOptions, CallOptions {
  /** With `dryRun`, gets each file's diff. */
  onDiff?(diff: FileDiff): void;
}

export interface UndoReplaceOptions extends UndoOptions, CallOptions {}

/** Paths are relative to `cwd`, and sorted. */
export interface ReplaceResult {
  /** Undefined if nothing was to be written. */
  runId: number | undefined;
  /** Whether no file failed, and the signal did not stop it. */
  ok: boolean;
  changed: { path: string; matches: number }[];
  skipped: { path: string; reason: string }[];
  failed: { path: string; reason: string }[];
  warnings: string[];
}

const KINDS = {
  "a text": (value: unknown): boolean => typeof value === "string",
  "a list of texts": (value: unknown): boolean =>
    Array.isArray(value) && value.every((item) => typeof item === "string"),
  "a number": (value: unknown): boolean => typeof value === "number",
  "true or false": (value: unknown): boolean => typeof value === "boolean",
  "an object": (value: unknown): boolean => typeof value === "object" && value !== null,
  "a function": (value: unknown): boolean => typeof value === "function",
};

type KindsOf<Options> = Record<keyof Options, keyof typeof KINDS>;

const CALL_KINDS: KindsOf<CallOptions> = {
  cwd: "a text",
  db: "a text",
  workers: "a number",
  reports: "an object",
  signal: "an object",
};

const REPLACE_KINDS: KindsOf<ReplaceInFilesOptions> = {
  ...CALL_KINDS,
  find: "a text",
  replacement: "a text",
  paths: "a list of texts",
  pairs: "a text",
  header: "true or false",
  noHeader: "true or false",
  dryRun: "true or false",
  check: "true or false",
  ignoreCase: "true or false",
  word: "true or false",
  first: "true or false",
  exact: "true or false",
  regex: "true or false",
  unicode: "true or false",
  noIgnore: "true or false",
  binary: "true or false",
  noUndo: "true or false",
  start: "a number",
  timeout: "a number",
  encoding: "a text",
  exclude: "a list of texts",
  onDiff: "a function",
};

const UNDO_KINDS: KindsOf<UndoReplaceOptions> = { ...CALL_KINDS, run: "a number", force: "true or false" };

/** A mistyped `dryRun` must not write. */
function refuseWrongOptions(caller: string, given: object, kinds: Record<string, keyof typeof KINDS>): void {
  if (!KINDS["an object"](given)) throw new UserError(`${caller} needs an object of options`);
  const [unknown] = unknownOptions(caller, given, Object.keys(kinds));
  if (unknown) throw new UserError(unknown);
  for (const [name, value] of Object.entries(given)) {
    const kind = kinds[name];
    if (kind && value !== undefined && !KINDS[kind](value))
      throw new UserError(`the option ${name} needs ${kind}, not ${JSON.stringify(value)}`);
  }
}

function toSetting({
  cwd: given = ".",
  db = DEFAULT_DB,
  workers,
  reports = {},
  signal,
}: CallOptions): RunSetting {
  if (workers !== undefined && !(Number.isInteger(workers) && workers >= 1 && workers <= 256)) {
    throw new UserError(`workers needs a whole number from 1 to 256, not ${JSON.stringify(workers)}`);
  }
  const cwd = realPath(path.resolve(given));
  const targets = Object.entries(reports).map(([format, file]) => [format, file && path.resolve(cwd, file)]);
  return { cwd, db: path.resolve(cwd, db), workers, reports: Object.fromEntries(targets), signal };
}

function toResult({ summary, run, reports }: EndedReplace, signal: AbortSignal | undefined): ReplaceResult {
  const problems = reports.flatMap(({ problem }) => problem ?? []);
  if (problems.length > 0) throw new UserError(problems.join("\n"));
  const sorted = <File extends { path: string }>(files: File[]): File[] =>
    files.sort((a, b) => (a.path < b.path ? -1 : 1));
  const listed = (group: Map<string, string[]>): ReplaceResult["failed"] =>
    sorted([...group].flatMap(([reason, paths]) => paths.map((file) => ({ path: file, reason }))));
  return {
    runId: run?.id,
    ok: summary.failed.size === 0 && !signal?.aborted,
    changed: sorted(summary.changed),
    skipped: listed(summary.skipped),
    failed: listed(summary.failed),
    warnings: summary.warnings,
  };
}

/** Like `mrl replace`. Rejects with a UserError where that exits with 2. */
export async function replaceInFiles(given: ReplaceInFilesOptions): Promise<ReplaceResult> {
  refuseWrongOptions("replaceInFiles", given, REPLACE_KINDS);
  const { cwd, db, workers, reports, signal, onDiff, ...options } = given;
  const { runReplace } = await import("../replace/run-replace.js");
  const setting = {
    ...toSetting({ cwd, db, workers, reports, signal }),
    onDiff: options.dryRun ? onDiff : undefined,
  };
  return toResult(await runReplace(options, setting), signal);
}

/** Like `mrl undo`. Rejects with a UserError where that exits with 2. */
export async function undoReplace(given: UndoReplaceOptions = {}): Promise<ReplaceResult> {
  refuseWrongOptions("undoReplace", given, UNDO_KINDS);
  const { run, force, ...call } = given;
  const { runUndo } = await import("../replace/run-undo.js");
  return toResult(await runUndo({ run, force }, toSetting(call)), call.signal);
}
