import { setTimeout as sleep } from "node:timers/promises";
import { describeError } from "../../errors.js";
import type { Connection } from "../connection.js";
import { type AgentNotice, BEAT_MS, FENCE_MS, type RunNotice } from "../protocol.js";
import { type Listed, Member } from "../roster.js";

const WORTH_TELLING_MS = 2000;

/** Keeps an agent in the roster, and knows whether it may go on with what it is doing. */
export class Presence {
  readonly member: Member<AgentNotice>;
  /** The run that wants agents now. */
  openRun: Listed<RunNotice> | undefined;
  /** Goes up whenever the others may have taken the agent for dead. */
  private lapses = 0;
  private hasLeft = false;
  private complaint: string | undefined;
  private watchdog: NodeJS.Timeout | undefined;

  /** Changes to `notice` go out with the next beat. */
  constructor(
    private readonly connection: Connection,
    readonly notice: AgentNotice,
    private readonly log: (text: string) => void,
  ) {
    this.member = Member.agent(connection.redis);
  }

  get isInTouch(): boolean {
    return this.member.silentMs < FENCE_MS;
  }

  /** Rejects if Redis refuses the first beat. */
  async enter(): Promise<void> {
    await this.beat();
    this.watchdog = setInterval(() => {
      if (this.member.silentMs > WORTH_TELLING_MS && !this.complaint) this.complain("does not answer");
    }, WORTH_TELLING_MS / 4);
    void this.keepBeating();
  }

  /** Gives a test of whether work that begins now on this run may still go on. */
  permitFor(runId: string): () => boolean {
    const { lapses } = this;
    return () => this.lapses === lapses && this.isInTouch && this.openRun?.id === runId;
  }

  async beat(): Promise<void> {
    if (this.hasLeft) return;
    const silentSince = performance.now() - this.member.silentMs;
    const roster = await this.member.beat(this.notice);
    if (!roster || performance.now() - silentSince >= FENCE_MS) this.lapses++;
    const first = roster?.runs[0];
    this.openRun = first?.state === "open" ? first : undefined;
  }

  leave(): Promise<void> {
    this.hasLeft = true;
    clearInterval(this.watchdog);
    return this.member.leave();
  }

  private async keepBeating(): Promise<void> {
    while (!this.hasLeft) {
      try {
        await this.beat();
        if (this.complaint) this.log(`Redis at ${this.connection.address} is back.`);
        this.complaint = undefined;
      } catch (error) {
        if (!this.hasLeft) this.complain(`failed: ${describeError(error)}`);
      }
      await sleep(BEAT_MS);
    }
  }

  private complain(complaint: string): void {
    if (complaint !== this.complaint)
      this.log(`Redis at ${this.connection.address} ${complaint}; still trying.`);
    this.complaint = complaint;
  }
}
