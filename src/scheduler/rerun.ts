import { UserError } from "../errors.js";
import { absolutePath, isFailure, resultPath } from "../results.js";
import { scriptsOfRun } from "../store/run-scripts.js";
import { listRuns, type Run } from "../store/runs.js";
import type { Store } from "../store/store.js";
import { discoverScripts } from "./discover.js";
import type { Selection } from "./options.js";

const RUNS_TO_LOOK_AT = 100;

export interface Rerun {
  /** The run whose folder and settings the scripts get. */
  source: Run;
  /** All runs that these scripts last failed in. */
  failedIn: Run[];
  /** Relative to the folder of `source`. */
  scripts: string[];
}

/** The run that began a chain of reruns. */
export const originOf = ({ id, options }: Run): number => (options.rerunOf as number | undefined) ?? id;

const filesOf = (store: Store, { id, cwd }: Run): string[] =>
  scriptsOfRun(store, id).map(({ path }) => absolutePath(cwd, path));

/**
 * The scripts whose latest result is not green, or that have none. Without paths it looks at those of the
 * last run, and of the run which that one repeated a part of, so that no failure drops out of sight.
 */
export async function selectRerun(store: Store, { paths, tag, exclude }: Selection): Promise<Rerun> {
  const runs = listRuns(store, { kind: "scripts", limit: RUNS_TO_LOOK_AT }).filter(
    ({ state }) => state !== "running",
  );
  const [last] = runs;
  if (!last) throw new UserError(`the database ${store.file} holds no earlier run of scripts`);
  const chosen = async (cwd: string, among: string[]): Promise<string[]> =>
    (await discoverScripts(cwd, { paths: among, tag, exclude })).map((path) => absolutePath(cwd, path));

  const scope = paths
    ? await chosen(process.cwd(), paths)
    : runs.filter((run) => run === last || run.id === originOf(last)).flatMap((run) => filesOf(store, run));
  const failures = latestFailures(store, runs, new Set(scope));
  const narrows = !paths && (tag ?? exclude) && failures.size > 0;
  const files = narrows ? await chosen(last.cwd, [...failures.keys()]) : [...failures.keys()];
  const failedIn = [...new Set(files.flatMap((file) => failures.get(file) ?? []))].sort(
    (a, b) => b.id - a.id,
  );
  const [source = last] = failedIn;
  return { source, failedIn, scripts: files.map((file) => resultPath(source.cwd, file) || ".").sort() };
}

/** By file, the newest run that has it, unless it was green there. Undefined if no run has it. */
function latestFailures(store: Store, runs: Run[], unseen: Set<string>): Map<string, Run | undefined> {
  const failures = new Map<string, Run | undefined>();
  for (const run of runs) {
    if (unseen.size === 0) break;
    for (const { path, status } of scriptsOfRun(store, run.id)) {
      const file = absolutePath(run.cwd, path);
      if (unseen.delete(file) && (status === "not-run" || isFailure(status))) failures.set(file, run);
    }
  }
  for (const file of unseen) failures.set(file, undefined);
  return failures;
}
