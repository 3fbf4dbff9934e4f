// `mrl replace` and `mrl undo` for programs: silent, and without mrl.config.json. Their code loads at first use.
import path from "node:path";
import type { ReportTargets } from "../../reports/index.js";
import { UserError } from "../errors.js";
import { realPath } from "../files/real-path.js";
import type { ReplaceOptions } from "./options.js";
import type { EndedReplace, RunSetting } from "./process-files.js";
import type { FileDiff } from "./protocol.js";
import type { UndoOptions } from "./run-undo.js";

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
  const { cwd, db, workers, reports, signal, onDiff, ...options } = given;
  const { runReplace } = await import("./run-replace.js");
  const setting = {
    ...toSetting({ cwd, db, workers, reports, signal }),
    onDiff: options.dryRun ? onDiff : undefined,
  };
  return toResult(await runReplace(options, setting), signal);
}

/** Like `mrl undo`. Rejects with a UserError where that exits with 2. */
export async function undoReplace({ run, force, ...call }: UndoReplaceOptions = {}): Promise<ReplaceResult> {
  const { runUndo } = await import("./run-undo.js");
  return toResult(await runUndo({ run, force }, toSetting(call)), call.signal);
}
