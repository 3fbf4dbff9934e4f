// A Redis at `maxmemory` refuses writes that take room, but still reads, deletes and expires keys. It is
// usually full of results that the coordinator is about to fetch, so both sides wait.

import { setTimeout as sleep } from "node:timers/promises";

const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 2000;

export function isRedisFull(error: unknown): boolean {
  // The error of an aborted transaction has its causes in `previousErrors`.
  const { message = "", previousErrors = [] } = (error ?? {}) as {
    message?: string;
    previousErrors?: unknown[];
  };
  return /\bOOM command not allowed/.test(message) || previousErrors.some(isRedisFull);
}

/** Repeats `write` for as long as Redis is full and `mayWait`. */
export async function retryWhileFull<T>(write: () => Promise<T>, mayWait: () => boolean): Promise<T> {
  for (let pauseMs = FIRST_PAUSE_MS; ; pauseMs = Math.min(2 * pauseMs, LONGEST_PAUSE_MS)) {
    try {
      return await write();
    } catch (error) {
      if (!isRedisFull(error) || !mayWait()) throw error;
    }
    // The pause is random, so that writers which do not fit together do not retry together.
    await sleep(pauseMs * (0.5 + Math.random() / 2));
  }
}
