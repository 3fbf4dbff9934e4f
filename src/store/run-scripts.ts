import type { Lane, ResultName, Status } from "../results/results.js";
import { idOfName, NAME_COLUMNS, NAME_ORDER, type NameRow, withName } from "./result-names.js";
import type { Store } from "./store.js";

/** A script of a run that has no final result yet. */
export interface PendingScript extends ResultName {
  id: number;
  /** How many attempts are stored. */
  attempts: number;
}

export interface Expectation {
  durationMs: number;
  lane: Lane;
}

/** How many runs back a script's last duration is looked for. */
const RUNS_TO_LEARN_FROM = 30;

/**
 * Enters every script as `not-run`, so that whatever happens next, none can go missing from the run.
 * A text is the path of a script without cases.
 */
export function addScriptsToRun(store: Store, runId: number, names: readonly (string | ResultName)[]): void {
  const cases = new Map<string, string[]>();
  const paths: string[] = [];
  for (const name of names) {
    if (typeof name === "string") paths.push(name);
    else if (name.setup) addScriptToRun(store, runId, name);
    else if (name.case === undefined) paths.push(name.path);
    else if (!cases.get(name.path)?.push(name.case)) cases.set(name.path, [name.case]);
  }
  // One statement for a whole list is several times faster than one for each name.
  const add = (path: string, caseName: string, parameters: object): void => {
    store
      .sql(
        `INSERT OR IGNORE INTO scripts (path, case_name) SELECT ${path}, ${caseName} FROM json_each(@list)`,
      )
      .run(parameters);
    store
      .sql(
        `INSERT INTO results (run_id, script_id) SELECT @runId, scripts.id FROM json_each(@list)
         CROSS JOIN scripts ON scripts.path = ${path} AND is_setup = 0 AND case_name = ${caseName}`,
      )
      .run(parameters);
  };
  add("value", "''", { runId, list: JSON.stringify(paths) });
  for (const [file, list] of cases) add("@file", "value", { runId, file, list: JSON.stringify(list) });
}

/** Enters one more script as `not-run`, unless the run has it already. */
export function addScriptToRun(
  store: Store,
  runId: number,
  name: ResultName,
): PendingScript & { status: Status } {
  const id = idOfName(store, name);
  store.sql("INSERT OR IGNORE INTO results (run_id, script_id) VALUES (?, ?)").run(runId, id);
  const row = store
    .sql("SELECT status, attempts FROM results WHERE run_id = ? AND script_id = ?")
    .get(runId, id);
  return { ...name, id, ...(row as { status: Status; attempts: number }) };
}

/** Removes scripts that their cases replace. A script that already has an attempt stays. */
export function removeScriptsFromRun(store: Store, runId: number, ids: readonly number[]): void {
  const remove = store.sql("DELETE FROM results WHERE run_id = ? AND script_id = ? AND attempts = 0");
  for (const id of ids) remove.run(runId, id);
}

export function pendingScripts(store: Store, runId: number): PendingScript[] {
  // One text of JSON is read several times faster than a row for each script.
  const json = store
    .sql<string>(
      `SELECT json_group_array(json_array(id, attempts, ${NAME_COLUMNS})) FROM (
         SELECT id, attempts, ${NAME_COLUMNS} FROM scripts CROSS JOIN results ON run_id = ? AND script_id = id
         WHERE status = 'not-run' ORDER BY ${NAME_ORDER})`,
    )
    .pluck()
    .get(runId) as string;
  const rows: [id: number, attempts: number, path: string, caseName: string, isSetup: number][] =
    JSON.parse(json);
  return rows.map((row) =>
    withName({ path: row[2], case_name: row[3], is_setup: row[4] }, { id: row[0], attempts: row[1] }),
  );
}

export function scriptsOfRun(store: Store, runId: number): (ResultName & { status: Status })[] {
  return store
    .sql<NameRow & { status: Status }>(
      `SELECT ${NAME_COLUMNS}, status FROM results JOIN scripts ON id = script_id WHERE run_id = ?`,
    )
    .all(runId)
    .map((row) => withName(row, { status: row.status }));
}

/**
 * What to expect of the scripts that ran lately, by id: the longest attempt in the last run that had each.
 */
export function expectations(store: Store, scripts: readonly PendingScript[]): Map<number, Expectation> {
  const found = new Map<number, Expectation>();
  let wanted: Set<number> | undefined;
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
    if (!hasAttempts.get(run.id)) continue;
    wanted ??= new Set(scripts.map(({ id }) => id));
    if (wanted.size === 0) break;
    for (const row of longest.iterate(run.id, JSON.stringify([...wanted]))) {
      found.set(row.id, row);
      wanted.delete(row.id);
    }
  }
  return found;
}
