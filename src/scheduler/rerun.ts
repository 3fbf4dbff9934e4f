import { isDeepStrictEqual } from "node:util";
import { UserError } from "../errors.js";
import { absolutePath, isFailure, resultPath } from "../results.js";
import { scriptsOfRun } from "../store/run-scripts.js";
import { listRuns, type Run } from "../store/runs.js";
import type { Store } from "../store/store.js";
import { discoverScripts } from "./discover.js";
import { override, SCRIPT_OPTIONS } from "./option-table.js";
import { folderOf, type RunOptions, type Work } from "./work.js";

const RUNS_TO_LOOK_AT = 100;

interface Rerun {
  /** The run whose folder and settings the scripts get. */
  source: Run;
  /** All runs that these scripts last failed in. */
  failedIn: Run[];
  /** Relative to the folder of `source`. */
  scripts: string[];
}

/** The run that began a chain of reruns. */
const originOf = ({ id, options }: Run): number => (options.rerunOf as number | undefined) ?? id;

const filesOf = (store: Store, { id, cwd }: Run): string[] =>
  scriptsOfRun(store, id).map(({ path }) => absolutePath(cwd, path));

function inheritedOptions(run: Run): RunOptions {
  const inherited = Object.entries(run.options).filter(
    ([key]) => key in SCRIPT_OPTIONS || key === "desktops" || key === "root",
  );
  return { ...Object.fromEntries(inherited), updateBaselines: false };
}

/**
 * The scripts get the variables, folders and limits that they failed with; reports are as asked for now.
 * `today` holds the defaults with `given` over them. Undefined if nothing is due.
 */
export async function workToRerun(
  store: Store,
  today: RunOptions,
  given: RunOptions,
): Promise<Work | undefined> {
  const { source, failedIn, scripts } = await selectRerun(store, given);
  if (scripts.length === 0) return undefined;
  const optionsAfter = (run: Run): RunOptions => override(override(today, inheritedOptions(run)), given);
  const options = optionsAfter(source);
  const other = failedIn.find((run) => !isDeepStrictEqual(optionsAfter(run), options));
  if (other) {
    throw new UserError(
      `these scripts failed in runs ${other.id} and ${source.id}, whose settings differ; name those of one run`,
    );
  }
  const { paths }: RunOptions = source.options;
  const names = scripts.map((path) => ({ path }));
  return { names, options: { ...options, paths, cwd: source.cwd, rerunOf: originOf(source) } };
}

/**
 * The scripts whose latest result is not green, or that have none. Without paths it looks at those of the
 * last run, and of the run which that one repeated a part of, so that no failure drops out of sight.
 */
async function selectRerun(store: Store, given: RunOptions): Promise<Rerun> {
  const { paths, tag, exclude } = given;
  const runs = listRuns(store, { kind: "scripts", limit: RUNS_TO_LOOK_AT }).filter(
    ({ state }) => state !== "running",
  );
  const [last] = runs;
  if (!last) throw new UserError(`the database ${store.file} holds no earlier run of scripts`);
  const chosen = async (cwd: string, among: string[]): Promise<string[]> =>
    (await discoverScripts(cwd, { paths: among, tag, exclude })).map((path) => absolutePath(cwd, path));

  const scope = paths
    ? await chosen(folderOf(given), paths)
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
