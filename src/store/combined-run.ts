// `--combine`: a run and its reruns, read as one run of the whole suite.
//
// Nothing is stored. Temporary tables of the same names hide `runs`, `results`, `attempts` and `artifacts` from this
// connection until its transaction ends, so every query and report works on the combined run as on any other.

import { isFailure, type Status } from "../results/results.js";
import { UserError } from "../text/errors.js";
import { listRuns, originOf, type Run } from "./runs.js";
import type { Store } from "./store.js";

/** The tag that marks a result which comes from a rerun. */
export const RERUN_TAG = "rerun";

/** How many runs before the first one stay in sight, for trends and comparisons. */
const EARLIER_RUNS = 40;
const TABLES = ["runs", "results", "attempts", "artifacts"];

/**
 * A chain of reruns: its first run, then the reruns up to `run`. If `run` is the first, all of its reruns.
 */
export function chainOf(store: Store, run: Pick<Run, "id" | "options">): [Run, ...Run[]] {
  const origin = originOf(run);
  const [first, ...reruns] = listRuns(store, { kind: "scripts" })
    .filter((each) => originOf(each) === origin && (run.id === origin || each.id <= run.id))
    .reverse();
  if (first?.id === origin) return [first, ...reruns];
  throw new UserError(`--combine needs run ${origin}, which is no run of scripts or has been pruned`);
}

/** Makes `run` stand for its whole chain. Call it inside `store.snapshot`, and then read the run again. */
export function combineReruns(store: Store, run: Run): void {
  const [origin, ...reruns] = chainOf(store, run);
  const last = reruns.at(-1);
  if (!last) return;
  const earlier = listRuns(store, { kind: "scripts", before: origin.id, limit: EARLIER_RUNS }).map(
    ({ id }) => id,
  );
  for (const table of TABLES) hideTable(store, table);
  store.db.exec(
    `INSERT INTO temp.runs SELECT * FROM main.runs WHERE id IN (${[...earlier, last.id]});
     INSERT INTO temp.results SELECT * FROM main.results WHERE run_id IN (${earlier});
     CREATE INDEX temp.combined_artifacts ON artifacts (run_id, script_id, attempt)`,
  );
  store.db.exec("CREATE TEMP TABLE sources (script_id INTEGER PRIMARY KEY, source_id INTEGER NOT NULL)");
  for (const { id } of [origin, ...reruns]) layOver(store, id);
  for (const table of TABLES.slice(1)) copyRows(store, table, run.id);
  store.db.exec(
    `UPDATE temp.results SET tags = json_insert(tags, '$[#]', '${RERUN_TAG}')
     WHERE run_id = ${run.id} AND script_id IN (SELECT script_id FROM sources WHERE source_id <> ${origin.id})`,
  );

  const keptFailures = store
    .sql<Status>(
      `SELECT status FROM sources CROSS JOIN main.results AS kept ON run_id = source_id AND kept.script_id = sources.script_id
       WHERE source_id <> ? AND status <> 'passed'`,
    )
    .pluck()
    .all(last.id)
    .filter(isFailure).length;
  const options = { ...origin.options, combinedRuns: [origin, ...reruns].map(({ id }) => id), keptFailures };
  const durationMs = reruns.reduce((sum, each) => sum + each.durationMs, origin.durationMs);
  store
    .sql("UPDATE temp.runs SET id = ?, options = ?, started_at = ?, duration_ms = ? WHERE id = ?")
    .run(run.id, JSON.stringify(options), origin.startedAt, durationMs, last.id);
}

function hideTable(store: Store, table: string): void {
  const definition = store
    .sql<string>("SELECT sql FROM main.sqlite_schema WHERE name = ?")
    .pluck()
    .get(table) as string;
  store.db.exec(
    definition
      .replace("CREATE TABLE", "CREATE TEMP TABLE")
      .replaceAll(" REFERENCES runs ON DELETE CASCADE", ""),
  );
}

/** Notes in `sources` that this run has the latest results of its scripts. */
function layOver(store: Store, runId: number): void {
  const ended = `main.results CROSS JOIN scripts ON id = script_id WHERE run_id = ${runId} AND status <> 'not-run'`;
  store.db.exec(
    // A script that has gained or lost its cases replaces its old form. A set-up may have run on another machine.
    `DELETE FROM sources WHERE script_id IN (
       SELECT old.id FROM (SELECT DISTINCT path, is_setup, case_name = '' AS is_whole FROM ${ended}) AS new
       CROSS JOIN scripts AS old ON old.path = new.path AND old.is_setup = new.is_setup
       WHERE new.is_setup OR (old.case_name = '') <> is_whole);
     INSERT OR REPLACE INTO sources SELECT script_id, run_id FROM ${ended};
     INSERT OR IGNORE INTO sources SELECT script_id, run_id FROM main.results WHERE run_id = ${runId}`,
  );
}

function copyRows(store: Store, table: string, runId: number): void {
  const columns = store.sql<string>("SELECT name FROM pragma_table_info(?, 'main')").pluck().all(table);
  const values = columns.map((name) => (name === "run_id" ? runId : `kept.${name}`));
  store.db.exec(
    `INSERT INTO temp.${table} SELECT ${values} FROM sources
     CROSS JOIN main.${table} AS kept ON run_id = source_id AND kept.script_id = sources.script_id`,
  );
}
