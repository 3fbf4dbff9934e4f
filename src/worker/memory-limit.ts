import { ScriptError } from "../interpreter/script-error.js";
import { lazyRequire } from "../lazy-require.js";

const v8 = lazyRequire<typeof import("node:v8")>("node:v8");
const vm = lazyRequire<typeof import("node:vm")>("node:vm");

const MEBIBYTE = 1024 * 1024;
/** Room for what one command can take between two checks. V8 aborts the process at its own limit. */
const HEADROOM_MB = 1536;

export function heapLimitMb(memoryMb: number): number {
  return memoryMb + HEADROOM_MB;
}

function collectGarbage(): void {
  v8().setFlagsFromString("--expose-gc");
  const collect: () => void = vm().runInNewContext("gc");
  // The second pass sees the buffers that the first one freed in the background.
  collect();
  collect();
}

/** Throws if this thread holds more than `memoryMb`, not counting garbage. */
export function checkMemory(memoryMb: number): void {
  // The main thread's heap cannot be enlarged once Node has started.
  const heapMb = v8().getHeapStatistics().heap_size_limit / MEBIBYTE;
  const limitMb = Math.min(memoryMb, Math.floor(Math.max(heapMb - HEADROOM_MB, heapMb / 2)));
  const isOver = (): boolean => {
    const { used_heap_size: heap, external_memory: buffers } = v8().getHeapStatistics();
    return heap + buffers > limitMb * MEBIBYTE;
  };
  if (!isOver()) return;
  collectGarbage();
  if (isOver())
    throw new ScriptError(`the script uses more than the memory limit of ${limitMb} MiB (see --memory)`);
}
