import type { Caller } from "../scheduler/run-suite.js";

/** Loads the queue, with its packages, only for a run that uses it. */
export const startQueue: Caller["startQueue"] = async (work, listener, observer) => {
  const { QueueExecutor } = await import("./coordinator/queue-executor.js");
  return QueueExecutor.start(work, listener, observer);
};
