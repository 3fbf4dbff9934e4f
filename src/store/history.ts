// Queries that look back: at earlier attempts, and across runs.

import type { Failure, ResultName, Status } from "../results/results.js";
import { NAME_COLUMNS, NAME_ORDER, type NameRow, withName } from "./result-names.js";
import type { ScriptResult } from "./results.js";
import type { Run } from "./runs.js";
import type { Store } from "./store.js";

export interface PastResult {
  runId: number;
  startedAt: number;
  status: Status;
  attempts: number;
  /** The duration of the last attempt; null if there was none. */
  durationMs: number | null;
}

function lastFailure(store: Store, runId: number, scriptId: number): Failure | undefined {
  const row = store
    .sql<{ failure: string }>(
      `SELECT failure FROM attempts WHERE run_id = ? AND script_id = ? AND failure IS NOT NULL
       ORDER BY number DESC LIMIT 1`,
    )
    .get(runId, scriptId);
  return row && JSON.parse(row.failure);
}

/**
 * A script's latest failure in a run. It comes from an earlier attempt if a retry passed or skipped itself.
 */
export function failureOf(
  store: Store,
  runId: number,
  { scriptId, attempts, last }: Pick<ScriptResult, "scriptId" | "attempts"> & Partial<ScriptResult>,
): Failure | undefined {
  if (last && (last.failure || attempts === 1)) return last.failure;
  return attempts > 0 ? lastFailure(store, runId, scriptId) : undefined;
}

/** The ids of the scripts that failed or were flaky in a run. */
export function troubledScripts(store: Store, runId: number): number[] {
  return store
    .sql<number>(
      "SELECT script_id FROM results WHERE run_id = ? AND status NOT IN ('passed', 'skipped', 'not-run')",
    )
    .pluck()
    .all(runId);
}

/** The status of each of these scripts in a run, by id. Scripts that the run did not have are left out. */
export function statusesIn(store: Store, runId: number, scriptIds: readonly number[]): Map<number, Status> {
  const rows = store
    .sql<[number, Status]>(
      `SELECT script_id, status FROM json_each(?) CROSS JOIN results ON run_id = ? AND script_id = value`,
    )
    .raw()
    .all(JSON.stringify(scriptIds), runId);
  return new Map(rows);
}

export function scriptsWithArtifacts(store: Store, runId: number): Set<number> {
  return new Set(
    store.sql<number>("SELECT DISTINCT script_id FROM artifacts WHERE run_id = ?").pluck().all(runId),
  );
}

/** The stored paths that equal this one or, failing that, end in it. */
export function findPaths(store: Store, path: string): string[] {
  const found = store
    .sql<string>(
      "SELECT DISTINCT path FROM scripts WHERE substr('/' || path, -length(@end)) = @end ORDER BY path",
    )
    .pluck()
    .all({ end: `/${path}` });
  return found.includes(path) ? [path] : found;
}

/**
 * The result names with this path (the script, its cases, its use as a set-up), each with the last run that
 * had it.
 */
export function namesWithPath(store: Store, path: string): (ResultName & { id: number; lastRun: number })[] {
  return store
    .sql<NameRow & { id: number; lastRun: number }>(
      `SELECT id, ${NAME_COLUMNS}, (SELECT runs.id FROM runs CROSS JOIN results
         ON run_id = runs.id AND script_id = scripts.id ORDER BY runs.id DESC) AS lastRun
       FROM scripts WHERE path = ? AND lastRun IS NOT NULL ORDER BY ${NAME_ORDER}`,
    )
    .all(path)
    .map((row) => withName(row, { id: row.id, lastRun: row.lastRun }));
}

/** A script's results across runs, newest first. */
export function pastResults(store: Store, scriptId: number, limit: number): PastResult[] {
  return store
    .sql<PastResult>(
      `SELECT runs.id AS runId, runs.started_at AS startedAt, results.status, results.attempts,
         attempts.duration_ms AS durationMs
       FROM runs CROSS JOIN results ON results.run_id = runs.id AND results.script_id = @scriptId
       LEFT JOIN attempts ON attempts.run_id = runs.id AND attempts.script_id = @scriptId
         AND number = results.attempts
       ORDER BY runs.id DESC LIMIT @limit`,
    )
    .all({ scriptId, limit });
}

/** The scripts and cases whose latest result in these runs is a failure. The runs come newest first. */
export function latestFailures(store: Store, runs: readonly Run[]): (ResultName & { run: Run })[] {
  const failures = store.sql<NameRow>(
    `SELECT ${NAME_COLUMNS} FROM results AS failed CROSS JOIN scripts ON id = script_id
     WHERE run_id = @runId AND status IN ('failed', 'error', 'timeout') AND NOT is_setup
       AND NOT EXISTS (SELECT 1 FROM json_each(@later) CROSS JOIN results
         ON run_id = value AND script_id = failed.script_id AND status <> 'not-run')
     ORDER BY ${NAME_ORDER}`,
  );
  const hasPath = store.sql(
    `SELECT 1 FROM json_each(?) CROSS JOIN scripts ON scripts.path = ? CROSS JOIN results
     ON run_id = value AND script_id = scripts.id AND status <> 'not-run'`,
  );
  const idsOf = (some: readonly Run[]): string => JSON.stringify(some.map(({ id }) => id));
  return runs.flatMap((run, at) => {
    const later = runs.slice(0, at);
    // If a later run had all cases of a script and not the failed one, that case no longer exists.
    const withAllCases = later.filter(({ options }) => !(options.rerunOf ?? options.case ?? options.shard));
    return failures
      .all({ runId: run.id, later: idsOf(later) })
      .filter((row) => !hasPath.get(idsOf(withAllCases), row.path))
      .map((row) => withName(row, { run }));
  });
}

export interface FailedAttempt extends ResultName {
  number: number;
  status: Status;
  endedAt: number;
  failure: Failure;
}

export interface Flakiness extends ResultName {
  /** In how many runs the script passed or failed. */
  runs: number;
  failed: number;
  flaky: number;
  /** How often it went between passing and failing from one run to the next. */
  flips: number;
}

/** The scripts that went between passing and failing most often, across runs or within one. */
export function flakiest(store: Store, limit: number): Flakiness[] {
  return store
    .sql<NameRow & Omit<Flakiness, keyof ResultName>>(
      `WITH troubled AS MATERIALIZED (
         SELECT DISTINCT script_id AS id FROM results WHERE status NOT IN ('passed', 'skipped', 'not-run')),
       outcomes AS (
         SELECT script_id, status, status NOT IN ('passed', 'flaky') AS fails,
           lag(status NOT IN ('passed', 'flaky')) OVER (PARTITION BY script_id ORDER BY run_id) AS failed_before
         FROM runs CROSS JOIN troubled CROSS JOIN results ON run_id = runs.id AND script_id = troubled.id
         WHERE status NOT IN ('skipped', 'not-run'))
       SELECT ${NAME_COLUMNS}, count(*) AS runs, sum(fails) AS failed, sum(status = 'flaky') AS flaky,
         count(*) FILTER (WHERE fails <> failed_before) AS flips
       FROM outcomes JOIN scripts ON id = script_id GROUP BY script_id HAVING flips + flaky > 0
       ORDER BY flips + flaky DESC, ${NAME_ORDER} LIMIT ?`,
    )
    .all(limit)
    .map(({ runs, failed, flaky, flips, ...name }) => withName(name, { runs, failed, flaky, flips }));
}

/** The run's latest failed attempts, newest first. */
export function newestFailures(store: Store, runId: number, limit: number): FailedAttempt[] {
  return store
    .sql<NameRow & Omit<FailedAttempt, "failure" | keyof ResultName> & { failure: string }>(
      `SELECT ${NAME_COLUMNS}, number, attempts.status, started_at + duration_ms AS endedAt, failure
       FROM results CROSS JOIN attempts USING (run_id, script_id) CROSS JOIN scripts ON id = script_id
       WHERE run_id = ? AND results.status NOT IN ('passed', 'skipped') AND results.attempts > 0
         AND attempts.status NOT IN ('passed', 'skipped') AND failure IS NOT NULL
       ORDER BY endedAt DESC LIMIT ?`,
    )
    .all(runId, limit)
    .map(({ number, status, endedAt, failure, ...name }) =>
      withName(name, { number, status, endedAt, failure: JSON.parse(failure) }),
    );
}
