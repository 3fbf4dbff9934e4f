// A worker process takes as long to start as a large suite takes to find, so the two can overlap.

import type { SuiteOptions } from "../../options/run-options.js";
import { localOptions } from "./local-options.js";
import { MAX_PIPES, type ProcessOptions, SupervisedProcess } from "./supervised-process.js";

const waiting = new Set<SupervisedProcess>();

/** Has a process waiting for `takeEarlyProcess` while `work` runs, and then ends it unless it was taken. */
export async function withEarlyProcess<T>(options: SuiteOptions, work: () => Promise<T>): Promise<T> {
  if (options.queue !== undefined || waiting.size > 0) return work();
  const { workers, desktops, memoryMb } = localOptions(options);
  const pipes = Math.min(workers + Math.max(1, desktops), MAX_PIPES);
  const discard = async (): Promise<void> => {
    if (waiting.delete(early)) await early.close();
  };
  // The executor's own process will fail in the same way, and then somebody listens.
  const early = new SupervisedProcess(
    { workers, pipes, memoryMb },
    { onCrash: discard, onCannotStartThread: discard },
  );
  waiting.add(early);
  try {
    return await work();
  } finally {
    await discard();
  }
}

export function takeEarlyProcess({
  workers,
  pipes,
  memoryMb,
}: ProcessOptions): SupervisedProcess | undefined {
  const fitting = [...waiting].find(
    ({ options }) => options.workers >= workers && options.pipes >= pipes && options.memoryMb === memoryMb,
  );
  if (fitting) waiting.delete(fitting);
  return fitting;
}
