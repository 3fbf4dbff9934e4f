// Set-ups for the jobs of one machine, in a local run and on an agent alike. It stands between the source of
// the jobs and the executor that runs them, and holds a job back until its set-ups are ready.
//
// setup.ts takes one set-up through its retries, and setup-attempt.ts runs one attempt in a process of its own.
// desktop-turns.ts shares the desktop between set-ups and scripts. The run itself counts which set-ups are still needed
// (setup-users.ts), and stores their results (setup-results.ts).

import path from "node:path";
import { Paths } from "../../interpreter/runtime/paths.js";
import { absolutePath, type Lane, resultPath } from "../../results/results.js";
import type { Exports, Job, JobInput, SetupReference } from "../../worker/protocol.js";
import type { Executor, ExecutorListener, RunningAttempt, TakeJobs } from "../executor.js";
import { DesktopTurns } from "./desktop-turns.js";
import { outcomeWithout, Setup } from "./setup.js";

interface Entry {
  setup: Setup;
  /** The set-ups that this one needs, in the order in which they start. */
  before: Entry[];
  waiting: Record<Lane, Job[]>;
  /** The set-ups that some script needs together with this one. Any of them may rely on those that started earlier. */
  related: Set<Entry>;
  tearDown?: Promise<void>;
}

const LANES = ["pool", "desktop"] as const;
const LEAST_STARTING = 2;

export async function withSetups(
  listener: ExecutorListener,
  start: (listener: ExecutorListener) => Promise<Executor>,
): Promise<SetupExecutor> {
  let executor: SetupExecutor | undefined;
  const original = (job: Job): Job => executor?.originalOf(job) ?? job;
  const inner = await start({
    onArtifact: (job, artifact) => listener.onArtifact(original(job), artifact),
    onRestart: (job) => listener.onRestart?.(original(job)),
    onEnd: (job, end) => listener.onEnd(executor?.forget(job) ?? job, end),
    onRoom: () => listener.onRoom(),
    onNotice: (text) => listener.onNotice?.(text),
    onBroken: (error) => listener.onBroken(error),
  });
  executor = new SetupExecutor(inner, listener);
  return executor;
}

export class SetupExecutor implements Executor {
  readonly width: Record<Lane, number>;
  private readonly entries = new Map<string, Entry>();
  /** The set-ups that jobs wait for, in the order in which they were first wanted. */
  private readonly wanted = new Set<Entry>();
  /** The set-ups that have been started, in that order. */
  private readonly started = new Set<Entry>();
  /** Jobs whose wait is over, the next one last. */
  private readonly resumed: Record<Lane, Job[]> = { pool: [], desktop: [] };
  /** For each job that was given its set-ups' exports, the job as it was taken, which the listener knows. */
  private readonly originals = new Map<Job, Job>();
  private readonly onDesktop = new Set<Job>();
  private readonly desktop: DesktopTurns;
  private isCancelled = false;

  constructor(
    private readonly inner: Executor,
    private readonly listener: ExecutorListener,
  ) {
    this.width = inner.width;
    this.desktop = new DesktopTurns(inner, () => listener.onRoom());
  }

  /** How many jobs wait for a set-up. */
  get heldBack(): number {
    return [...this.wanted].reduce(
      (sum, { waiting }) => sum + waiting.pool.length + waiting.desktop.length,
      0,
    );
  }

  /** The paths of the set-ups that have got ready, also if they have been torn down since. */
  get readySetups(): string[] {
    return [...this.started].filter(({ setup }) => setup.exports).map(({ setup }) => setup.path);
  }

  advice(): string | undefined {
    return this.inner.advice?.();
  }

  /** The paths of the set-ups that have failed before they got ready. */
  get failedSetups(): string[] {
    return [...this.started]
      .filter(({ setup }) => !setup.exports && setup.ending?.failure)
      .map(({ setup }) => setup.path);
  }

  activity(): RunningAttempt[] {
    return [...[...this.started].flatMap(({ setup }) => setup.activity ?? []), ...this.inner.activity()];
  }

  fill(take: TakeJobs): void {
    this.inner.fill((lane, most) => {
      if (lane === "pool") return this.next(lane, most, take);
      const jobs = this.desktop.isWanted ? [] : this.next(lane, most, take);
      for (const job of jobs) {
        this.onDesktop.add(job);
        this.desktop.scriptStarted();
      }
      return jobs;
    });
  }

  cancel(): void {
    this.isCancelled = true;
    this.inner.cancel();
    for (const { setup } of this.started) if (setup.isStarting) void setup.release();
    const lists = [this.resumed, ...[...this.wanted].map(({ waiting }) => waiting)];
    this.wanted.clear();
    for (const job of lists.flatMap((list) => LANES.flatMap((lane) => list[lane].splice(0))))
      this.listener.onEnd(job, { kind: "returned" });
  }

  /** Related set-ups are torn down one at a time, the last to start first. Unrelated ones overlap. */
  async releaseSetups(paths: readonly string[]): Promise<void> {
    const due = [...this.started].filter(({ setup }) => paths.includes(setup.path));
    for (const entry of due.reverse()) {
      const earlier = [...entry.related].map(({ tearDown }) => tearDown);
      entry.tearDown ??= Promise.all(earlier).then(() => entry.setup.release());
    }
    await Promise.all(due.map(({ tearDown }) => tearDown));
  }

  async close(): Promise<void> {
    this.isCancelled = true;
    // The desktops go with the inner executor, and a tear-down may need them.
    await this.releaseSetups([...this.entries.keys()]);
    await this.inner.close();
  }

  originalOf(job: Job): Job {
    return this.originals.get(job) ?? job;
  }

  /** Call it when the inner executor has ended a job. Gives the job as the listener knows it. */
  forget(job: Job): Job {
    if (this.onDesktop.delete(job)) this.desktop.scriptEnded();
    const original = this.originalOf(job);
    this.originals.delete(job);
    return original;
  }

  /** The inner executor asks only when it has room, so a set-up starts no sooner than its scripts could. */
  private next(lane: Lane, most: number, take: TakeJobs): Job[] {
    if (this.isCancelled) return [];
    for (;;) {
      const isResuming = this.resumed[lane].length > 0;
      if (!isResuming) this.startWanted(lane);
      const taken = isResuming ? this.takeResumed(lane, most) : take(lane, most);
      if (!taken.some(({ input }) => input?.setups)) return taken;
      const jobs = taken.flatMap((job) => this.admit(job, lane) ?? []);
      if (jobs.length > 0) return jobs;
    }
  }

  /** A job with locks gets a batch of its own, so that it holds them no longer than it must. */
  private takeResumed(lane: Lane, most: number): Job[] {
    const resumed = this.resumed[lane];
    const hasLocks = (job: Job | undefined): boolean => Boolean(job?.needs?.locks.length);
    const jobs = [resumed.pop() as Job];
    while (jobs.length < most && resumed.length > 0 && !hasLocks(jobs[0]) && !hasLocks(resumed.at(-1)))
      jobs.push(resumed.pop() as Job);
    return jobs;
  }

  /** Gives the job as it is to run, or holds it back. */
  private admit(job: Job, lane: Lane): Job | undefined {
    if (!job.input?.setups) return job;
    const needed = this.entriesOf(job.input.setups, absolutePath(job.settings.cwd, job.path), job);
    for (const entry of needed) for (const other of needed) entry.related.add(other);
    const unready = needed.find(({ setup }) => setup.ending ?? !setup.exports);
    if (unready && !unready.setup.ending) {
      unready.waiting[lane].push(job);
      this.wanted.add(unready);
      return undefined;
    }
    const added: JobInput = unready?.setup.ending
      ? { outcome: outcomeWithout(unready.setup.path, unready.setup.ending, job.path) }
      : { exported: exportsOf(needed) };
    const admitted = { ...job, input: { ...job.input, ...added } };
    this.originals.set(admitted, job);
    return admitted;
  }

  /** The set-ups that `file` needs through these references, each once and in the order in which they start. */
  private entriesOf(references: readonly SetupReference[], file: string, job: Job): Entry[] {
    const { settings } = job;
    const all = references.flatMap(({ path: name, written, setups }) => {
      let entry = this.entries.get(name);
      if (!entry) {
        const own = new Paths(path.dirname(file), settings.folders).resolve(written);
        entry = {
          setup: new Setup(name, resultPath(settings.cwd, own), settings),
          before: this.entriesOf(setups, own, job),
          waiting: { pool: [], desktop: [] },
          related: new Set(),
        };
        this.entries.set(name, entry);
      }
      return [...entry.before, entry];
    });
    return [...new Set(all)];
  }

  /** Starts set-ups that jobs of this lane wait for, but only a few at a time. */
  private startWanted(lane: Lane): void {
    if (this.wanted.size === 0) return;
    let room = Math.max(LEAST_STARTING, this.inner.poolThreads ?? 0);
    for (const entry of this.wanted) if (this.started.has(entry)) room--;
    for (const entry of this.wanted) {
      if (room <= 0) return;
      if (this.started.has(entry) || entry.waiting[lane].length === 0) continue;
      room--;
      this.started.add(entry);
      entry.setup.start({ exported: exportsOf(entry.before) }, this.desktop, {
        onSettled: () => this.resume(entry),
        onEnd: (end) => this.listener.onSetupEnd?.(end),
      });
    }
  }

  private resume(entry: Entry): void {
    if (!this.wanted.delete(entry)) return;
    for (const lane of LANES)
      this.resumed[lane] = entry.waiting[lane].splice(0).reverse().concat(this.resumed[lane]);
    this.listener.onRoom();
  }
}

function exportsOf(entries: readonly Entry[]): Exports {
  return Object.assign({}, ...entries.map(({ setup }) => setup.exports));
}
