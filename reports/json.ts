import { type Failure, type Lane, outputLines, type Status } from "../src/results.js";
import { artifactsOf, countResults, type ScriptResult, scriptResults } from "../src/store/results.js";
import type { Run } from "../src/store/runs.js";
import type { Store } from "../src/store/store.js";
import type { ReportWriter } from "./index.js";
import { writeReportFile } from "./write-file.js";

/** One entry of `scripts`. What describes an attempt is about the last one, and null if there was none. */
export interface ScriptReport {
  path: string;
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
  skipReason?: string;
  machine?: string;
  worker?: number;
}

const roundMs = (milliseconds: number): number => Math.round(milliseconds * 100) / 100;

export function scriptReport(store: Store, runId: number, result: ScriptResult): ScriptReport {
  const { path, status, attempts, tags, last } = result;
  return {
    path,
    status,
    lane: last?.lane ?? null,
    startedAt: last ? new Date(last.startedAt).toISOString() : null,
    durationMs: roundMs(last?.durationMs ?? 0),
    attempts,
    output: outputLines(last?.output ?? ""),
    failure: last?.failure,
    artifacts: artifactsOf(store, runId, result.scriptId),
    tags,
    warnings: last?.warnings ?? [],
    skipReason: last?.skipReason,
    machine: last?.machine,
    worker: last?.worker,
  };
}

function* pieces(store: Store, run: Run): Generator<string> {
  const { id, kind, state, stopReason } = run;
  const startedAt = new Date(run.startedAt).toISOString();
  const counts = countResults(store, id);
  const summary = { id, kind, state, stopReason, startedAt, durationMs: roundMs(run.durationMs), counts };
  yield `{"version":1,\n"run":${JSON.stringify(summary)},\n"scripts":[`;
  let separator = "\n";
  for (const result of scriptResults(store, id)) {
    yield separator + JSON.stringify(scriptReport(store, id, result));
    separator = ",\n";
  }
  yield "\n]}\n";
}

export const write: ReportWriter = (store, run, target) => writeReportFile(target, pieces(store, run));
