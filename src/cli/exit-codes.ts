export const EXIT = {
  /** All scripts passed, were flaky or were skipped. */
  green: 0,
  /** A script failed, had an error, timed out or did not run. */
  red: 1,
  /** A wrong call, no script found, or the store or a report could not be written. */
  trouble: 2,
} as const;

export const SIGNAL_EXIT = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143, SIGBREAK: 149 } as const;
