import {
  type Description,
  type Failure,
  isFailure,
  type Lane,
  outputLines,
  type ResultName,
  type Status,
} from "../src/results/results.js";
import { fileChanges } from "../src/store/file-changes.js";
import { failureOf } from "../src/store/history.js";
import { artifactsOf, attemptsOf, type ScriptResult, scriptResults } from "../src/store/results.js";
import type { Store } from "../src/store/store.js";
import { findVanished } from "../src/store/vanished.js";
import { jsonArray, roundMs } from "./json-pieces.js";
import type { RunSummary } from "./summary.js";
import { type ReportWriter, writeReportFile } from "./write-file.js";

export interface AttemptReport {
  attempt: number;
  status: Status;
  lane: Lane;
  startedAt: string;
  durationMs: number;
  output: string[];
  failure?: Failure;
  machine: string;
  worker: number;
}

/**
 * One entry of `scripts`. The fields that describe an attempt are about the last one, and null if there was
 * none.
 */
export interface ScriptReport extends ResultName, Description {
  status: Status;
  lane: Lane | null;
  startedAt: string | null;
  durationMs: number;
  attempts: number;
  output: string[];
  failure?: Failure;
  artifacts: { name: string; mediaType: string; bytes: number; sha256: string; attempt: number }[];
  tags: string[];
  warnings: string[];
  /** One for each of `warnings`. */
  warningCodes?: string[];
  /** How many checks it carried out. */
  checks?: number;
  /** How often each check ran. */
  checkLines?: { file: string; line: number; times: number }[];
  skipReason?: string;
  machine?: string;
  worker?: number;
  /** The attempts before the last one, oldest first. */
  earlierAttempts: AttemptReport[];
}

function finalResult(
  store: Store,
  runId: number,
  result: ScriptResult,
): Omit<ScriptReport, "earlierAttempts"> {
  const { path, status, attempts, tags, last } = result;
  return {
    path,
    case: result.case,
    setup: result.setup,
    status,
    lane: last?.lane ?? null,
    startedAt: last ? new Date(last.startedAt).toISOString() : null,
    durationMs: roundMs(last?.durationMs ?? 0),
    attempts,
    output: outputLines(last?.output ?? ""),
    failure: isFailure(status) ? failureOf(store, runId, result) : last?.failure,
    artifacts: artifactsOf(store, runId, result.scriptId),
    tags,
    ...result.description,
    warnings: last?.warnings ?? [],
    warningCodes: last?.warningCodes,
    checks: last?.checks,
    checkLines: last?.checkLines?.map(([line, times, file = path]) => ({ file, line, times })),
    skipReason: last?.skipReason,
    machine: last?.machine,
    worker: last?.worker,
  };
}

function* earlierAttempts(store: Store, runId: number, result: ScriptResult): Generator<AttemptReport> {
  if (result.attempts < 2) return;
  for (const attempt of attemptsOf(store, runId, result.scriptId)) {
    const { number, status, lane, failure, machine, worker } = attempt;
    if (number === result.attempts) return;
    const startedAt = new Date(attempt.startedAt).toISOString();
    const [durationMs, output] = [roundMs(attempt.durationMs), outputLines(attempt.output)];
    yield { attempt: number, status, lane, startedAt, durationMs, output, failure, machine, worker };
  }
}

export function scriptReport(store: Store, runId: number, result: ScriptResult): ScriptReport {
  return {
    ...finalResult(store, runId, result),
    earlierAttempts: [...earlierAttempts(store, runId, result)],
  };
}

function* pieces(store: Store, run: RunSummary): Generator<string> {
  const { id, kind, state, verdict, stopReason, counts, files } = run;
  const [startedAt, durationMs] = [new Date(run.startedAt).toISOString(), roundMs(run.durationMs)];
  const summary = {
    id,
    kind,
    state,
    verdict,
    stopReason,
    scope: run.scope,
    rerunOf: run.options.rerunOf,
    combinedRuns: run.options.combinedRuns,
    latestRunOfScripts: run.redRun,
    startedAt,
    durationMs,
    counts,
    fileCounts: files,
    passedWithWarnings: files ? undefined : run.withWarnings,
    passedWithoutChecks: files ? undefined : run.withoutChecks,
    fewerChecks: run.fewerChecks.length > 0 ? run.fewerChecks : undefined,
    vanished: findVanished(store, run, -1)?.names,
  };
  yield `{"version":1,\n"run":${JSON.stringify(summary)},\n"scripts":[`;
  let separator = "\n";
  for (const result of scriptResults(store, id)) {
    // The object is left open, so that only one attempt's output is in memory at a time.
    yield `${separator}${JSON.stringify(finalResult(store, id, result)).slice(0, -1)},"earlierAttempts":`;
    yield* jsonArray(earlierAttempts(store, id, result));
    yield "}";
    separator = ",\n";
  }
  yield "\n]";
  if (files) {
    yield ',\n"files":';
    yield* jsonArray(fileChanges(store, id));
  }
  yield "}\n";
}

export const write: ReportWriter = (store, run, file) => writeReportFile(file, pieces(store, run));
