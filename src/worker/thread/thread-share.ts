// With --concurrency, several scripts take turns on one thread. This file keeps account of whose callback is running,
// for two purposes: a script is not charged for the time by which its neighbours delayed it, and if the thread hangs
// or dies, the main thread can see which script held it.
//
// A neighbour delays a script only if the script has something to do. So when a script resumes, it is excused the time
// that others held the thread since its event can have arrived, which is at most the last two rounds of the event loop.
// A script that merely waits resumes seldom, and so runs out of time as it would alone.

import { AsyncResource, createHook, executionAsyncResource } from "node:async_hooks";
import type { AwakeClock } from "../awake-clock.js";
import type { BatchSignals } from "./batch-signals.js";

const ROUND_MS = 20;

const OWNER = Symbol("the share that created this resource");
const IS_TIMER = Symbol("this resource is a timer");

interface Resource {
  [OWNER]?: ThreadShare | undefined;
  [IS_TIMER]?: boolean;
}

/** The part of a thread's time that goes to one batch, and so to one script at a time. */
export class ThreadShare {
  private ownMs = 0;
  private settledMs = 0;
  private othersMsAtResume: number;

  constructor(
    private readonly accounts: ThreadAccounts,
    private readonly signals: BatchSignals,
  ) {
    this.othersMsAtResume = accounts.busyMs;
  }

  /** All delays so far, including the one that would be excused if the script resumed now. */
  get delayedMs(): number {
    const { busyMs, recentlyBusyMs } = this.accounts;
    return this.settledMs + Math.min(busyMs - this.ownMs - this.othersMsAtResume, recentlyBusyMs);
  }

  get hasNeighbours(): boolean {
    return this.accounts.shares > 1;
  }

  /** A timer alone does not resume a script: most only check its time limit. One that does resolves a promise. */
  enter(isTimer: boolean): void {
    const { delayedMs } = this;
    this.signals.delayedMs = delayedMs;
    this.signals.holdsThread = true;
    if (isTimer) return;
    this.settledMs = delayedMs;
    this.othersMsAtResume = this.accounts.busyMs - this.ownMs;
  }

  leave(afterMs: number): void {
    this.ownMs += afterMs;
    this.signals.holdsThread = false;
  }
}

/** The accounts of one thread. They slow every promise a little, so only a shared thread has them. */
export class ThreadAccounts {
  /** How many batches are under way. */
  shares = 0;
  /** The time of all callbacks of all shares, apart from the running one. */
  busyMs = 0;
  private busyMsAtRounds: [beforeLast: number, last: number] = [0, 0];
  private holder: ThreadShare | undefined;
  private heldSince = 0;
  /** The holders of the callbacks that the running one is nested in. */
  private readonly outer: (ThreadShare | undefined)[] = [];

  constructor(private readonly clock: AwakeClock) {
    createHook({
      init: (_id, type, _trigger, resource: Resource) => {
        resource[OWNER] = this.holder;
        if (type === "Timeout") resource[IS_TIMER] = true;
      },
      before: () => {
        const resource: Resource = executionAsyncResource();
        this.outer.push(this.holder);
        this.switchTo(resource[OWNER], resource[IS_TIMER] === true);
      },
      after: () => this.switchTo(this.outer.pop(), false),
    }).enable();
    this.noteRound();
  }

  /** How long shares have held the thread since the last but one round of the event loop. */
  get recentlyBusyMs(): number {
    return this.busyMs - this.busyMsAtRounds[0];
  }

  /** Runs `work`, and counts all that follows from it towards the share that it is given. */
  async run(signals: BatchSignals, work: (share: ThreadShare) => Promise<void>): Promise<void> {
    const share = new ThreadShare(this, signals);
    const scope: AsyncResource & Resource = new AsyncResource("ThreadShare");
    scope[OWNER] = share;
    this.shares++;
    try {
      await scope.runInAsyncScope(() => work(share));
    } finally {
      this.shares--;
    }
  }

  private switchTo(next: ThreadShare | undefined, isTimer: boolean): void {
    if (next === this.holder) return;
    const now = this.clock.now();
    if (this.holder) {
      this.busyMs += now - this.heldSince;
      this.holder.leave(now - this.heldSince);
    }
    this.holder = next;
    this.heldSince = now;
    next?.enter(isTimer);
  }

  /** The immediate makes sure that the event loop has polled for input between two rounds. */
  private noteRound(): void {
    this.busyMsAtRounds = [this.busyMsAtRounds[1], this.busyMs];
    setTimeout(() => setImmediate(() => this.noteRound()), ROUND_MS).unref();
  }
}
