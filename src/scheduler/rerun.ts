import fs from "node:fs";
import { dirname } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { override, SCRIPT_OPTIONS, SELECTION_OPTIONS, type Selection } from "../options/run-options.js";
import { absolutePath, isFailure, type ResultName, resultPath, titleOf } from "../results/results.js";
import { latestFailures } from "../store/history.js";
import { scriptsOfRun } from "../store/run-scripts.js";
import { listRuns, originOf, type Run } from "../store/runs.js";
import type { Store } from "../store/store.js";
import { UserError } from "../text/errors.js";
import { formatCount } from "../text/format.js";
import { discoverScripts } from "./discover.js";
import { scriptSettings } from "./script-settings.js";
import { SuiteInputs } from "./suite-inputs.js";
import { folderOf, type Notify, type RunOptions, type Work, withSelectedCases, workOf } from "./work.js";

const RUNS_TO_LOOK_AT = 100;
const RUNS_WITH_OLDER_FAILURES = 30;
const NAMES_SHOWN = 10;

/** A script or a case. Its path is absolute, as runs may have started in different folders. */
interface Candidate extends ResultName {
  /** The newest run that has this script or case. */
  run?: Run;
  isDue: boolean;
}

/** By path and case. */
type Candidates = Map<string, Candidate>;

const keyOf = (name: ResultName): string => `${name.path}\0${name.case ?? ""}`;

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
  notify: Notify,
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
  const due = await narrowed(withoutDeleted([...candidates.values()], notify), given, last);
  if (!given.paths) {
    const origin = originOf(last);
    notify(
      `Looking at run ${last.id}${origin === last.id ? "" : `, and at run ${origin} and its other reruns`}.`,
    );
    noteOlderFailures(store, runs, candidates, notify);
  }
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
  const work = await workOf(names, { ...options, paths, cwd: source.cwd, rerunOf: originOf(source) });
  const lost = work.names.filter((name) => work.inputs.hasLost(name));
  if (lost.length > 0) notify(`Left out, because deleted since: ${someNames(lost.map(titleOf))}.`);
  if (lost.length === work.names.length) return undefined;
  return withSelectedCases({ ...work, names: work.names.filter((name) => !work.inputs.hasLost(name)) });
}

/** The due candidates whose script still exists. */
function withoutDeleted(candidates: Candidate[], notify: Notify): Candidate[] {
  const exists = (file: string): boolean => fs.existsSync(file);
  const due = candidates.filter(({ isDue }) => isDue);
  const missing = new Set(due.map(({ path }) => path).filter((file) => !exists(file) && !isLink(file)));
  if (missing.size === 0) return due;
  // If a whole drive is away, nothing was deleted, and the rerun must not come out green.
  if (!candidates.some(({ path }) => exists(dirname(path)))) return due;
  const names = [...missing].map((file) =>
    resultPath(candidates.find(({ run }) => run)?.run?.cwd ?? ".", file),
  );
  notify(`Left out, because deleted since: ${someNames(names)}.`);
  return due.filter(({ path }) => !missing.has(path));
}

/** A link that leads nowhere keeps its error, as a folder of scripts may be missing behind it. */
function isLink(file: string): boolean {
  return (
    fs.existsSync(dirname(file)) &&
    fs.statSync(dirname(file)).isDirectory() &&
    fs.lstatSync(file, { throwIfNoEntry: false }) !== undefined
  );
}

/** Names the scripts that the last run did not have, and whose latest result is a failure. */
function noteOlderFailures(store: Store, runs: Run[], candidates: Candidates, notify: Notify): void {
  const names = latestFailures(store, runs.slice(0, RUNS_WITH_OLDER_FAILURES)).flatMap(({ run, ...name }) => {
    const path = absolutePath(run.cwd, name.path);
    return candidates.has(keyOf({ ...name, path })) || !fs.existsSync(path)
      ? []
      : `${titleOf(name)} (run ${run.id})`;
  });
  if (names.length === 0) return;
  notify(
    `Warning: still failing in earlier runs: ${someNames(names)}. \`mrl run --rerun-failed FOLDER\` includes them.`,
  );
}

function someNames(names: string[]): string {
  const more = names.length > NAMES_SHOWN ? ` and ${formatCount(names.length - NAMES_SHOWN)} more` : "";
  return names.slice(0, NAMES_SHOWN).join(", ") + more;
}

function candidatesOf(names: readonly ResultName[]): Candidates {
  return new Map(
    names.map(({ path, case: name }) => [keyOf({ path, case: name }), { path, case: name, isDue: true }]),
  );
}

async function discoverFiles(cwd: string, selection: Selection): Promise<string[]> {
  return (await discoverScripts(cwd, selection)).map((path) => absolutePath(cwd, path));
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
  if (given.paths || !Object.keys(SELECTION_OPTIONS).some((key) => key in given) || due.length === 0)
    return due;
  const paths = [...new Set(due.map(({ path }) => path))];
  const kept = new Set(await discoverFiles(last.cwd, { ...given, paths }));
  return due.filter(({ path }) => kept.has(path));
}
