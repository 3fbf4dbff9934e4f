import type { ActiveAttempt } from "../results/results.js";
import { NAME_COLUMNS } from "./result-names.js";
import type { Store } from "./store.js";

/** Replaces what is stored as the run's activity. Call it inside `store.write`. */
export function storeActivity(store: Store, runId: number, attempts: readonly ActiveAttempt[]): void {
  if (attempts.length === 0) store.sql("DELETE FROM activity WHERE run_id = ?").run(runId);
  else store.sql("INSERT OR REPLACE INTO activity VALUES (?, ?)").run(runId, JSON.stringify(attempts));
}

/** What is running or, if the run is over, what was cut off. The oldest comes first. */
export function activeAttempts(store: Store, runId: number): ActiveAttempt[] {
  const json = store.sql<string>("SELECT attempts FROM activity WHERE run_id = ?").pluck().get(runId);
  const hasEnded = store.sql(
    `SELECT 1 FROM scripts CROSS JOIN results ON run_id = ? AND script_id = id
     WHERE (${NAME_COLUMNS}) = (?, ?, 0) AND attempts >= ?`,
  );
  // A script's result may be newer than the activity. That of a set-up is committed together with it.
  return (JSON.parse(json ?? "[]") as ActiveAttempt[])
    .filter((each) => each.setup || !hasEnded.get(runId, each.path, each.case ?? "", each.number))
    .sort((a, b) => a.startedAt - b.startedAt);
}
