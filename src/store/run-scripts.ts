import type { Lane, Status } from "../results.js";
import type { Store } from "./store.js";

/** A script of a run that has no final result yet. */
export interface PendingScript {
  id: number;
  path: string;
  /** How many attempts are stored. */
  attempts: number;
}

export interface Expectation {
  durationMs: number;
  lane: Lane;
}

/** How many runs back a script's last duration is looked for. */
const RUNS_TO_LEARN_FROM = 30;

/** Enters every script as `not-run`, so that whatever happens next, none can go missing from the run. */
export function addScriptsToRun(store: Store, runId: number, paths: readonly string[]): void {
  const list = JSON.stringify(paths);
  store.sql("INSERT OR IGNORE INTO scripts (path) SELECT value FROM json_each(?)").run(list);
  store
    .sql(
      `INSERT INTO results (run_id, script_id)
       SELECT ?, scripts.id FROM json_each(?) CROSS JOIN scripts ON scripts.path = value`,
    )
    .run(runId, list);
}

export function pendingScripts(store: Store, runId: number): PendingScript[] {
  return store
    .sql<PendingScript>(
      `SELECT id, path, attempts FROM results JOIN scripts ON id = script_id
       WHERE run_id = ? AND status = 'not-run' ORDER BY path`,
    )
    .all(runId);
}

export function scriptsOfRun(store: Store, runId: number): { path: string; status: Status }[] {
  return store
    .sql<{ path: string; status: Status }>(
      "SELECT path, status FROM results JOIN scripts ON id = script_id WHERE run_id = ?",
    )
    .all(runId);
}

/** For each of `scripts` that ran lately, by id, its longest attempt in the last run that had it. */
export function expectations(store: Store, scripts: readonly PendingScript[]): Map<number, Expectation> {
  const wanted = new Set(scripts.map(({ id }) => id));
  const found = new Map<number, Expectation>();
  const runs = store
    .sql<{ id: number }>("SELECT id FROM runs WHERE kind = 'scripts' ORDER BY id DESC LIMIT ?")
    .all(RUNS_TO_LEARN_FROM);
  const longest = store.sql<Expectation & { id: number }>(
    `SELECT script_id AS id, max(duration_ms) AS durationMs, lane FROM attempts
     WHERE run_id = ? AND script_id IN (SELECT value FROM json_each(?)) AND status <> 'skipped'
     GROUP BY script_id`,
  );
  const hasAttempts = store.sql("SELECT 1 FROM attempts WHERE run_id = ?");
  for (const run of runs) {
    if (wanted.size === 0) break;
    if (!hasAttempts.get(run.id)) continue;
    for (const row of longest.iterate(run.id, JSON.stringify([...wanted]))) {
      found.set(row.id, row);
      wanted.delete(row.id);
    }
  }
  return found;
}
