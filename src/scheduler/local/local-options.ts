import os from "node:os";
import { DEFAULT_MEMORY_MB, type SuiteOptions } from "../../options/run-options.js";

export interface LocalOptions {
  workers: number;
  /** How many scripts of the pool may be under way at once. One for each worker, if not given. */
  concurrency: number | undefined;
  /** How many private desktops to start. Without any, the one UI worker uses the user's desktop. */
  desktops: number;
  memoryMb: number;
}

export function localOptions({
  workers,
  concurrency,
  noDesktop,
  desktops,
  memory,
}: SuiteOptions): LocalOptions {
  return {
    workers: workers ?? os.availableParallelism(),
    concurrency,
    desktops: noDesktop ? 0 : (desktops ?? 0),
    memoryMb: memory ?? DEFAULT_MEMORY_MB,
  };
}
