// The main thread's part in a replace or undo run: it hands the files to the threads, and adds up their progress.
import fs from "node:fs";
import { askedReports } from "../../reports/formats.js";
import { type ReportTargets, writeReports } from "../../reports/index.js";
import { ownRun, type WrittenReports } from "../runs/own-run.js";
import type { FileOutcome } from "../store/file-changes.js";
import { ReplaceWriter } from "../store/replace-writer.js";
import { createRun, type Run } from "../store/runs.js";
import type { Store } from "../store/store.js";
import { UserError } from "../text/errors.js";
import type { FileDiff, Item, Progress, Round } from "./protocol.js";
import { SharedState } from "./shared-state.js";
import { ReplaceSummary } from "./summary.js";
import type { ReplaceThreads } from "./threads.js";

const TICK_MS = 50;

/** Where a run takes place, and the callbacks through which its caller follows it. */
export interface RunSetting {
  cwd: string;
  db: string;
  workers?: number | undefined;
  reports: ReportTargets;
  signal?: AbortSignal | undefined;
  /** The files are found, and none is touched yet. From now on, `signal` is heeded. */
  onStart?(): void;
  onProgress?(summary: ReplaceSummary): void;
  /** In a dry run, in the order of the files. */
  onDiff?(diff: FileDiff): void;
  /** The files are done, and the reports come next. */
  onEnd?(summary: ReplaceSummary, run: Run | undefined): void;
}

/** What the main thread has at hand for the parts of the work that no other thread shares. */
export interface WorkTools {
  /** Undefined in a dry run. */
  writer: ReplaceWriter | undefined;
  shared: SharedState;
  settle(outcome: FileOutcome): void;
}

export interface Work {
  items: Item[];
  /** The files that could not even be looked at. */
  settled: FileOutcome[];
  /** Takes the place of the setting's `onDiff`. */
  onDiff?(diff: FileDiff): void;
  /** Runs before the threads, and gives the items that are still to be worked on. */
  before?(tools: WorkTools): Promise<Item[]>;
  /** Runs after the threads, unless the run was stopped. */
  after?(tools: WorkTools): Promise<void>;
  /** Adds the counts and warnings that come from listing the files, once the threads have ended. */
  complete?(summary: ReplaceSummary, run: Run | undefined): void;
}

export interface EndedReplace {
  summary: ReplaceSummary;
  /** Undefined if nothing was to be written. */
  run: Run | undefined;
  reports: WrittenReports;
}

/** Threads finish their claims in any order. This holds diffs back until those of all earlier files have come. */
function inOrderOfFiles(onDiff: RunSetting["onDiff"]): (progress: Progress, round: Round) => void {
  const waiting = new Map<number, FileDiff[]>();
  let current: Round | undefined;
  let next = 0;
  return ({ diffs }, round) => {
    if (round !== current) [current, next] = [round, 0];
    for (const [start, ofClaim] of diffs) waiting.set(start, ofClaim);
    for (; waiting.has(next); next += round.claimSize) {
      for (const diff of waiting.get(next) ?? []) onDiff?.(diff);
      waiting.delete(next);
    }
  };
}

async function processFiles(
  threads: ReplaceThreads,
  work: Work,
  setting: RunSetting,
  shared: SharedState,
  writer?: ReplaceWriter,
): Promise<ReplaceSummary> {
  const { signal } = setting;
  setting.onStart?.();
  const summary = new ReplaceSummary(setting.cwd);
  summary.total = work.items.length;
  const settle = (outcome: FileOutcome): void => {
    summary.add(outcome);
    writer?.addOutcome(outcome);
  };
  for (const outcome of work.settled) settle(outcome);
  const passDiffsOn = inOrderOfFiles(work.onDiff ?? setting.onDiff);
  const onProgress = (progress: Progress, round: Round): void => {
    summary.done += progress.done;
    for (const outcome of progress.outcomes) summary.add(outcome);
    for (const remark of progress.remarks) summary.addRemark(remark);
    passDiffsOn(progress, round);
  };
  const stop = (): void => shared.stop();
  signal?.addEventListener("abort", stop);
  if (signal?.aborted) stop();
  const ticker = setInterval(() => {
    setting.onProgress?.(summary);
    writer?.commitIfDue();
  }, TICK_MS);
  try {
    const items = (await work.before?.({ writer, shared, settle })) ?? work.items;
    await threads.process(items, { shared, writer, onProgress });
    if (!shared.isStopping) await work.after?.({ writer, shared, settle });
  } finally {
    clearInterval(ticker);
    signal?.removeEventListener("abort", stop);
  }
  work.complete?.(summary, writer?.run);
  return summary;
}

/** Writes nothing, and needs no store. */
export async function processWithoutWriting(
  threads: ReplaceThreads,
  work: Work,
  setting: RunSetting,
): Promise<EndedReplace> {
  const summary = await processFiles(threads, work, setting, SharedState.forFiles(work.items.length));
  setting.onEnd?.(summary, undefined);
  return { summary, run: undefined, reports: [] };
}

/** Changes the files as a new stored run, and writes its reports. */
export async function processAsRun(
  store: Store,
  threads: ReplaceThreads,
  work: Work,
  { kind, options }: Pick<Run, "kind" | "options">,
  setting: RunSetting,
): Promise<EndedReplace> {
  const shared = SharedState.forFiles(work.items.length);
  const {
    result: summary,
    run,
    reports,
  } = await ownRun(store, {
    start: () => createRun(store, kind, setting.cwd, options),
    async work(started) {
      const writer = new ReplaceWriter(store, started, shared);
      // Replace old reports now, or they would pass for this run's while it works, and after a kill.
      if (askedReports(setting.reports).some(({ file }) => fs.existsSync(file)))
        await writeReports(store, started.id, setting.reports);
      try {
        const result = await processFiles(threads, work, setting, shared, writer);
        writer.end(shared.isStopping ? String(setting.signal?.reason) : undefined);
        return result;
      } catch (error) {
        if (error instanceof UserError && kind === "replace" && !options.noUndo) {
          error.message += `\nSome files may have been changed; \`mrl undo ${started.id}\` restores them.`;
        }
        throw error;
      }
    },
    onEnd: (ended, result) => setting.onEnd?.(result, ended),
    reports: setting.reports,
  });
  return { summary, run, reports };
}
