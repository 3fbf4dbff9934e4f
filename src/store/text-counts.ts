import type { Store } from "./store.js";

/** How many texts of each kind a run holds, so that a report with a size limit can divide it among them. */
export interface TextCounts {
  failures: number;
  skipReasons: number;
  earlierFailures: number;
  warnings: number;
  outputsOfFailures: number;
  otherOutputs: number;
}

export function countTexts(store: Store, runId: number): TextCounts {
  return store
    .sql<TextCounts>(
      `SELECT count(*) FILTER (WHERE is_red) AS failures, count(skip_reason) AS skipReasons,
         coalesce(sum(number - 1), 0) AS earlierFailures, count(warnings) AS warnings,
         count(*) FILTER (WHERE has_output AND is_red) AS outputsOfFailures,
         count(*) FILTER (WHERE has_output AND NOT is_red) AS otherOutputs
       FROM (
         SELECT results.status NOT IN ('passed', 'flaky', 'skipped') AS is_red, skip_reason, number, warnings,
           octet_length(output) > 0 AS has_output
         FROM results JOIN attempts USING (run_id, script_id) WHERE run_id = ? AND number = attempts
       )`,
    )
    .get(runId) as TextCounts;
}
