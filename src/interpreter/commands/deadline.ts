// A command's own time limit. It is read from the script's clock, which leaves out the time in which the script
// could not run.

import type { Machine } from "../runtime/machine.js";

const LONGEST_TIMER_MS = 60_000;

export class Deadline {
  private end = 0;

  constructor(
    private readonly machine: Machine,
    private readonly seconds: number,
  ) {
    this.restart();
  }

  get millisecondsLeft(): number {
    return this.end - this.machine.clock();
  }

  restart(): void {
    this.end = this.machine.clock() + this.seconds * 1000;
  }

  /** Waits for `work` as `Machine.until` does, and gives false if the time is over first. */
  async isMetBy(work: Promise<unknown>): Promise<boolean> {
    let timer: NodeJS.Timeout | undefined;
    let isSettled = false;
    const isMet = new Promise<boolean>((resolve, reject) => {
      const wait = (): void => {
        // The immediate lets in what has arrived while this thread was kept waiting.
        timer = setTimeout(
          () => setImmediate(look),
          Math.max(1, Math.min(Math.ceil(this.millisecondsLeft), LONGEST_TIMER_MS)),
        );
      };
      const look = (): void => {
        if (this.millisecondsLeft <= 0) resolve(false);
        else if (!isSettled) wait();
      };
      wait();
      work.then(() => resolve(true), reject);
    });
    try {
      return await this.machine.until(isMet);
    } finally {
      isSettled = true;
      clearTimeout(timer);
    }
  }
}
