// The library: what a program gets from `import ... from "mrl-runner"`. `runSuite`, `runScript` and
// `checkSource` are here, and the calls for replacing text are in replace.ts. Each mirrors a command of
// `mrl`, but prints nothing and reads no mrl.config.json. Every export is public, and must keep working.

import path from "node:path";
import type { ReportTargets } from "../../reports/index.js";
import { type ScriptReport, scriptReport } from "../../reports/json.js";
import { compile, diagnosticsOf } from "../interpreter/analysis/compile.js";
import { withGivenNames } from "../interpreter/inputs/given-names.js";
import type { Diagnostic } from "../interpreter/syntax/diagnostics.js";
import { checkOptions, resolveTargets, unknownOptions } from "../options/library-options.js";
import type { Given } from "../options/option.js";
import { type DB_OPTION, DEFAULT_DB, REPORT_OPTIONS } from "../options/output-options.js";
import {
  CALL_OPTIONS,
  COMPILE_OPTIONS,
  CONFIG_OPTIONS,
  SCRIPT_OPTIONS,
  type ScriptOptions,
  type SuiteOptions,
} from "../options/run-options.js";
import { startQueue } from "../queue/start-queue.js";
import {
  type Artifact,
  type Counts,
  type Failure,
  isFailure,
  outputLines,
  type ResultName,
  relativeFailure,
  type Status,
} from "../results/results.js";
import { runInThread } from "../scheduler/run-in-thread.js";
import type { RunObserver } from "../scheduler/run-loop.js";
import { runRequest } from "../scheduler/run-request.js";
import { scriptSettings } from "../scheduler/script-settings.js";
import { scriptResults } from "../store/results.js";
import { Store } from "../store/store.js";
import { UserError } from "../text/errors.js";
import { OutputLog } from "../worker/output-log.js";
import { compileOptionsOf } from "../worker/script-values.js";

export type { FinishedAttempt } from "../scheduler/run-loop.js";
export {
  type ReplaceInFilesOptions,
  type ReplaceResult,
  replaceInFiles,
  type UndoReplaceOptions,
  undoReplace,
} from "./replace.js";
export type { Artifact, Counts, Diagnostic, Failure, ReportTargets, ScriptOptions, ScriptReport, Status };
export { UserError };

/** An unknown option is only a warning, because released programs that pass one must keep working. */
function warnOfUnknownOptions(caller: string, given: object, known: readonly string[]): void {
  for (const message of unknownOptions(caller, given, known))
    process.emitWarning(message, { code: "MRL_UNKNOWN_OPTION" });
}

export interface RunSuiteOptions
  extends SuiteOptions,
    Omit<Given<typeof CALL_OPTIONS & typeof DB_OPTION>, "shard">,
    Pick<RunObserver, "signal" | "onAttempt"> {
  /** `"2/4"`: part 2 of 4 of the suite. */
  shard?: string;
  /** The reports to write. None by default. */
  reports?: ReportTargets;
}

export interface SuiteResult {
  runId: number;
  /** Whether every script passed, was flaky or was skipped. */
  ok: boolean;
  counts: Counts;
  durationMs: number;
  stopReason: string | undefined;
  /** Reads the scripts from the database one at a time, in the form of the JSON report. */
  scripts(): Generator<ScriptReport>;
}

/** Like `mrl run`, but silent and without mrl.config.json. Rejects with a UserError where that exits with 2. */
export function runSuite(options: RunSuiteOptions & { rerunFailed?: false }): Promise<SuiteResult>;
/** With `rerunFailed` there is no run, and so no result, if nothing had failed. */
export function runSuite(options: RunSuiteOptions): Promise<SuiteResult | undefined>;
export async function runSuite(options: RunSuiteOptions): Promise<SuiteResult | undefined> {
  const { reports, signal, onAttempt, desktops } = options;
  const table = { ...CONFIG_OPTIONS, ...CALL_OPTIONS };
  const names = Object.keys(table).filter((name) => !(name in REPORT_OPTIONS));
  warnOfUnknownOptions("runSuite", options, [...names, "cwd", "reports", "signal", "onAttempt"]);
  // 0 means no private desktops, as leaving it out does.
  const checked = checkOptions(table, { ...options, desktops: desktops === 0 ? undefined : desktops });
  const { db = DEFAULT_DB, resume, rerunFailed, ...given } = checked;
  const cwd = path.resolve(options.cwd ?? ".");
  const file = path.resolve(cwd, db);
  const finished = await runRequest(
    { db: file, defaults: {}, given: { ...given, cwd }, resume, rerunFailed },
    { signal, onAttempt, startQueue, reportTargets: () => resolveTargets(cwd, reports) },
  );
  if (!finished) return undefined;
  const problems = finished.reports
    .flatMap(({ problem }) => problem ?? [])
    .concat(finished.afterProblem ?? []);
  if (problems.length > 0) throw new UserError(problems.join("\n"));
  const { run, counts } = finished;
  return {
    runId: run.id,
    ok: finished.isGreen,
    counts,
    durationMs: run.durationMs,
    stopReason: run.stopReason,
    scripts: () => storedScripts(file, run.id),
  };
}

function* storedScripts(file: string, runId: number): Generator<ScriptReport> {
  const store = Store.open(file, { readOnly: true });
  try {
    for (const result of scriptResults(store, runId)) yield scriptReport(store, runId, result);
  } finally {
    store.close();
  }
}

export interface RunScriptOptions extends ScriptOptions {
  /** Runs this text as if it stood in the file. */
  source?: string;
  /** Only the cases with such a name; `*` and `?` are wildcards. */
  case?: string[];
  signal?: AbortSignal;
}

/** How a script, a case or a set-up ended. */
export interface ScriptOutcome {
  /** `not-run` if the signal stopped the script. */
  status: Exclude<Status, "flaky">;
  failure?: Failure;
  skipReason?: string;
}

/** @deprecated The earlier name of `ScriptOutcome`. A verdict is that of a whole run. */
export type Verdict = ScriptOutcome;

/** For a script with cases or set-ups, the status is that of the first of them which is not green. */
export interface ScriptResult extends ScriptOutcome {
  output: string[];
  /** The compiler's errors and warnings, and then the warnings that came up while the script ran. */
  diagnostics: Diagnostic[];
  artifacts: Artifact[];
  /** Only for a script with cases or set-ups: how each of them ended. */
  results?: (ResultName & ScriptOutcome)[];
}

/** Like `mrl exec`: runs one script on the calling thread, yielding to the event loop every 25 ms. */
export async function runScript(file: string, options: RunScriptOptions = {}): Promise<ScriptResult> {
  const table = { ...SCRIPT_OPTIONS, trace: CONFIG_OPTIONS.trace, case: CALL_OPTIONS.case };
  warnOfUnknownOptions("runScript", options, [...Object.keys(table), "cwd", "source", "signal"]);
  const checked = checkOptions(table, options);
  const settings = scriptSettings({ ...checked, cwd: options.cwd });
  const relative = <T extends Failure>(failure: T): T => relativeFailure(failure, settings.cwd);
  const log = new OutputLog();
  const diagnostics: Diagnostic[] = [];
  const artifacts: Artifact[] = [];
  const ended: [ResultName, ScriptOutcome][] = [];
  const { source, signal } = options;
  await runInThread(
    path.resolve(settings.cwd, file),
    settings,
    { source, signal, case: checked.case },
    {
      print: (line) => log.print(line),
      attach: (artifact) => void artifacts.push(artifact),
      onDiagnostics: (found) => void diagnostics.push(...found.map(relative)),
      onResult(name, outcome) {
        for (const warning of outcome.warnings ?? [])
          diagnostics.push({ severity: "warning", ...relative(warning) });
        const shown: ScriptOutcome = {
          status: outcome.status === "stopped" ? "not-run" : outcome.status,
          ...("failure" in outcome && { failure: relative(outcome.failure) }),
          ...("reason" in outcome && { skipReason: outcome.reason }),
        };
        ended.push([name, shown]);
      },
    },
  );
  const all = ended.map(([, outcome]) => outcome);
  const own = ended.flatMap(([name, outcome]) => (name.setup ? [] : outcome));
  const overall =
    all.find(({ status }) => isFailure(status)) ??
    all.find(({ status }) => status === "not-run") ??
    own.find(({ status }) => status === "passed") ??
    own[0];
  const hasParts = ended.some(([name]) => name.setup || name.case !== undefined);
  return {
    ...(overall ?? { status: "error", failure: diagnostics.find(({ severity }) => severity === "error") }),
    output: outputLines(log.text()),
    diagnostics,
    artifacts,
    ...(hasParts && { results: ended.map(([name, each]) => ({ ...name, ...each })) }),
  };
}

export interface CheckOptions extends Pick<ScriptOptions, "cwd" | "var" | "secret" | "folder"> {
  /** The source's name in the diagnostics, and where its includes are looked for. `script.mrl` by default. */
  file?: string;
}

/** Like `mrl check`: the errors and warnings of a source, in the order of its lines. */
export function checkSource(source: string, options: CheckOptions = {}): Diagnostic[] {
  warnOfUnknownOptions("checkSource", options, [...Object.keys(COMPILE_OPTIONS), "cwd", "file"]);
  const settings = scriptSettings({ ...checkOptions(COMPILE_OPTIONS, options), cwd: options.cwd });
  const file = path.resolve(settings.cwd, options.file ?? "script.mrl");
  const compilation = compile(file, withGivenNames(compileOptionsOf(settings)), source);
  return diagnosticsOf(compilation).map((each) => relativeFailure(each, settings.cwd));
}
