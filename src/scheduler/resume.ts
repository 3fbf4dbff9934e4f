import { override } from "../options/run-options.js";
import { absolutePath, type ResultName } from "../results/results.js";
import { pendingScripts, scriptsOfRun } from "../store/run-scripts.js";
import { listRuns, listUnfinishedRuns, type Run } from "../store/runs.js";
import type { Store } from "../store/store.js";
import { suiteOf } from "../store/vanished.js";
import { UserError } from "../text/errors.js";
import { plural } from "../text/format.js";
import { folderOf, type Notify, type RunOptions, type Work, workOf } from "./work.js";

interface ResumeCall {
  /** Today's defaults, with `given` over them. */
  options: RunOptions;
  given: RunOptions;
  /** What the call's paths select, if it has any. */
  selected: Work | undefined;
}

/**
 * The work of `--resume`. With paths, a suite that has no unfinished run starts a new one, so that the same
 * call can be repeated after a restart.
 */
export async function workToResume(
  store: Store,
  { options, given, selected }: ResumeCall,
  notify: Notify,
): Promise<Work> {
  const run = findResumableRun(store, selected);
  if (!run) {
    if (selected) return selected;
    throw new UserError(
      `the database ${store.file} holds no unfinished run, or only ones whose suite has run again since`,
    );
  }
  const stored: RunOptions = run.options;
  if (given.shard && JSON.stringify(given.shard) !== JSON.stringify(stored.shard))
    throw new UserError(`the unfinished run ${run.id} is not that shard; give each shard its own --db`);
  if (given.case && !selected)
    throw new UserError("--resume goes on with all that is left, so it takes no --case");
  const names = pendingScripts(store, run.id).filter(({ setup }) => !setup);
  notify(`Resuming run ${run.id}: ${plural(names.length, "script")} to go.`);
  // The stored URL has no password, so a run that was on a queue goes on with the one that is set now.
  const queue = stored.queue && (options.queue ?? stored.queue);
  const work = await workOf(names, { ...override({ ...stored, queue }, given), cwd: run.cwd });
  return { ...work, resumes: run };
}

/**
 * The newest run that was killed, crashed or was stopped, of just `suite` if that is given. A run whose
 * scripts have been run again since is passed over: its old results must not stand in for the newer ones.
 */
function findResumableRun(store: Store, suite?: Work): Run | undefined {
  const runs = listRuns(store, { kind: "scripts" });
  const isOutdated = (run: Run): boolean =>
    runs.some(
      (later) => later.id > run.id && later.startedAt > run.lastActiveAt && suiteOf(later) === suiteOf(run),
    );
  const unfinished = listUnfinishedRuns(store).filter((run) => !suite || isRunOf(store, run, suite));
  const resumable = unfinished.find((run) => !run.isOwned && !isOutdated(run));
  const going = unfinished.find(({ isOwned }) => isOwned);
  if (resumable || !going) return resumable;
  throw new UserError(`run ${going.id} is still going on ${going.machine}, so it cannot be resumed`);
}

/**
 * Whether a run has just this work's scripts. Options do not tell: a rerun has fewer, and a suite may have
 * grown.
 */
function isRunOf(store: Store, run: Run, { options, names }: Work): boolean {
  const cwd = folderOf(options);
  if (suiteOf(run) !== suiteOf({ cwd, options: { ...options } })) return false;
  const filesOf = (folder: string, all: readonly ResultName[]): Set<string> =>
    new Set(all.filter(({ setup }) => !setup).map((name) => absolutePath(folder, name.path)));
  const [stored, selected] = [filesOf(run.cwd, scriptsOfRun(store, run.id)), filesOf(cwd, names)];
  return stored.size === selected.size && [...selected].every((file) => stored.has(file));
}
