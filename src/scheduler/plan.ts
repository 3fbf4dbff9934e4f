import path from "node:path";
import { UserError } from "../errors.js";
import { absolutePath, type Shard } from "../results.js";
import { addScriptsToRun, type Expectation, scriptsOfRun } from "../store/run-scripts.js";
import { createRun, getRun, listRuns, listUnfinishedRuns, type Run, reopenRun } from "../store/runs.js";
import type { Store } from "../store/store.js";
import { type Selection, type SuiteOptions, withoutCredentials } from "./options.js";

/** Scripts that are quicker than this keep the order of their paths, which is kinder to the disk. */
const WORTH_REORDERING_MS = 50;

function storedOptions({ cwd: _, queue, ...options }: SuiteOptions): SuiteOptions {
  return { ...options, queue: queue && withoutCredentials(queue) };
}

export function startRun(store: Store, scripts: readonly string[], options: SuiteOptions): Run {
  return store.write(() => {
    const id = createRun(store, "scripts", path.resolve(options.cwd ?? "."), storedOptions(options));
    addScriptsToRun(store, id, scripts);
    return getRun(store, id);
  });
}

/** The scripts that a call selects in the current folder, and how it does. */
interface Suite {
  options: Selection;
  scripts: readonly string[];
}

/**
 * The newest run that was killed, crashed or was stopped, of just `suite` if that is given. A run whose
 * scripts have been run again since is passed over: its old results must not stand in for the newer ones.
 */
export function findResumableRun(store: Store, suite?: Suite): Run | undefined {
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

/** A rerun or a round of --watch has a suite's options but not all its scripts, and a suite may have grown. */
function isRunOf(store: Store, run: Run, { options, scripts }: Suite): boolean {
  const cwd = process.cwd();
  if (suiteOf(run) !== suiteOf({ cwd, options: { ...options } })) return false;
  const planned = new Set(scriptsOfRun(store, run.id).map((script) => absolutePath(run.cwd, script.path)));
  return planned.size === scripts.length && scripts.every((script) => planned.has(absolutePath(cwd, script)));
}

/** The same for runs that chose their scripts in the same way. */
function suiteOf({ cwd, options }: Pick<Run, "cwd" | "options">): string {
  const { paths = [], tag = [], exclude = [], shard } = options as Selection & { shard?: Shard };
  const absolute = paths.map((each) => path.resolve(cwd, each.replaceAll("\\", "/")));
  return JSON.stringify([absolute.sort(), tag.toSorted(), exclude.toSorted(), shard]);
}

export function resumeRun(store: Store, id: number, options: SuiteOptions): Run {
  return store.write(() => {
    if (getRun(store, id).isOwned) throw new UserError(`another process has just resumed run ${id}`);
    reopenRun(store, id, storedOptions(options));
    return getRun(store, id);
  });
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
