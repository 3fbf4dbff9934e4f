// A worker process takes as long to start as a large suite takes to find, so the two can overlap.

import { MAX_PIPES, type ProcessOptions, SupervisedProcess } from "./supervised-process.js";

interface EarlyOptions extends Omit<ProcessOptions, "pipes"> {
  desktops: number;
}

const waiting = new Set<SupervisedProcess>();

/** Starts a process for `takeEarlyProcess`. The function that it returns ends it, unless it was taken. */
export function startProcessEarly({ workers, desktops, memoryMb }: EarlyOptions): () => Promise<void> {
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
  return discard;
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
