import path from "node:path";
import { UserError } from "../errors.js";
import { type Expectation, planScripts, unsuccessfulPaths } from "../store/plans.js";
import { createRun, getRun, listRuns, listUnfinishedRuns, type Run, reopenRun } from "../store/runs.js";
import type { Store } from "../store/store.js";
import { type SuiteOptions, withoutCredentials } from "./options.js";

/** Scripts that are quicker than this keep the order of their paths, which is kinder to the disk. */
const WORTH_REORDERING_MS = 50;

function storedOptions({ cwd: _, queue, ...options }: SuiteOptions): SuiteOptions {
  return { ...options, queue: queue && withoutCredentials(queue) };
}

export function startRun(store: Store, scripts: readonly string[], options: SuiteOptions): Run {
  return store.write(() => {
    const id = createRun(store, "scripts", path.resolve(options.cwd ?? "."), storedOptions(options));
    planScripts(store, id, scripts);
    return getRun(store, id);
  });
}

/**
 * The newest run that was killed, crashed or was stopped. With `paths`, only the last run of just those
 * counts: the verdict of another suite, or of one long outdated, must not pass for theirs.
 */
export function findResumableRun(store: Store, paths?: readonly string[]): Run | undefined {
  const last = paths && listRuns(store, { kind: "scripts" }).find((run) => isRunOf(run, paths));
  const unfinished = listUnfinishedRuns(store).filter(({ id }) => !paths || id === last?.id);
  const resumable = unfinished.find(({ isOwned }) => !isOwned);
  const [going] = unfinished;
  if (resumable || !going) return resumable;
  throw new UserError(`run ${going.id} is still going on ${going.machine}, so it cannot be resumed`);
}

function isRunOf(run: Run, paths: readonly string[]): boolean {
  const spelled = (cwd: string, list: readonly string[] = []): string =>
    JSON.stringify(list.map((each) => path.resolve(cwd, each.replaceAll("\\", "/"))).sort());
  return spelled(run.cwd, (run.options as SuiteOptions).paths) === spelled(".", paths);
}

export function resumeRun(store: Store, id: number, options: SuiteOptions): Run {
  return store.write(() => {
    if (getRun(store, id).isOwned) throw new UserError(`another process has just resumed run ${id}`);
    reopenRun(store, id, storedOptions(options));
    return getRun(store, id);
  });
}

/** The last run that is over, and the scripts that kept it from being green. */
export function findLastFailures(store: Store): { run: Run; scripts: string[] } {
  const run = listRuns(store, { kind: "scripts", limit: 100 }).find(({ state }) => state !== "running");
  if (!run) throw new UserError(`the database ${store.file} holds no earlier run of scripts`);
  return { run, scripts: unsuccessfulPaths(store, run.id) };
}

/** Longest first, so that the night does not end on one slow script. A new script may be the longest of all. */
export function longestFirst<T extends { id: number }>(
  scripts: readonly T[],
  expectations: ReadonlyMap<number, Expectation>,
): T[] {
  const weight = ({ id }: T): number => {
    const milliseconds = expectations.get(id)?.durationMs ?? Number.MAX_VALUE;
    return milliseconds < WORTH_REORDERING_MS ? 0 : milliseconds;
  };
  return scripts.toSorted((a, b) => weight(b) - weight(a));
}
