import { setTimeout as sleep } from "node:timers/promises";

/** Does the waiting for a desktop back end, in a way that cancelling the script can cut short. */
export class Waiter {
  checkInterrupt: () => void = () => {};

  /** Polls, and tells whether the condition came true in time. */
  async until(condition: () => boolean | Promise<boolean>, limitMs: number): Promise<boolean> {
    const deadline = performance.now() + limitMs;
    for (let pause = 1; !(await condition()); pause = Math.min(pause * 2, 20)) {
      if (performance.now() >= deadline) return false;
      this.checkInterrupt();
      await sleep(pause);
    }
    return true;
  }
}
