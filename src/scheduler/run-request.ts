// A call of `mrl run` or `runSuite`: finds out what is to run, has run-suite.ts run it, and sees to what follows.

import path from "node:path";
import { readRun } from "../../reports/index.js";
import { guardReports, removeStaleReports } from "../../reports/overwrite-guard.js";
import { WHY_FAILURES_STAY } from "../../reports/summary.js";
import { override } from "../options/run-options.js";
import { isGreen, type ResultName } from "../results/results.js";
import { chainOf } from "../store/combined-run.js";
import { listRuns } from "../store/runs.js";
import { type OpenOptions, type Store, withStore } from "../store/store.js";
import { isDiskError } from "../store/store-error.js";
import { describeError, UserError } from "../text/errors.js";
import type { AfterVariables } from "./after-script.js";
import { type Caller, type FinishedRun, runWork } from "./run-suite.js";
import { folderOf, type Notify, type RunOptions, selectWork, type Work, withSeed } from "./work.js";

export interface RunRequest {
  db: string;
  /** Options from the config file and the environment. A resumed or repeated run's own options override them. */
  defaults: RunOptions;
  /** The options of the call itself. */
  given: RunOptions;
  resume?: boolean | undefined;
  rerunFailed?: boolean | undefined;
}

export interface FinishedRequest extends FinishedRun {
  /** Whether the run is green. With --combine, whether the whole suite is. */
  isGreen: boolean;
  /** Why the script of --after did not pass. */
  afterProblem?: string | undefined;
}

/** Calls `use` with the work of a request, or gives undefined if there is none. */
type WithWork = <T>(use: (store: Store, work: Work) => Promise<T>) => Promise<T | undefined>;

/** Carries out a request. Gives undefined if it asks to rerun failures, and there are none. */
export function runRequest(request: RunRequest, caller: Caller): Promise<FinishedRequest | undefined> {
  const options = optionsOf(request);
  const notify: Notify = (text) => caller.onNotice?.(text);
  return runAndFollowUp(options, caller, async (use) => {
    if (request.resume || request.rerunFailed) {
      return withStoredWork(request, options, {}, notify, async (store, work) => {
        await guardInputs(request.db, work, caller);
        return use(store, work);
      });
    }
    return withNewWork(request.db, await selectWork(options, notify), caller, use);
  });
}

/** Runs work that is already selected, for a round of --watch. */
export function runSelected(db: string, work: Work, caller: Caller): Promise<FinishedRequest | undefined> {
  return runAndFollowUp(work.options, caller, (use) => withNewWork(db, work, caller, use));
}

/** The scripts and cases that the request would run. Nothing is written. */
export async function listRequest(request: RunRequest, notify: Notify): Promise<readonly ResultName[]> {
  const options = optionsOf(request);
  const work =
    request.resume || request.rerunFailed
      ? await withStoredWork(request, options, { readOnly: true }, notify, async (_store, found) => found)
      : await selectWork(options, notify);
  if (!work) return [];
  if (!work.inputs.isRead) await work.inputs.read(work.names);
  return work.inputs.expand(work.names);
}

function optionsOf({ defaults, given, resume, rerunFailed }: RunRequest): RunOptions {
  if (resume && rerunFailed) throw new UserError("give only one of --resume, --rerun-failed and --watch");
  if (given.shard && rerunFailed)
    throw new UserError("--shard splits a whole suite, so it goes with neither --rerun-failed nor --watch");
  if (given.durations !== undefined && !given.shard)
    throw new UserError("--durations balances shards, so it needs --shard");
  if (given.combine && !rerunFailed) throw new UserError("--combine needs --rerun-failed");
  if (given.repeat && given.retries)
    throw new UserError("--repeat looks for a failure, so it does not go with --retries");
  return withSeed(override(defaults, given));
}

/**
 * Opens the store only once the work is known to be sound, so that a refused call leaves no database behind.
 */
async function withNewWork<T>(
  db: string,
  work: Work,
  caller: Caller,
  use: (store: Store, work: Work) => Promise<T>,
): Promise<T> {
  await guardInputs(db, work, caller);
  return withStore(db, { create: true }, (store) => use(store, work));
}

async function guardInputs(database: string, { names, options }: Work, caller: Caller): Promise<void> {
  const { warnings } = await guardReports(caller.reportTargets(options), {
    cwd: folderOf(options),
    database,
    named: options.paths,
    files: async () => (await import("./suite-files.js")).suiteFiles(names, options),
  });
  for (const warning of warnings) caller.onNotice?.(`Warning: ${warning}.`);
}

/** For --rerun-failed and --resume, whose work comes from earlier runs. */
async function withStoredWork<T>(
  { db, given, rerunFailed }: RunRequest,
  options: RunOptions,
  access: OpenOptions,
  notify: Notify,
  use: (store: Store, work: Work) => Promise<T>,
): Promise<T | undefined> {
  if (rerunFailed) {
    const { workToRerun } = await import("./rerun.js");
    return withStore(db, access, async (store) => {
      const work = await workToRerun(store, options, withSeed(given), notify);
      // This throws, before anything runs, if the first run of the chain has been pruned.
      if (work?.options.combine) chainOf(store, { id: work.options.rerunOf ?? 0, options: {} });
      if (!work && options.combine && !given.paths && !access.readOnly) await refuseUnlessGreen(store);
      return work && use(store, work);
    });
  }
  const { workToResume } = await import("./resume.js");
  const selected = given.paths && (await selectWork(options, notify));
  return withStore(db, { create: selected !== undefined && !access.readOnly, ...access }, async (store) =>
    use(store, await workToResume(store, { options, given: withSeed(given), selected }, notify)),
  );
}

/** With nothing to run again, the whole suite may still have failures: those that were left out, or deleted since. */
async function refuseUnlessGreen(store: Store): Promise<void> {
  const last = listRuns(store, { kind: "scripts" }).find(({ state }) => state !== "running");
  if (!last) return;
  await readRun(store, { id: last.id, combine: true }, ({ verdict, headline }) => {
    if (verdict !== "passed")
      throw new UserError(
        `nothing is to run again, but the whole suite is not green: ${headline}. ${WHY_FAILURES_STAY}`,
      );
  });
}

async function runAndFollowUp(
  ofCall: RunOptions,
  caller: Caller,
  withWork: WithWork,
): Promise<FinishedRequest | undefined> {
  const startedAt = Date.now();
  const notify: Notify = (text) => caller.onNotice?.(text);
  const removeStale = (targets: ReturnType<Caller["reportTargets"]>): void => {
    for (const file of removeStaleReports(targets, startedAt))
      notify(`Removed ${file}, an earlier run's report, which this run cannot replace.`);
  };
  // A resumed run brings its own options.
  let options = ofCall;
  let variables: AfterVariables | undefined;
  const runAfter = async (told: AfterVariables): Promise<string | undefined> =>
    options.after && (await import("./after-script.js")).runAfterScript(options.after, options, told, notify);

  let finished: FinishedRequest | undefined;
  let isAfterSound = true;
  try {
    finished = await withWork(async (store, work) => {
      options = work.options;
      if (options.after) {
        isAfterSound = false;
        (await import("./after-script.js")).checkAfterScript(options.after, options);
        isAfterSound = true;
      }
      if (typeof options.shuffle === "number")
        notify(`Shuffled; --shuffle ${options.shuffle} gives this order again.`);
      const ended = await runWork(store, work, caller);
      const targets = caller.reportTargets(options);
      for (const { format, problem } of ended.reports)
        if (problem) removeStale({ [format]: targets[format] });
      if (options.after) variables = await afterVariables(store, ended);
      return {
        ...ended,
        isGreen: options.combine ? await isCombinedGreen(store, ended, notify) : isGreen(ended.counts),
      };
    });
  } catch (error) {
    if (isDiskError(error)) removeStale(caller.reportTargets(options));
    // The --after script is also told of a run that could not start. The first error is the one to report.
    const told = {
      VERDICT: "error",
      SUMMARY: `ERROR: ${describeError(error)}`,
      NEW_FAILURES: "0",
      REPORT: "",
    };
    const problem = isAfterSound && (await runAfter(told).catch(describeError));
    if (problem) notify(`Warning: ${problem}.`);
    throw error;
  }
  return finished && variables ? { ...finished, afterProblem: await runAfter(variables) } : finished;
}

function isCombinedGreen(store: Store, { run }: FinishedRun, notify: Notify): Promise<boolean> {
  return readRun(store, { id: run.id }, ({ verdict, headline, options }) => {
    notify(`The whole suite, with its reruns: ${verdict.toUpperCase()}  ${headline}`);
    if (options.keptFailures) notify(WHY_FAILURES_STAY);
    return verdict === "passed";
  });
}

async function afterVariables(store: Store, { run, reports }: FinishedRun): Promise<AfterVariables> {
  const { shortSummary } = await import("../../reports/short-summary.js");
  const page = reports.find(({ format }) => format === "html");
  return readRun(store, { id: run.id }, (summary) => {
    const { text, newFailures } = shortSummary(store, summary);
    const file = page && "file" in page ? path.resolve(page.file) : "";
    return { VERDICT: summary.verdict, SUMMARY: text, NEW_FAILURES: String(newFailures), REPORT: file };
  });
}
