// The scheduler runs a suite of scripts. This file takes a run from its start to its reports; the command line
// and the library both reach it through run-request.ts.
//
// 1. The `Work` says what is to run: from discover.ts for a new run, or from resume.ts, rerun.ts or watch.ts.
// 2. `RunJobs` makes a job of each script or case, with the inputs that suite-inputs.ts reads from headers.
// 3. The `Dispatcher` decides which job is next, and what its end means.
// 4. An `Executor` runs the jobs: local/ on this machine, wrapped by setups/, or the queue on others.
// 5. The `RunLoop` connects these with the store and the clock.

import fs from "node:fs";
import type { ReportTargets } from "../../reports/index.js";
import type { SuiteOptions } from "../options/run-options.js";
import type { Counts } from "../results/results.js";
import { ownRun, type WrittenReports } from "../runs/own-run.js";
import { countResults } from "../store/results.js";
import { addScriptsToRun } from "../store/run-scripts.js";
import { createRun, getRun, type Run, reopenRun } from "../store/runs.js";
import type { Store } from "../store/store.js";
import { UserError } from "../text/errors.js";
import { hideSecrets } from "../text/secrets.js";
import type { Executor, ExecutorListener } from "./executor.js";
import { settleKilledRun } from "./killed-run.js";
import { LocalExecutor } from "./local/local-executor.js";
import { localOptions } from "./local/local-options.js";
import { RunLoop, type RunObserver } from "./run-loop.js";
import { sealedVariables, withoutCredentials } from "./script-settings.js";
import { withSetups } from "./setups/setup-executor.js";
import { folderOf, type RunOptions, type Work } from "./work.js";

/** What differs between the command line and the library. */
export interface Caller extends RunObserver {
  reportTargets(options: RunOptions): ReportTargets;
  /** Starts the queue's executor. The caller supplies this, as the scheduler must not import the queue. */
  startQueue(
    work: { scripts: readonly string[]; options: SuiteOptions; database: string },
    listener: ExecutorListener,
    observer: RunObserver,
  ): Promise<Executor>;
  /** The run is in the store, and no script has started yet. */
  onStart?(store: Store, run: Run, reports: ReportTargets): Promise<void>;
  /** The run has ended, and its reports come next. */
  onEnd?(store: Store, run: Run, counts: Counts): Promise<void>;
}

export interface FinishedRun {
  run: Run;
  counts: Counts;
  reports: WrittenReports;
}

export async function runWork(store: Store, work: Work, caller: Caller): Promise<FinishedRun> {
  const { options } = work;
  const targets = caller.reportTargets(options);
  const oldTearDowns = await settleKilledRun(store, work.resumes, caller);
  const showSecrets = hideSecrets(options.secret ?? []);
  let executor: Executor | undefined;
  let closing: Promise<void> | undefined;
  let loop: RunLoop | undefined;
  try {
    // The executor comes first: its threads start while the scripts are stored, and if it fails there is no run.
    const started = await startExecutor(store, work, caller, {
      onArtifact: (job, artifact) => loop?.listener.onArtifact(job, artifact),
      onEnd: (job, end) => loop?.listener.onEnd(job, end),
      onRestart: (job) => loop?.listener.onRestart?.(job),
      onSetupEnd: (end) => loop?.listener.onSetupEnd?.(end),
      onNotice: (text) => caller.onNotice?.(text),
      onRoom: () => loop?.listener.onRoom(),
      onBroken: (error) => loop?.listener.onBroken(error),
    });
    executor = started;
    const { run, result, reports } = await ownRun(store, {
      start: () => enterRun(store, work),
      async work(run) {
        await caller.onStart?.(store, run, targets);
        loop = new RunLoop(store, run, work, started, caller);
        await loop.run(oldTearDowns);
        // Closing a queue is awaited, as it may still give notices. Local processes can end while reports are
        // written.
        closing = started.close();
        if (options.queue === undefined) closing.catch(() => {});
        else await closing;
        if (!fs.existsSync(store.file))
          caller.onNotice?.(
            `Warning: the database ${store.file} was deleted during the run. Only the reports have its results.`,
          );
        return countResults(store, run.id);
      },
      onEnd: (run, counts) => caller.onEnd?.(store, run, counts),
      reports: targets,
    });
    return { run, counts: result, reports };
  } finally {
    await (closing ?? executor?.close());
    showSecrets();
  }
}

function startExecutor(
  store: Store,
  work: Work,
  caller: Caller,
  listener: ExecutorListener,
): Promise<Executor> {
  const { names, options, inputs } = work;
  if (options.queue !== undefined) {
    const scripts = [...new Set([...names.map(({ path }) => path), ...inputs.setupPathsOf(names)])];
    return caller.startQueue({ scripts, options, database: store.file }, listener, caller);
  }
  const local = localOptions(options);
  local.workers = Math.max(1, Math.min(local.workers, names.length));
  return withSetups(listener, (inner) => LocalExecutor.start(local, inner));
}

/** Creates or reopens the stored run. Call it inside `store.write`. */
export function enterRun(store: Store, { names, options, resumes }: Omit<Work, "inputs">): number {
  const { cwd: _, queue, ...rest } = options;
  const stored = {
    ...rest,
    var: rest.var && sealedVariables(rest),
    queue: queue && withoutCredentials(queue),
  };
  if (resumes) {
    const { id } = resumes;
    if (getRun(store, id).isOwned) throw new UserError(`another process has just resumed run ${id}`);
    reopenRun(store, id, stored);
    return id;
  }
  const id = createRun(store, "scripts", folderOf(options), stored);
  addScriptsToRun(store, id, names);
  return id;
}
