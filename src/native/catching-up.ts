import type { TopWindow } from "./desktop.js";
import { DesktopFailure } from "./desktop-failure.js";

/** Input passes through the system and the window manager before the program can even see it. */
const INPUT_TRAVEL_MS = 30;

/**
 * Waits for the window's program. False if the window has closed or is hung, which the next command will
 * report.
 */
export async function hasCaughtUp(window: TopWindow): Promise<boolean> {
  try {
    await window.catchUp();
    return true;
  } catch (error) {
    if (error instanceof DesktopFailure) return false;
    throw error;
  }
}

/** Waits until the window's program has dealt with the input that was just sent. */
export async function waitAfterInput(
  window: TopWindow,
  sleep: (milliseconds: number) => Promise<void>,
): Promise<void> {
  // It waits twice, as handling input often only queues the real work.
  for (let round = 0; round < 2; round++) {
    await sleep(INPUT_TRAVEL_MS);
    if (!(await hasCaughtUp(window))) return;
  }
}
