// A script that waits must still notice its time limit and the stop of the run, so it checks them now and then. All
// scripts of a thread use one timer for that: with a timer each, a hundred scripts would wake the thread all the time.

const CHECK_EVERY_MS = 20;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

const checks = new Set<() => void>();
let timer: NodeJS.Timeout | undefined;

function runChecks(): void {
  for (const check of checks) check();
}

/** Settles as `work` does, unless `check` throws first. The work itself is not stopped. */
export function waitChecking<T>(work: Promise<T>, check: () => void): Promise<T> {
  return new Promise<T>((resolve, reject) => {
    const checkOrReject = (): void => {
      try {
        check();
      } catch (error) {
        stop();
        reject(error);
      }
    };
    const stop = (): void => {
      checks.delete(checkOrReject);
      if (checks.size > 0) return;
      clearInterval(timer);
      timer = undefined;
    };
    checks.add(checkOrReject);
    timer ??= setInterval(runChecks, CHECK_EVERY_MS);
    work.then(resolve, reject).then(stop);
  });
}

/** Waits for at least this long, and calls `check` meanwhile and at the end. It ends early if that throws. */
export async function sleepChecking(milliseconds: number, check: () => void): Promise<void> {
  const end = performance.now() + milliseconds;
  let alarm: NodeJS.Timeout | undefined;
  try {
    // A timer may fire a little early.
    for (let left = milliseconds; left > 0; left = end - performance.now()) {
      const woken = new Promise((wake) => {
        alarm = setTimeout(wake, Math.min(Math.ceil(left), LONGEST_TIMER_MS));
      });
      await waitChecking(woken, check);
      check();
    }
  } finally {
    clearTimeout(alarm);
  }
}
