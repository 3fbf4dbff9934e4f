import { setTimeout as sleep } from "node:timers/promises";
import { describeError } from "../../text/errors.js";
import type { Connection } from "../connection.js";
import { Lease, type Participant } from "../lease.js";
import { AGENT_CUT_OFF_MS, type AgentInfo, HEARTBEAT_MS, type RunInfo } from "../protocol.js";

const REPORT_SILENCE_MS = 2000;

/** Keeps renewing an agent's lease, and knows whether the agent may go on with its work. */
export class Heartbeat {
  readonly lease: Lease<AgentInfo>;
  /** The run that wants agents now. */
  openRun: Participant<RunInfo> | undefined;
  /**
   * Counts the times that the lease was, or may have been, lost. The agent's jobs may then have gone
   * elsewhere.
   */
  private leaseLosses = 0;
  private isStopped = false;
  private redisProblem: string | undefined;
  private watchdog: NodeJS.Timeout | undefined;

  /** Changes to `info` go out with the next renewal. */
  constructor(
    private readonly connection: Connection,
    readonly info: AgentInfo,
    private readonly log: (text: string) => void,
  ) {
    this.lease = Lease.agent(connection.redis);
  }

  get isConnected(): boolean {
    return this.lease.silentMs < AGENT_CUT_OFF_MS;
  }

  /** Rejects if Redis refuses the first renewal. */
  async start(): Promise<void> {
    await this.renew();
    this.watchdog = setInterval(() => {
      if (this.lease.silentMs > REPORT_SILENCE_MS && !this.redisProblem)
        this.reportProblem("does not answer");
    }, REPORT_SILENCE_MS / 4);
    void this.keepRenewing();
  }

  /** Returns a function that tells whether work which begins now on this run may still go on. */
  watchRun(runId: string): () => boolean {
    const { leaseLosses } = this;
    return () => this.leaseLosses === leaseLosses && this.isConnected && this.openRun?.id === runId;
  }

  async renew(): Promise<void> {
    if (this.isStopped) return;
    const silentSince = performance.now() - this.lease.silentMs;
    const participants = await this.lease.renew(this.info);
    if (!participants || performance.now() - silentSince >= AGENT_CUT_OFF_MS) this.leaseLosses++;
    const first = participants?.runs[0];
    this.openRun = first?.state === "open" ? first : undefined;
  }

  stop(): Promise<void> {
    this.isStopped = true;
    clearInterval(this.watchdog);
    return this.lease.release();
  }

  private async keepRenewing(): Promise<void> {
    while (!this.isStopped) {
      try {
        await this.renew();
        const problem = this.lease.isRedisFull ? "is full (maxmemory)" : undefined;
        if (problem) this.reportProblem(problem);
        else if (this.redisProblem) this.log(`Redis at ${this.connection.address} is back.`);
        this.redisProblem = problem;
      } catch (error) {
        if (!this.isStopped) this.reportProblem(`failed: ${describeError(error)}`);
      }
      await sleep(HEARTBEAT_MS);
    }
  }

  private reportProblem(redisProblem: string): void {
    if (redisProblem !== this.redisProblem)
      this.log(`Redis at ${this.connection.address} ${redisProblem}; still trying.`);
    this.redisProblem = redisProblem;
  }
}
