// What a replace or an undo did to each file, for its reports.
import type {
  FileChange,
  FileCounts,
  FileOutcome,
  FileStatus,
  StoredFileChange,
} from "../results/file-results.js";
import { resultPath } from "../results/results.js";
import { dropPendingChanges, unrecordedChanges } from "./pending-changes.js";
import type { Store } from "./store.js";

export type { FileChange, FileCounts, FileOutcome, FileStatus };

export function toFileChange(cwd: string, outcome: FileOutcome): StoredFileChange {
  return { matches: 0, reason: null, ...outcome, path: resultPath(cwd, outcome.path) || "." };
}

export function addFileChange(store: Store, runId: number, change: StoredFileChange): void {
  const { path: file, status, reason, matches, newName = null, excerpt = null } = change;
  store
    .sql(
      "INSERT INTO file_changes (run_id, path, status, reason, matches, new_name, excerpt) VALUES (?, ?, ?, ?, ?, ?, ?)",
    )
    .run(runId, file, status, reason, matches, newName, excerpt);
}

/** Call it before an undo removes the evidence of what a killed run did. */
export function recordUnrecordedChanges(store: Store, runId: number): void {
  // Reading the files comes first, so that it does not hold the write lock. The second call has its result at hand.
  unrecordedChanges(store, runId);
  store.write(() => {
    for (const change of unrecordedChanges(store, runId)) addFileChange(store, runId, change);
    dropPendingChanges(store, runId);
  });
}

export function countFileChanges(store: Store, runId: number): FileCounts {
  const counts: FileCounts = { changed: 0, unchanged: 0, skipped: 0, failed: 0, matches: 0 };
  const rows = store
    .sql<{ status: FileStatus; files: number; matches: number }>(
      "SELECT status, count(*) AS files, sum(matches) AS matches FROM file_changes WHERE run_id = ? GROUP BY status",
    )
    .all(runId);
  const unrecorded = unrecordedChanges(store, runId).map((change) => ({ ...change, files: 1 }));
  for (const { status, files, matches } of [...rows, ...unrecorded]) {
    counts[status] = (counts[status] ?? 0) + files;
    if (status === "changed") counts.matches += matches;
  }
  return counts;
}

/** Failures first, then the changed files, each in order of path. */
export function* fileChanges(
  store: Store,
  runId: number,
  { withExcerpts = false } = {},
): Generator<StoredFileChange> {
  const rows = store
    .sql<StoredFileChange>(
      `SELECT * FROM (
         SELECT path, status, matches, reason, new_name AS newName, excerpt FROM file_changes WHERE run_id = ?
         UNION ALL
         SELECT value ->> 'path', value ->> 'status', value ->> 'matches', NULL, value ->> 'newName', value ->> 'excerpt'
         FROM json_each(?)
       ) ORDER BY status <> 'failed', status, path`,
    )
    .iterate(runId, JSON.stringify(unrecordedChanges(store, runId)));
  for (const { newName, excerpt, ...change } of rows)
    yield { ...change, ...(newName && { newName }), ...(withExcerpts && excerpt && { excerpt }) };
}
