import path from "node:path";
import type { ReportTargets } from "../reports/index.js";
import { type ScriptReport, scriptReport } from "../reports/json.js";
import { UserError } from "./errors.js";
import { compile, diagnosticsOf } from "./interpreter/analysis/compile.js";
import type { Diagnostic } from "./interpreter/analysis/diagnostics.js";
import { startQueue } from "./queue/start-queue.js";
import {
  type Artifact,
  type Counts,
  type Failure,
  isGreen,
  outputLines,
  relativeFailure,
  type Status,
} from "./results.js";
import {
  CALL_OPTIONS,
  COMPILE_OPTIONS,
  CONFIG_OPTIONS,
  checkOptions,
  SCRIPT_OPTIONS,
} from "./scheduler/option-table.js";
import { DEFAULT_DB, type ScriptOptions, type SuiteOptions, scriptSettings } from "./scheduler/options.js";
import type { RunObserver } from "./scheduler/run-loop.js";
import { runRequest } from "./scheduler/run-suite.js";
import { scriptResults } from "./store/results.js";
import { Store } from "./store/store.js";
import { OutputLog } from "./worker/output-log.js";
import { runHere } from "./worker/run-here.js";

export type { FinishedAttempt } from "./scheduler/run-loop.js";
export type { Artifact, Counts, Diagnostic, Failure, ReportTargets, ScriptOptions, ScriptReport, Status };
export { UserError };

export interface RunSuiteOptions extends SuiteOptions, Pick<RunObserver, "signal" | "onAttempt"> {
  /** `"2/4"`: part 2 of 4 of the suite. */
  shard?: string;
  /** Continue the last unfinished run, with its own options. Those given now win. */
  resume?: boolean;
  /** Run what failed or did not run last time. */
  rerunFailed?: boolean;
  /** `.mrl/results.db` by default. */
  db?: string;
  /** None by default. */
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
  const { reports = {}, signal, onAttempt, desktops } = options;
  // 0 means no private desktops, as leaving it out does.
  const checked = checkOptions(
    { ...CONFIG_OPTIONS, ...CALL_OPTIONS },
    { ...options, desktops: desktops === 0 ? undefined : desktops },
  );
  const { db = DEFAULT_DB, resume, rerunFailed, ...given } = checked;
  const cwd = path.resolve(options.cwd ?? ".");
  const file = path.resolve(cwd, db);
  const targets = Object.entries(reports).map(([format, target]) => [
    format,
    target && path.resolve(cwd, target),
  ]);
  const finished = await runRequest(
    { db: file, defaults: {}, given: { ...given, cwd }, resume, rerunFailed },
    { signal, onAttempt, startQueue, reportTargets: () => Object.fromEntries(targets) },
  );
  if (!finished) return undefined;
  const problems = finished.reports.flatMap(({ problem }) => problem ?? []);
  if (problems.length > 0) throw new UserError(problems.join("\n"));
  const { run, counts } = finished;
  return {
    runId: run.id,
    ok: isGreen(counts),
    counts,
    durationMs: run.durationMs,
    stopReason: run.stopReason,
    scripts: () => storedScripts(file, run.id),
  };
}

function* storedScripts(file: string, runId: number): Generator<ScriptReport> {
  const store = Store.open(file);
  try {
    for (const result of scriptResults(store, runId)) yield scriptReport(store, runId, result);
  } finally {
    store.close();
  }
}

export interface RunScriptOptions extends ScriptOptions {
  /** Runs this text as if it stood in the file. */
  source?: string;
  signal?: AbortSignal;
}

export interface ScriptResult {
  /** `not-run` if the signal stopped it. */
  status: Exclude<Status, "flaky">;
  output: string[];
  failure?: Failure;
  skipReason?: string;
  diagnostics: Diagnostic[];
  artifacts: Artifact[];
}

/** Like `mrl exec`: runs one script on the calling thread, which it leaves to other work every 25 ms. */
export async function runScript(file: string, options: RunScriptOptions = {}): Promise<ScriptResult> {
  const settings = scriptSettings({ ...checkOptions(SCRIPT_OPTIONS, options), cwd: options.cwd });
  const compilation = compile(path.resolve(settings.cwd, file), settings, options.source);
  const diagnostics = diagnosticsOf(compilation).map((each) => relativeFailure(each, settings.cwd));
  const artifacts: Artifact[] = [];
  if (!compilation.script) {
    const failure = diagnostics.find(({ severity }) => severity === "error");
    return { status: "error", output: [], failure, diagnostics, artifacts };
  }
  const log = new OutputLog();
  const sink = {
    print: (line: string) => log.print(line),
    attach: (made: Artifact) => void artifacts.push(made),
  };
  const outcome = await runHere(compilation.script, settings, sink, options.signal);
  return {
    status: outcome.status === "stopped" ? "not-run" : outcome.status,
    output: outputLines(log.text()),
    ...("failure" in outcome && { failure: relativeFailure(outcome.failure, settings.cwd) }),
    ...("reason" in outcome && { skipReason: outcome.reason }),
    diagnostics,
    artifacts,
  };
}

export interface CheckOptions extends Pick<ScriptOptions, "cwd" | "var" | "folder"> {
  /** The source's name in the diagnostics, and where its includes are looked for. `script.mrl` by default. */
  file?: string;
}

/** Like `mrl check`: the errors and warnings of a source, in the order of its lines. */
export function checkSource(source: string, options: CheckOptions = {}): Diagnostic[] {
  const settings = scriptSettings({ ...checkOptions(COMPILE_OPTIONS, options), cwd: options.cwd });
  const compilation = compile(path.resolve(settings.cwd, options.file ?? "script.mrl"), settings, source);
  return diagnosticsOf(compilation).map((each) => relativeFailure(each, settings.cwd));
}
