// Finds the scripts that a suite has lost since its last run. A suite that shrinks by accident stays green,
// so the reports name them.
import path from "node:path";
import type { ResultName } from "../results/results.js";
import { NAME_COLUMNS, NAME_ORDER, type NameRow, withName } from "./result-names.js";
import { listRuns, type Run } from "./runs.js";
import type { Store } from "./store.js";

export interface Vanished {
  /** The last run of the same suite. */
  runId: number;
  count: number;
  /** The first few of the vanished scripts and cases. */
  names: ResultName[];
}

const RUNS_TO_LOOK_AT = 200;
const OF_SAME_PATH = `SELECT 1 FROM scripts CROSS JOIN results ON run_id = @now AND script_id = scripts.id
  WHERE scripts.path = gone.path AND scripts.is_setup = 0`;

/** A key that is equal for runs that chose their scripts in the same way. */
export function suiteOf({ cwd, options }: Pick<Run, "cwd" | "options">): string {
  const {
    paths = [],
    tag = [],
    exclude = [],
    case: cases = [],
    requireTag = [],
    excludeTag = [],
  } = options as Record<string, string[]>;
  const absolute = paths.map((each) => path.resolve(cwd, each.replaceAll("\\", "/")));
  return JSON.stringify([
    absolute.sort(),
    tag.toSorted(),
    requireTag.toSorted(),
    excludeTag.toSorted(),
    exclude.toSorted(),
    cases.toSorted(),
    options.shard,
  ]);
}

/** A rerun and a later round of `--watch` have only some scripts of their suite. */
const isRepeat = ({ options }: Run): boolean => options.rerunOf !== undefined || !!options.isPartial;

/** The earlier runs of the same suite, newest first. Their folder may differ, as it does between CI jobs. */
export function earlierRunsOfSuite(store: Store, run: Run): Run[] {
  if (run.kind !== "scripts" || isRepeat(run)) return [];
  const suite = suiteOf(run);
  return listRuns(store, { kind: "scripts", before: run.id, limit: RUNS_TO_LOOK_AT }).filter(
    (each) => !isRepeat(each) && suiteOf({ cwd: run.cwd, options: each.options }) === suite,
  );
}

/** The scripts and cases that the last run of the same suite had, and this one has not. */
export function findVanished(store: Store, run: Run, limit: number): Vanished | undefined {
  // A script moves from one shard to another as the suite changes.
  if (run.options.shard !== undefined) return undefined;
  // Names start at the run's folder, so those of another folder cannot be compared.
  const earlier = earlierRunsOfSuite(store, run).find(({ cwd }) => cwd === run.cwd);
  if (!earlier) return undefined;
  // A script that now has cases has not vanished. Nor have the cases of a script whose table was not read.
  const rows = store
    .sql<NameRow & { count: number }>(
      `SELECT ${NAME_COLUMNS}, count(*) OVER () AS count FROM results AS old CROSS JOIN scripts AS gone ON id = script_id
       WHERE run_id = @earlier AND NOT EXISTS (SELECT 1 FROM results WHERE run_id = @now AND script_id = old.script_id)
         AND NOT is_setup AND NOT iif(case_name = '',
           EXISTS (${OF_SAME_PATH}),
           EXISTS (${OF_SAME_PATH} AND scripts.case_name = '' AND status IN ('not-run', 'error')))
       ORDER BY ${NAME_ORDER} LIMIT @limit`,
    )
    .all({ earlier: earlier.id, now: run.id, limit });
  const [first] = rows;
  return first && { runId: earlier.id, count: first.count, names: rows.map((row) => withName(row, {})) };
}
