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
 * Waits for `work`, but only while `isWorthWaiting`: commands wait for ever for a Redis that is gone.
 * Resolves with undefined if it gave up.
 */
export async function waitWhile<T>(work: Promise<T>, isWorthWaiting: () => boolean): Promise<T | undefined> {
  let timer: NodeJS.Timeout | undefined;
  const givenUp = new Promise<undefined>((resolve) => {
    timer = setInterval(() => isWorthWaiting() || resolve(undefined), LOOK_MS);
  });
  return Promise.race([work, givenUp]).finally(() => clearInterval(timer));
}
