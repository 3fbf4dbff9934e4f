import type { Failure } from "../../results/results.js";
import { formatDuration } from "../../text/format.js";
import { SLOW_ROUND } from "../warnings/flow.js";
import type { Cursor } from "./loops.js";
import type { Machine } from "./machine.js";

const FIRST_PAUSE_MS = 20;
const LONGEST_PAUSE_MS = 250;
/** A quicker round is never called slow, as a busy machine can delay any round this much. */
const SHORTEST_SLOW_ROUND_MS = 500;

/**
 * The rounds of a FOR.Retry. A round that reaches its NEX. ends the loop; `Runner` restarts one that fails.
 */
export class Retry implements Cursor {
  /** The failure of the last round that had one. */
  failure: Failure | undefined;
  private readonly deadline: number;
  private readonly warningsBefore: number;
  private readonly watchesBefore: number;
  private readonly executionsBefore: number[];
  /** The addresses of the checks that ran in a failed round. */
  private readonly triedChecks = new Set<number>();
  private pauseMs = FIRST_PAUSE_MS;
  private isInRound = false;
  private roundStart = 0;

  constructor(
    private readonly machine: Machine,
    private readonly seconds: number,
  ) {
    // A timeout flag from before the loop must not be forgiven with a failed round.
    machine.failOnUnreadFlag();
    this.deadline = machine.clock() + seconds * 1000;
    this.warningsBefore = machine.warnings.found.length;
    this.executionsBefore = machine.executions.slice();
    this.watchesBefore = machine.stack.watchCount;
  }

  get hasTimeLeft(): boolean {
    return this.machine.clock() < this.deadline;
  }

  next(): boolean {
    if (this.isInRound) this.endRound();
    else this.roundStart = this.machine.clock();
    this.isInRound = !this.isInRound;
    return this.isInRound;
  }

  /** Only the last round counts, but a check of an earlier one must not seem never to have run. */
  close(): void {
    for (const address of this.triedChecks) this.machine.executions[address] ||= 1;
  }

  private endRound(): void {
    const { machine, seconds } = this;
    machine.failOnUnreadFlag();
    const tookMs = machine.clock() - this.roundStart;
    if (seconds === 0 || tookMs <= Math.max(seconds * 1000, SHORTEST_SLOW_ROUND_MS)) return;
    const message = `the round that passed took ${formatDuration(tookMs)}, more than the limit of ${seconds} s`;
    machine.warn(SLOW_ROUND, `${message}; FOR.Retry never ends a round, so limit what it waits for`);
  }

  /** Forgets a failed round with its warnings and its count of checks, and waits for the next. */
  forgive(failure: Failure): Promise<void> {
    const { machine } = this;
    this.failure = machine.pendingFailures.unreadFlag ?? failure;
    this.isInRound = false;
    machine.pendingFailures.flag = undefined;
    machine.warnings.keepFirst(this.warningsBefore);
    for (const address of machine.script.checks ?? [])
      if (machine.executions[address]) this.triedChecks.add(address);
    for (const [address, times] of this.executionsBefore.entries()) machine.executions[address] = times;
    machine.stack.excuseWatchesFrom(this.watchesBefore);
    const pause = Math.min(this.pauseMs, this.deadline - machine.clock());
    this.pauseMs = Math.min(this.pauseMs * 2, LONGEST_PAUSE_MS);
    return machine.sleep(pause);
  }
}
