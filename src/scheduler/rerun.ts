import { isDeepStrictEqual } from "node:util";
import { override, SCRIPT_OPTIONS } from "../options/run-options.js";
import { absolutePath, isFailure, type ResultName, resultPath } from "../results/results.js";
import { scriptsOfRun } from "../store/run-scripts.js";
import { listRuns, type Run } from "../store/runs.js";
import type { Store } from "../store/store.js";
import { UserError } from "../text/errors.js";
import { discoverScripts } from "./discover.js";
import { scriptSettings } from "./script-settings.js";
import { SuiteInputs } from "./suite-inputs.js";
import { folderOf, type RunOptions, type Work, withSelectedCases, workOf } from "./work.js";

const RUNS_TO_LOOK_AT = 100;

/** A script or a case. Its path is absolute, as runs may have started in different folders. */
interface Candidate extends ResultName {
  /** The newest run that has this script or case. */
  run?: Run;
  isDue: boolean;
}

/** By path and case. */
type Candidates = Map<string, Candidate>;

const keyOf = (name: ResultName): string => `${name.path}\0${name.case ?? ""}`;

/** The id of the run that began this run's chain of reruns. */
const originOf = ({ id, options }: Run): number => (options.rerunOf as number | undefined) ?? id;

function inheritedOptions(run: Run): RunOptions {
  const inherited = Object.entries(run.options).filter(
    ([key]) => key in SCRIPT_OPTIONS || key === "desktops" || key === "root",
  );
  return { ...Object.fromEntries(inherited), updateBaselines: false };
}

/**
 * The scripts and cases whose latest result is not green, or that have none. They get the variables, folders
 * and limits that they failed with; reports are as asked for now. `today` holds the defaults with `given` over
 * them. Undefined if nothing is due.
 */
export async function workToRerun(
  store: Store,
  today: RunOptions,
  given: RunOptions,
): Promise<Work | undefined> {
  const runs = listRuns(store, { kind: "scripts", limit: RUNS_TO_LOOK_AT }).filter(
    ({ state }) => state !== "running",
  );
  const [last] = runs;
  if (!last) throw new UserError(`the database ${store.file} holds no earlier run of scripts`);
  const optionsAfter = (run: Run): RunOptions => override(override(today, inheritedOptions(run)), given);

  const candidates = given.paths
    ? await namedNow(given, optionsAfter(last), runs)
    : inChain(store, runs, last);
  await findDue(store, runs, candidates);
  const due = await narrowed(
    [...candidates.values()].filter(({ isDue }) => isDue),
    given,
    last,
  );
  if (due.length === 0) return undefined;

  const failedIn = [...new Set(due.flatMap(({ run }) => run ?? []))].sort((a, b) => b.id - a.id);
  const [source = last] = failedIn;
  const options = optionsAfter(source);
  const other = failedIn.find((run) => !isDeepStrictEqual(optionsAfter(run), options));
  if (other) {
    throw new UserError(
      `these scripts failed in runs ${other.id} and ${source.id}, whose settings differ; name those of one run`,
    );
  }
  const { paths }: RunOptions = source.options;
  const names = due.map(({ path, case: name }) => ({
    path: resultPath(source.cwd, path) || ".",
    case: name,
  }));
  return withSelectedCases(
    await workOf(names, { ...options, paths, cwd: source.cwd, rerunOf: originOf(source) }),
  );
}

function candidatesOf(names: readonly ResultName[]): Candidates {
  return new Map(
    names.map(({ path, case: name }) => [keyOf({ path, case: name }), { path, case: name, isDue: true }]),
  );
}

async function discoverFiles(cwd: string, { paths, tag, exclude }: RunOptions): Promise<string[]> {
  return (await discoverScripts(cwd, { paths, tag, exclude })).map((path) => absolutePath(cwd, path));
}

/** The candidates that the call's paths select today. */
async function namedNow(given: RunOptions, options: RunOptions, runs: Run[]): Promise<Candidates> {
  const scripts = (await discoverFiles(folderOf(given), given)).map((path) => ({ path }));
  // The secrets of all runs are hidden in the names of cases, as it is not yet known whose settings will
  // count.
  const secrets = [options, ...runs.map((run): RunOptions => run.options)].flatMap(
    ({ secret = [] }) => secret,
  );
  const secret = [...new Set(secrets)].filter((name) => process.env[name]?.trim());
  const inputs = new SuiteInputs(scriptSettings({ ...options, var: {}, secret }));
  await inputs.read(scripts);
  return candidatesOf(inputs.expand(scripts));
}

/**
 * The candidates from the last run and from the earlier runs of its chain, so that no failure drops out of
 * sight.
 */
function inChain(store: Store, runs: Run[], last: Run): Candidates {
  // A script may have gained or lost its cases meanwhile. The newest run decides which form counts.
  const hasCases = new Map<string, boolean>();
  const names = runs
    .filter((run) => originOf(run) === originOf(last))
    .flatMap((run) => entriesOf(store, run))
    .filter(({ path, case: name, setup }) => {
      if (setup) return false;
      if (!hasCases.has(path)) hasCases.set(path, name !== undefined);
      return hasCases.get(path) === (name !== undefined);
    });
  return candidatesOf(names);
}

function entriesOf(store: Store, { id, cwd }: Run): ReturnType<typeof scriptsOfRun> {
  return scriptsOfRun(store, id).map((entry) => ({ ...entry, path: absolutePath(cwd, entry.path) }));
}

/** Decides for each candidate whether it must run again, by the newest run that has it. */
async function findDue(store: Store, runs: Run[], candidates: Candidates): Promise<void> {
  let unseen = candidates.size;
  for (const run of runs) {
    if (unseen === 0) break;
    const entries = entriesOf(store, run);
    const green: Candidate[] = [];
    for (const entry of entries) {
      const candidate = entry.setup ? undefined : candidates.get(keyOf(entry));
      if (!candidate || candidate.run) continue;
      unseen--;
      candidate.run = run;
      candidate.isDue = entry.status === "not-run" || isFailure(entry.status);
      if (!candidate.isDue) green.push(candidate);
    }
    const failedSetups = entries
      .filter(({ setup, status }) => setup && isFailure(status))
      .map(({ path }) => path);
    if (failedSetups.length > 0) await markUsers(green, new Set(failedSetups), run);
  }
}

/** Marks as due the scripts that need a failed set-up. A failed tear-down would otherwise never run again. */
async function markUsers(candidates: Candidate[], setups: Set<string>, run: Run): Promise<void> {
  const inputs = new SuiteInputs(scriptSettings({ ...run.options, cwd: run.cwd }));
  await inputs.read(candidates);
  for (const candidate of candidates)
    candidate.isDue = inputs
      .setupPathsOf([candidate])
      .some((path) => setups.has(absolutePath(run.cwd, path)));
}

/** `--tag` and `--exclude` without paths choose among the failures. */
async function narrowed(due: Candidate[], given: RunOptions, last: Run): Promise<Candidate[]> {
  if (given.paths || !(given.tag ?? given.exclude) || due.length === 0) return due;
  const paths = [...new Set(due.map(({ path }) => path))];
  const kept = new Set(await discoverFiles(last.cwd, { ...given, paths }));
  return due.filter(({ path }) => kept.has(path));
}
