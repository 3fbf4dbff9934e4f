// Reads a run's results in bulk, for the HTML report. Most scripts simply pass, and letting SQLite write
// their JSON is several times faster than making an object of each.
import type { Status } from "../results/results.js";
import type { Run } from "./runs.js";
import type { Store } from "./store.js";

/** A ResultName in compact form. That of a plain script is just its path. */
export type PackedName = string | [path: string, caseName: string, isSetup: 0 | 1];
export type ResultEntry = [
  scriptId: number,
  name: PackedName,
  status: Status,
  tags: string[],
  attempts: number,
];

export interface ResultBatch {
  /** How many scripts passed at the first attempt, with little output, no warnings and no missed checks. */
  passes: number;
  /**
   * An entry for each of those passes, joined by commas: `[name, "passed", tags, [[machine, lane, worker,
   * startUs, durationUs]]]`.
   */
  passesJson: string;
  /** Their outputs as JSON strings, in the same order and joined by commas. */
  outputsJson: string;
  others: ResultEntry[];
}

const IDS_PER_BATCH = 2000;
const LITTLE_OUTPUT_BYTES = 2000;

const BATCH = `
  SELECT count(*) FILTER (WHERE is_plain) AS passes,
    coalesce(group_concat(concat(
      '[', name, ',"passed",', tags, ',[[', json_quote(machine), ',"', lane, '",', worker, ',',
      CAST((started_at - @startedAt) * 1000 AS INTEGER), ',', CAST(duration_ms * 1000 AS INTEGER), ']],{"checks":', coalesce(checks, 'null'), '}]'
    )) FILTER (WHERE is_plain), '') AS passesJson,
    coalesce(group_concat(json_quote(output)) FILTER (WHERE is_plain), '') AS outputsJson,
    json_group_array(json_array(id, json(name), status, json(tags), attempts)) FILTER (WHERE NOT is_plain) AS others
  FROM (
    SELECT scripts.id, results.status, tags, results.attempts, machine, lane, worker, started_at, duration_ms,
      output, checks, number IS NOT NULL AS is_plain,
      iif(case_name = '' AND NOT is_setup, json_quote(path), json_array(path, case_name, is_setup)) AS name
    FROM results CROSS JOIN scripts ON scripts.id = results.script_id
    LEFT JOIN attempts ON attempts.run_id = @runId AND attempts.script_id = scripts.id AND number = 1
      AND results.status = 'passed' AND results.attempts = 1 AND warnings IS NULL AND missed_checks IS NULL
      AND octet_length(output) <= ${LITTLE_OUTPUT_BYTES}
      AND scripts.id NOT IN (SELECT value FROM json_each(@special))
    WHERE results.run_id = @runId AND results.script_id BETWEEN @first AND @last
  )`;

/** All the results of a run, in no useful order. A script for which `isSpecial` holds is among the `others`. */
export function* resultBatches(
  store: Store,
  run: Run,
  isSpecial: (scriptId: number) => boolean,
): Generator<ResultBatch> {
  const idAfter = (id: number): number | undefined =>
    store
      .sql<number>(
        "SELECT script_id FROM results WHERE run_id = ? AND script_id > ? ORDER BY script_id LIMIT 1",
      )
      .pluck()
      .get(run.id, id);
  for (let first = idAfter(0); first !== undefined; ) {
    const last = first + IDS_PER_BATCH - 1;
    const special: number[] = [];
    for (let id = first; id <= last; id++) if (isSpecial(id)) special.push(id);
    const parameters = {
      runId: run.id,
      startedAt: run.startedAt,
      first,
      last,
      special: JSON.stringify(special),
    };
    const row = store.sql(BATCH).get(parameters) as Omit<ResultBatch, "others"> & { others: string };
    yield { ...row, others: JSON.parse(row.others) };
    first = idAfter(last);
  }
}
