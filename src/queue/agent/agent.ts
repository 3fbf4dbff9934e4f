import os from "node:os";
import { describeError, UserError } from "../../errors.js";
import { plural } from "../../format.js";
import { openDesktop } from "../../native/open-desktop.js";
import { type QueueAccess, type SuiteOptions, scriptSettings } from "../../scheduler/options.js";
import { type Connection, connect } from "../connection.js";
import { type RunNotice, VERSION } from "../protocol.js";
import { type Listed, sweep } from "../roster.js";
import { until, whileHoping } from "../waiting.js";
import { Presence } from "./presence.js";
import { type Post, Shift } from "./shift.js";
import { Workplace } from "./workplace.js";

export interface AgentOptions
  extends QueueAccess,
    Pick<SuiteOptions, "workers" | "desktops" | "noDesktop" | "folder"> {
  /** The machine in results. The host's name by default. */
  name?: string;
}

type Log = (text: string) => void;

/** Works on one run after another until the signal. */
export async function runAgent(options: AgentOptions, signal: AbortSignal, log: Log): Promise<void> {
  const connection = await connect(options, log);
  let workplace: Workplace | undefined;
  try {
    workplace = new Workplace(scriptSettings(options).folders);
    await new Agent(options, connection, workplace, signal, log).serve();
  } finally {
    workplace?.remove();
    connection.redis.disconnect();
  }
}

class Agent {
  private readonly post: Post;
  private whyNoDesktop: string | undefined;

  constructor(
    private readonly options: AgentOptions,
    private readonly connection: Connection,
    workplace: Workplace,
    signal: AbortSignal,
    private readonly log: Log,
  ) {
    const { name = os.hostname(), workers = os.availableParallelism(), noDesktop, desktops = 0 } = options;
    const threads = { workers, desktops: noDesktop ? 0 : desktops };
    const notice = { version: VERSION, name, width: { pool: workers, desktop: threads.desktops } };
    const presence = new Presence(connection, notice, log);
    this.post = { redis: connection.redis, presence, workplace, threads, signal };
  }

  async serve(): Promise<void> {
    const { redis, presence, signal, threads } = this.post;
    const { address } = this.connection;
    const { notice } = presence;
    if (threads.desktops > 0) await tryPrivateDesktop();
    await this.lookForDesktop();
    await presence.enter().catch((error: unknown) => {
      throw new UserError(`cannot use Redis at ${address}: ${describeError(error)}`);
    });
    const seats = `${plural(notice.width.pool, "worker")} and ${plural(notice.width.desktop, "desktop")}`;
    this.log(`Agent ${notice.name} (mrl ${VERSION}) is ready at ${address} with ${seats}.`);

    const nextRun = (): Listed<RunNotice> | undefined =>
      presence.isInTouch && presence.openRun?.id !== notice.refusal?.run ? presence.openRun : undefined;
    const whileConnected = (work: Promise<void>): Promise<unknown> =>
      whileHoping(work, () => redis.status === "ready" && presence.isInTouch).catch(() => {});
    while (!signal.aborted) {
      // The last run's coordinator may have been killed before it could clean up.
      void sweep(redis).catch(() => {});
      await until(() => signal.aborted || nextRun() !== undefined);
      const run = nextRun();
      if (run && !signal.aborted) await this.workOn(run);
    }
    await whileConnected(presence.leave().then(() => sweep(redis)));
  }

  private async workOn(run: Listed<RunNotice>): Promise<void> {
    try {
      if (run.version !== VERSION) throw new Error(`it has mrl ${run.version}, and this agent ${VERSION}`);
      this.log(`Joined a run from ${run.name}.`);
      await this.lookForDesktop();
      const shift = new Shift(this.post, run.id);
      await shift.work();
      this.log(`Left the run after ${plural(shift.finished, "result")}.`);
    } catch (error) {
      const reason = describeError(error);
      this.post.presence.notice.refusal = { run: run.id, reason };
      this.log(`Cannot take the run from ${run.name}: ${reason}.`);
    }
  }

  /** Before every run, as the user's session may have been locked or unlocked since the last. */
  private async lookForDesktop(): Promise<void> {
    if (this.options.noDesktop || this.post.threads.desktops > 0) return;
    const reason = await openDesktop(process.env)
      .then((desktop) => desktop.close())
      .then(() => undefined, describeError);
    this.post.presence.notice.width.desktop = reason === undefined ? 1 : 0;
    if (reason !== undefined && reason !== this.whyNoDesktop)
      this.log(`Taking no desktop scripts: ${reason.replace("mrl run", "mrl agent")}.`);
    this.whyNoDesktop = reason;
  }
}

/** So that a missing program is found now, and not in the night. */
async function tryPrivateDesktop(): Promise<void> {
  const { startPrivateDesktop } = await import("../../native/private-desktop.js");
  await (await startPrivateDesktop()).stop();
}
