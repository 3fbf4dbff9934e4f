import os from "node:os";
import { DEFAULT_MEMORY_MB, type SuiteOptions } from "../../options/run-options.js";

export interface LocalOptions {
  workers: number;
  /** How many private desktops to start. Without any, the one UI worker uses the user's desktop. */
  desktops: number;
  memoryMb: number;
}

export function localOptions({ workers, noDesktop, desktops, memory }: SuiteOptions): LocalOptions {
  return {
    workers: workers ?? os.availableParallelism(),
    desktops: noDesktop ? 0 : (desktops ?? 0),
    memoryMb: memory ?? DEFAULT_MEMORY_MB,
  };
}
