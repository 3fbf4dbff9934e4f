// No clock of the system stands still while a process is suspended by Ctrl+Z, SIGSTOP or a paused container. So one
// thread ticks all the time, and a long gap between two of its ticks is taken for a suspension.

/** A gap counts as running time up to this length. */
const LONGEST_GAP_MS = 250;
/** For `tickUnlessBusy`: a process that used more than this share of a gap was working, not suspended. */
const BUSY_SHARE = 0.1;

const SUSPENDED_MS = 0;
const LAST_TICK = 1;

/** Unlike `performance.now`, it has the same origin on every thread. */
function monotonicMs(): number {
  const [seconds, nanoseconds] = process.hrtime();
  return seconds * 1000 + nanoseconds / 1e6;
}

function processorMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** The time for which this process has been running. One thread makes it tick, and others can read its `memory`. */
export class AwakeClock {
  readonly memory: SharedArrayBuffer;
  private readonly cells: Float64Array;
  private processorMsAtTick = 0;

  constructor(memory?: SharedArrayBuffer) {
    this.memory = memory ?? new SharedArrayBuffer(2 * Float64Array.BYTES_PER_ELEMENT);
    this.cells = new Float64Array(this.memory);
    if (memory) return;
    this.cells[LAST_TICK] = monotonicMs();
    this.processorMsAtTick = processorMs();
  }

  /** In milliseconds, from an arbitrary origin. */
  now(): number {
    const monotonic = monotonicMs();
    return monotonic - this.suspendedMs(monotonic);
  }

  /** It includes a gap that no tick has closed yet, as any thread may be the first to wake. */
  suspendedMs(monotonic = monotonicMs()): number {
    const withOpenGap = monotonic - (this.cells[LAST_TICK] as number) - LONGEST_GAP_MS;
    return Math.max(this.cells[SUSPENDED_MS] as number, withOpenGap);
  }

  /** Advances the clock from a thread that does no long work. Call it at least ten times a second. */
  tick(): void {
    const monotonic = monotonicMs();
    const suspendedMs = this.suspendedMs(monotonic);
    this.cells[SUSPENDED_MS] = suspendedMs;
    this.cells[LAST_TICK] = monotonic - suspendedMs;
  }

  /** Like `tick`, for a thread whose own work may delay its ticks. Call it also before reading the clock. */
  tickUnlessBusy(): void {
    const awake = monotonicMs() - (this.cells[SUSPENDED_MS] as number);
    const gapMs = awake - (this.cells[LAST_TICK] as number);
    if (gapMs < LONGEST_GAP_MS / 10) return;
    const before = this.processorMsAtTick;
    this.processorMsAtTick = processorMs();
    if (this.processorMsAtTick - before > gapMs * BUSY_SHARE) this.cells[LAST_TICK] = awake;
    else this.tick();
  }
}
