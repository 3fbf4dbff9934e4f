import { UserError } from "../errors.js";
import { latestRunToUndo, originalsToRestore, readOriginalChunk } from "../store/originals.js";
import { databaseFiles, ReplaceWriter } from "../store/replace-writer.js";
import { createRun, disownRun, getRun, type Run } from "../store/runs.js";
import type { Store } from "../store/store.js";
import type { PlannedChange } from "./change.js";
import { ChangePipeline, type ChangeTarget } from "./pipeline.js";
import type { ReplaceJob } from "./plan-replace.js";
import type { ChangePool } from "./pool.js";
import type { ChangeItem } from "./protocol.js";
import { type Selection, selectFiles } from "./select-files.js";
import { ChangeSummary } from "./summary.js";

const TICK_MS = 50;

export interface ChangeObserver {
  signal: AbortSignal;
  onProgress(summary: ChangeSummary): void;
}

/** The files of a run, and those that could not be looked at. */
export type ChangeWork = Partial<Omit<Selection, "files">> & { files: ChangeItem[] };

export interface ReplaceScope {
  cwd: string;
  paths: string[];
  exclude: string[];
  noIgnore: boolean;
  db: string;
}

export function findReplaceWork(
  { cwd, paths, exclude, noIgnore, db }: ReplaceScope,
  job: ReplaceJob,
): ChangeWork {
  const untouchable = databaseFiles(db);
  return selectFiles(paths, { cwd, exclude, useIgnoreFiles: !noIgnore, cleanUp: !job.dryRun, untouchable });
}

/** The run with this id, or else the latest replace that is not undone yet, and its originals. */
export function findUndoWork(store: Store, id: number | undefined): ChangeWork & { undoes: number } {
  const undoes = id ?? latestRunToUndo(store);
  if (undoes === undefined) throw new UserError("nothing to undo: no mrl replace here has changes left");
  const run = getRun(store, undoes);
  if (run.kind === "scripts") throw new UserError(`run ${undoes} ran scripts; only a replace can be undone`);
  if (run.state === "running") throw new UserError(`run ${undoes} is still going on; stop it or let it end`);
  if (run.options.noUndo) {
    throw new UserError(`run ${undoes} was made with --no-undo; to undo an earlier run, give its number`);
  }
  const files = originalsToRestore(store, undoes);
  if (run.kind === "undo" && files.length === 0) {
    throw new UserError(`run ${undoes} was an undo that overwrote no edits; repeat the replace instead`);
  }
  return { undoes, files };
}

async function conduct(
  pool: ChangePool,
  work: ChangeWork,
  cwd: string,
  target: ChangeTarget,
  { signal, onProgress }: ChangeObserver,
): Promise<ChangeSummary> {
  const summary = new ChangeSummary(cwd);
  summary.total = work.files.length;
  summary.ignored = work.ignored ?? 0;
  const pipeline = new ChangePipeline(pool, target, {
    onOutcome: (outcome) => summary.add(outcome),
    onProgress: (files) => {
      summary.done += files;
    },
  });
  for (const { path, reason } of work.unreadable ?? []) pipeline.report({ status: "failed", path, reason });
  for (const path of work.special ?? [])
    pipeline.report({ status: "skipped", path, reason: "not a regular file" });

  const stop = (): void => pool.stop();
  signal.addEventListener("abort", stop);
  if (signal.aborted) stop();
  const ticker = setInterval(() => {
    onProgress(summary);
    if ("writer" in target) target.writer.commitIfDue();
  }, TICK_MS);
  try {
    await pipeline.process(work.files);
  } finally {
    clearInterval(ticker);
    signal.removeEventListener("abort", stop);
  }
  return summary;
}

/** A dry run, which needs no store. */
export function previewChanges(
  pool: ChangePool,
  work: ChangeWork,
  cwd: string,
  observer: ChangeObserver & { preview(change: PlannedChange): void },
): Promise<ChangeSummary> {
  return conduct(pool, work, cwd, { preview: observer.preview }, observer);
}

/** Changes the files as a new stored run. The caller writes the reports and then calls `releaseRun`. */
export async function runChanges(
  store: Store,
  pool: ChangePool,
  work: ChangeWork,
  { kind, cwd, options }: Pick<Run, "kind" | "cwd" | "options">,
  observer: ChangeObserver,
): Promise<{ run: Run; summary: ChangeSummary }> {
  const id = store.write(() => createRun(store, kind, cwd, options));
  try {
    const writer = new ReplaceWriter(store, getRun(store, id), () => pool.isStopping);
    const readChunk = readOriginalChunk.bind(null, store);
    const summary = await conduct(pool, work, cwd, { writer, readChunk }, observer);
    writer.end(pool.isStopping ? String(observer.signal.reason) : undefined);
    return { run: getRun(store, id), summary };
  } catch (error) {
    disownRun(store, id);
    if (error instanceof UserError && kind === "replace" && !options.noUndo) {
      error.message += `\nSome files may have been changed; \`mrl undo ${id}\` restores them.`;
    }
    throw error;
  }
}
