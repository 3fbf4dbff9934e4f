// `mrl agent`: a machine that runs the scripts of other machines' runs.
//
// The agent announces itself through a `Heartbeat`, waits for a run to open, and works on it in an
// `AgentSession`. The session unpacks the suite into the `AgentFolder`, takes jobs from BullMQ and keeps them
// locked (`JobLocks`), runs them with the `JobRunner`, and returns their results through the `ResultSender`.

import os from "node:os";
import { openDesktop } from "../../native/open-desktop.js";
import { keepAwake } from "../../native/win32/keep-awake.js";
import type { QueueAccess, SuiteOptions } from "../../options/run-options.js";
import { localOptions } from "../../scheduler/local/local-options.js";
import { scriptSettings } from "../../scheduler/script-settings.js";
import { describeError, UserError } from "../../text/errors.js";
import { plural } from "../../text/format.js";
import { type Connection, connect } from "../connection.js";
import { deleteKeysOfEndedRuns, type Participant } from "../lease.js";
import { type RunInfo, VERSION, versionMismatch, WIRE_VERSION } from "../protocol.js";
import { until, waitWhile } from "../waiting.js";
import { AgentFolder } from "./agent-folder.js";
import { Heartbeat } from "./heartbeat.js";
import { type AgentContext, AgentSession } from "./session.js";

export interface AgentOptions
  extends QueueAccess,
    Pick<SuiteOptions, "workers" | "concurrency" | "desktops" | "noDesktop" | "folder"> {
  /** What results call this machine. The host's name by default. */
  name?: string;
}

type Log = (text: string) => void;

/** Works on one run after another, until `signal` is aborted. */
export async function runAgent(options: AgentOptions, signal: AbortSignal, log: Log): Promise<void> {
  const connection = await connect(options, log);
  const allowSleep = keepAwake();
  let agentFolder: AgentFolder | undefined;
  try {
    agentFolder = new AgentFolder(scriptSettings(options).folders);
    await new Agent(options, connection, agentFolder, signal, log).serve();
  } finally {
    allowSleep();
    agentFolder?.remove();
    connection.redis.disconnect();
  }
}

class Agent {
  private readonly context: AgentContext;
  private whyNoDesktop: string | undefined;

  constructor(
    private readonly options: AgentOptions,
    private readonly connection: Connection,
    agentFolder: AgentFolder,
    signal: AbortSignal,
    private readonly log: Log,
  ) {
    const { name = os.hostname() } = options;
    const threads = localOptions(options);
    const info = {
      version: WIRE_VERSION,
      name,
      width: { pool: threads.concurrency ?? threads.workers, desktop: threads.desktops },
      releasedSetups: 0,
    };
    const heartbeat = new Heartbeat(connection, info, log);
    this.context = { redis: connection.redis, heartbeat, agentFolder, threads, signal, log };
  }

  async serve(): Promise<void> {
    const { redis, heartbeat, signal, threads } = this.context;
    const { address } = this.connection;
    const { info } = heartbeat;
    if (threads.desktops > 0) await tryPrivateDesktop();
    await this.lookForDesktop();
    await heartbeat.start().catch((error: unknown) => {
      throw new UserError(`cannot use Redis at ${address}: ${describeError(error)}`);
    });
    const atOnce = threads.concurrency ? ` for ${plural(threads.concurrency, "script")} at once` : "";
    const workers = plural(Math.min(threads.workers, info.width.pool), "worker");
    const capacity = `${workers}${atOnce} and ${plural(info.width.desktop, "desktop")}`;
    this.log(`Agent ${info.name} (mrl ${VERSION}) is ready at ${address} with ${capacity}.`);

    const nextRun = (): Participant<RunInfo> | undefined =>
      heartbeat.isConnected && heartbeat.openRun?.id !== info.refusal?.run ? heartbeat.openRun : undefined;
    const whileConnected = (work: Promise<void>): Promise<unknown> =>
      waitWhile(work, () => redis.status === "ready" && heartbeat.isConnected).catch(() => {});
    while (!signal.aborted) {
      // The last run's coordinator may have been killed before it could clean up.
      void deleteKeysOfEndedRuns(redis).catch(() => {});
      await until(() => signal.aborted || nextRun() !== undefined);
      const run = nextRun();
      if (run && !signal.aborted) await this.workOn(run);
    }
    await whileConnected(heartbeat.stop().then(() => deleteKeysOfEndedRuns(redis)));
  }

  private async workOn(run: Participant<RunInfo>): Promise<void> {
    try {
      const mismatch = versionMismatch(run.version);
      if (mismatch) throw new Error(mismatch);
      this.log(`Joined a run from ${run.name}.`);
      await this.lookForDesktop();
      const session = new AgentSession(this.context, run.id);
      await session.work();
      this.log(`Left the run after ${plural(session.finished, "result")}.`);
    } catch (error) {
      const reason = describeError(error);
      this.context.heartbeat.info.refusal = { run: run.id, reason };
      this.log(`Cannot take the run from ${run.name}: ${reason}.`);
    }
  }

  /**
   * Checks for a usable desktop. Done before every run, as the user's session may have been locked or
   * unlocked.
   */
  private async lookForDesktop(): Promise<void> {
    if (this.options.noDesktop || this.context.threads.desktops > 0) return;
    const reason = await openDesktop(process.env)
      .then((desktop) => desktop.close())
      .then(() => undefined, describeError);
    this.context.heartbeat.info.width.desktop = reason === undefined ? 1 : 0;
    if (reason !== undefined && reason !== this.whyNoDesktop)
      this.log(`Taking no desktop scripts: ${reason.replace("mrl run", "mrl agent")}.`);
    this.whyNoDesktop = reason;
  }
}

/** Starts and stops a private desktop, so that a missing program is reported when the agent starts. */
async function tryPrivateDesktop(): Promise<void> {
  const { startPrivateDesktop } = await import("../../native/private-desktop.js");
  await (await startPrivateDesktop()).stop();
}
