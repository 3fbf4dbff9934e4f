import { describeError, UserError } from "../../errors.js";
import type { PrivateDesktop } from "../../native/private-desktop.js";
import type { Lane } from "../../results.js";
import type { Executor, ExecutorListener, TakeJobs } from "../executor.js";
import { ThreadGroup } from "./thread-group.js";

const WATCH_MS = 25;

export interface LocalOptions {
  workers: number;
  /** How many private desktops to start. Without any, the one UI worker uses the user's desktop. */
  desktops: number;
  memoryMb: number;
}

/** The two lanes of this machine: the pool, and one UI worker for each desktop. */
export class LocalExecutor implements Executor {
  readonly width: Record<Lane, number>;
  private readonly groups: ThreadGroup[];
  private readonly watchdog: NodeJS.Timeout;

  static async start(options: LocalOptions, listener: ExecutorListener): Promise<LocalExecutor> {
    return new LocalExecutor(options, await startDesktops(options.desktops), listener);
  }

  private constructor(
    { workers, memoryMb }: LocalOptions,
    private readonly desktops: PrivateDesktop[],
    listener: ExecutorListener,
  ) {
    const numbers = Array.from({ length: workers }, (_, index) => index + 1);
    const pool = new ThreadGroup({ lane: "pool", workers: numbers, memoryMb }, listener);
    const environments = desktops.length > 0 ? desktops.map(({ env }) => env) : [undefined];
    const uiWorkers = environments.map(
      (env, index) => new ThreadGroup({ lane: "desktop", workers: [index + 1], memoryMb, env }, listener),
    );
    this.width = { pool: workers, desktop: uiWorkers.length };
    this.groups = [...uiWorkers, pool];
    pool.start();
    this.watchdog = setInterval(() => {
      for (const group of this.groups) group.watch();
    }, WATCH_MS);
  }

  fill(take: TakeJobs): void {
    for (const group of this.groups) group.fill(take);
  }

  cancel(): void {
    for (const group of this.groups) group.cancel();
  }

  async close(): Promise<void> {
    clearInterval(this.watchdog);
    await Promise.all(this.groups.map((group) => group.close()));
    await Promise.all(this.desktops.map((desktop) => desktop.stop()));
  }
}

async function startDesktops(count: number): Promise<PrivateDesktop[]> {
  if (count === 0) return [];
  const { startPrivateDesktop } = await import("../../native/private-desktop.js");
  const starts = await Promise.allSettled(Array.from({ length: count }, () => startPrivateDesktop()));
  const started = starts.flatMap((start) => (start.status === "fulfilled" ? [start.value] : []));
  const failed = starts.find((start) => start.status === "rejected");
  if (!failed) return started;
  await Promise.all(started.map((desktop) => desktop.stop()));
  throw new UserError(`--desktops: ${describeError(failed.reason)}`);
}
