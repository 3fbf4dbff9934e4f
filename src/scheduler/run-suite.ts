import os from "node:os";
import { pendingScripts } from "../store/run-scripts.js";
import { disownRun, getRun, type Run } from "../store/runs.js";
import type { Store } from "../store/store.js";
import type { Executor, ExecutorListener } from "./executor.js";
import { LocalExecutor } from "./local/local-executor.js";
import { DEFAULT_MEMORY_MB, type SuiteOptions } from "./options.js";
import { resumeRun, startRun } from "./plan.js";
import { RunLoop, type RunObserver } from "./run-loop.js";

/** A new run of these scripts, or the rest of a stored one. */
export type Work = { scripts: readonly string[] } | { resume: Run };

async function startExecutor(
  store: Store,
  work: Work,
  options: SuiteOptions,
  observer: RunObserver,
  listener: ExecutorListener,
): Promise<Executor> {
  if (options.queue !== undefined) {
    const { QueueExecutor } = await import("../queue/coordinator/queue-executor.js");
    const [scripts, cwd] =
      "scripts" in work
        ? [work.scripts, options.cwd]
        : [pendingScripts(store, work.resume.id).map(({ path }) => path), work.resume.cwd];
    const queueWork = { scripts, options: { ...options, cwd }, database: store.file };
    return QueueExecutor.start(queueWork, listener, observer);
  }
  const scripts = "scripts" in work ? work.scripts.length : Number.POSITIVE_INFINITY;
  return LocalExecutor.start(
    {
      workers: Math.max(1, Math.min(options.workers ?? os.availableParallelism(), scripts)),
      desktops: options.noDesktop ? 0 : (options.desktops ?? 0),
      memoryMb: options.memory ?? DEFAULT_MEMORY_MB,
    },
    listener,
  );
}

/** Runs `work` and stores its results. The caller writes the reports and then calls `releaseRun`. */
export async function runWork(
  store: Store,
  work: Work,
  options: SuiteOptions,
  observer: RunObserver,
): Promise<Run> {
  // The executor comes first: its threads start while the plan is stored, and if it fails there is no run.
  let loop: RunLoop | undefined;
  const executor = await startExecutor(store, work, options, observer, {
    onArtifact: (job, artifact) => loop?.listener.onArtifact(job, artifact),
    onEnd: (job, end) => loop?.listener.onEnd(job, end),
    onRoom: () => loop?.listener.onRoom(),
    onBroken: (error) => loop?.listener.onBroken(error),
  });
  let run: Run | undefined;
  try {
    run =
      "scripts" in work ? startRun(store, work.scripts, options) : resumeRun(store, work.resume.id, options);
    await observer.onStart?.(store, run);
    loop = new RunLoop(store, run, options, executor, observer);
    await loop.conduct();
    return getRun(store, run.id);
  } catch (error) {
    if (run) disownRun(store, run.id);
    throw error;
  } finally {
    await executor.close();
  }
}
