// Finds passes with little evidence: without any check, or with far fewer checks than the script usually
// runs.

import type { ResultName } from "../results/results.js";
import { NAME_COLUMNS, NAME_ORDER, type NameRow, withName } from "./result-names.js";
import { listRuns } from "./runs.js";
import type { Store } from "./store.js";

export interface FewerChecks extends ResultName {
  checks: number;
  /** The lowest and the highest number of checks in the script's last passes. */
  usual: [fewest: number, most: number];
}

const RUNS_SEARCHED = 50;
/** How many earlier passes are compared: enough to include the quiet day of a weekly rhythm. */
const PASSES_COMPARED = 10;
/** A smaller drop is ignored, as another branch of the script may well have a few checks less. */
const SMALLEST_DROP = 5;

/**
 * Far fewer is below a tenth of the lowest earlier count, or below half if three or more counts lay within a
 * fifth.
 */
export function isFarFewer(checks: number, earlier: readonly number[]): boolean {
  const [fewest, most] = [Math.min(...earlier), Math.max(...earlier)];
  if (checks === 0) return fewest > 0;
  const isSteady = earlier.length >= 3 && fewest >= 0.8 * most;
  return fewest - checks >= SMALLEST_DROP && checks < fewest / (isSteady ? 2 : 10);
}

/** The counts of the passes of the script `now.script_id` in the runs `@earlier`, newest first. */
const EARLIER_COUNTS = `SELECT past.checks FROM json_each(@earlier) CROSS JOIN attempts AS past
  ON past.run_id = value AND past.script_id = now.script_id AND past.status = 'passed' AND past.checks IS NOT NULL`;

/** The run's passes with far fewer checks than usual, sorted by name. */
export function findFewerChecks(store: Store, runId: number): FewerChecks[] {
  const earlier = listRuns(store, { kind: "scripts", before: runId, limit: RUNS_SEARCHED }).map(
    ({ id }) => id,
  );
  if (earlier.length === 0) return [];
  // Nearly every script is ruled out by its latest pass alone.
  const rows = store
    .sql<NameRow & { checks: number; counts: string }>(
      `SELECT ${NAME_COLUMNS}, now.checks,
         (SELECT json_group_array(checks) FROM (${EARLIER_COUNTS} LIMIT ${PASSES_COMPARED})) AS counts
       FROM attempts AS now CROSS JOIN scripts ON scripts.id = now.script_id
       WHERE now.run_id = @runId AND now.status = 'passed' AND now.checks * 2 < (${EARLIER_COUNTS} LIMIT 1)
       ORDER BY ${NAME_ORDER}`,
    )
    .all({ runId, earlier: JSON.stringify(earlier) });
  return rows.flatMap((row): FewerChecks[] => {
    const counts: number[] = JSON.parse(row.counts);
    if (!isFarFewer(row.checks, counts)) return [];
    const usual: FewerChecks["usual"] = [Math.min(...counts), Math.max(...counts)];
    return [withName(row, { checks: row.checks, usual })];
  });
}

/** Set-ups are not counted, as they are not meant to check. */
export function countPassedWithoutChecks(store: Store, runId: number): number {
  const query = `SELECT count(*) FROM attempts CROSS JOIN results USING (run_id, script_id)
    WHERE run_id = ? AND checks = 0 AND number = attempts AND results.status IN ('passed', 'flaky')
      AND script_id NOT IN (SELECT id FROM scripts WHERE is_setup)`;
  return store.sql<number>(query).pluck().get(runId) as number;
}
