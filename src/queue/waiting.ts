import { setTimeout as sleep } from "node:timers/promises";

const LOOK_MS = 15;

/** Resolves with whether the condition came true in time. */
export async function until(isMet: () => boolean, limitMs = Number.POSITIVE_INFINITY): Promise<boolean> {
  const deadline = performance.now() + limitMs;
  while (!isMet()) {
    if (performance.now() >= deadline) return false;
    await sleep(LOOK_MS);
  }
  return true;
}

/**
 * Waits for `work`, but only while there is hope: commands wait for ever for a Redis that is gone.
 * Resolves with undefined if it gave up.
 */
export async function whileHoping<T>(work: Promise<T>, hasHope: () => boolean): Promise<T | undefined> {
  let timer: NodeJS.Timeout | undefined;
  const despair = new Promise<undefined>((resolve) => {
    timer = setInterval(() => hasHope() || resolve(undefined), LOOK_MS);
  });
  return Promise.race([work, despair]).finally(() => clearInterval(timer));
}
