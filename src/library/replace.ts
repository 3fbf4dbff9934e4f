// `mrl replace` and `mrl undo` for programs: silent, and without mrl.config.json. Their code loads at first use.
import path from "node:path";
import type { ReportTargets } from "../../reports/index.js";
import { realPath } from "../files/real-path.js";
import { checkOptions, resolveTargets, unknownOptions } from "../options/library-options.js";
import { type Given, type Option, type Options, refuse } from "../options/option.js";
import { DEFAULT_DB } from "../options/output-options.js";
import {
  REPLACE_OPTIONS,
  REPLACE_RUN_OPTIONS,
  type ReplaceOptions,
  UNDO_OPTIONS,
  type UndoOptions,
} from "../options/replace-options.js";
import type { EndedReplace, RunSetting } from "../replace/process-files.js";
import type { FileDiff } from "../replace/protocol.js";
import { UserError } from "../text/errors.js";

interface CallOptions extends Given<typeof REPLACE_RUN_OPTIONS> {
  /** What relative paths start from. The current folder by default. */
  cwd?: string;
  /** The reports to write. None by default. */
  reports?: ReportTargets;
  signal?: AbortSignal;
}

export interface ReplaceInFilesOptions extends ReplaceOptions, CallOptions {
  /** With `dryRun`, gets each file's diff. */
  onDiff?(diff: FileDiff): void;
}

export interface UndoReplaceOptions extends UndoOptions, CallOptions {}

/** What a replace or undo did. Paths are relative to `cwd`, and sorted. */
export interface ReplaceResult {
  /** The id of the stored run. Undefined if the call was not meant to write, as with `dryRun`. */
  runId: number | undefined;
  /** Whether no file failed, and the signal did not stop the call. */
  ok: boolean;
  changed: { path: string; matches: number }[];
  /** Present if anything was renamed. `path` is the old path, with the old names of its folders too. */
  renamed?: { path: string; newName: string }[];
  skipped: { path: string; reason: string }[];
  failed: { path: string; reason: string }[];
  warnings: string[];
}

/** An option that has no flag, so that only its type is checked. */
function typed<T>(wanted: string, fits: (value: unknown) => boolean): Option<T> {
  return {
    help: wanted,
    parse: (value, where) => (fits(value) ? (value as T) : refuse(where, wanted, value)),
  };
}

const isText = (value: unknown): boolean => typeof value === "string";
const isObject = (value: unknown): boolean => typeof value === "object" && value !== null;

const CALL_OPTIONS = {
  ...REPLACE_RUN_OPTIONS,
  cwd: typed<string>("a text", isText),
  reports: typed<ReportTargets>("an object", isObject),
  signal: typed<AbortSignal>("an object", isObject),
};

const REPLACE_CALL_OPTIONS = {
  ...CALL_OPTIONS,
  ...REPLACE_OPTIONS,
  find: typed<string>("a text", isText),
  replacement: typed<string>("a text", isText),
  paths: typed<string[]>("a list of texts", (value) => Array.isArray(value) && value.every(isText)),
  onDiff: typed<ReplaceInFilesOptions["onDiff"]>("a function", (value) => typeof value === "function"),
};

const UNDO_CALL_OPTIONS = {
  ...CALL_OPTIONS,
  ...UNDO_OPTIONS,
  run: typed<number>("a number", (value) => typeof value === "number"),
};

/** Unlike `runSuite`, these calls refuse an unknown option: a mistyped `dryRun` must not write. */
function checkCall<Table extends Options>(caller: string, table: Table, given: object): Given<Table> {
  if (!isObject(given)) throw new UserError(`${caller} needs an object of options`);
  const [unknown] = unknownOptions(caller, given, Object.keys(table));
  if (unknown) throw new UserError(unknown);
  return checkOptions(table, given);
}

/** A flag refuses an empty text, but in these two options of `replaceInFiles` it means "none". */
function withoutEmptyTexts(given: ReplaceInFilesOptions): object {
  if (!isObject(given)) return given;
  const { encoding, exclude } = given;
  return {
    ...given,
    encoding: encoding === "" ? undefined : encoding,
    exclude: Array.isArray(exclude) ? exclude.filter((glob) => glob !== "") : exclude,
  };
}

function toSetting({ cwd: given = ".", db = DEFAULT_DB, workers, reports, signal }: CallOptions): RunSetting {
  const cwd = realPath(path.resolve(given));
  return { cwd, db: path.resolve(cwd, db), workers, reports: resolveTargets(cwd, reports), signal };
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
    ...(summary.renamed.length > 0 && { renamed: sorted(summary.renamed) }),
    skipped: listed(summary.skipped),
    failed: listed(summary.failed),
    warnings: summary.warnings,
  };
}

/** Like `mrl replace`. Rejects with a UserError where that exits with 2. */
export async function replaceInFiles(given: ReplaceInFilesOptions): Promise<ReplaceResult> {
  const checked = checkCall("replaceInFiles", REPLACE_CALL_OPTIONS, withoutEmptyTexts(given));
  const { cwd, db, workers, reports, signal, onDiff, paths = [], ...options } = checked;
  const { runReplace } = await import("../replace/run-replace.js");
  const setting = {
    ...toSetting({ cwd, db, workers, reports, signal }),
    onDiff: options.dryRun ? onDiff : undefined,
  };
  return toResult(await runReplace({ ...options, paths }, setting), signal);
}

/** Like `mrl undo`. Rejects with a UserError where that exits with 2. */
export async function undoReplace(given: UndoReplaceOptions = {}): Promise<ReplaceResult> {
  const { cwd, db, workers, reports, signal, ...options } = checkCall(
    "undoReplace",
    UNDO_CALL_OPTIONS,
    given,
  );
  const { runUndo } = await import("../replace/run-undo.js");
  return toResult(await runUndo(options, toSetting({ cwd, db, workers, reports, signal })), signal);
}
