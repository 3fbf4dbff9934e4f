import type { Store } from "./store.js";

/** `unchanged` is a file that matched and already had the wanted content. */
export type FileStatus = "changed" | "unchanged" | "skipped" | "failed";
export type FileCounts = Record<FileStatus | "matches", number>;

/** What became of one file, under its absolute path. */
export type FileOutcome =
  | { status: "changed" | "unchanged"; path: string; matches: number }
  | { status: "skipped" | "failed"; path: string; reason: string };

/** A stored outcome, with the path as results name it. */
export interface FileChange {
  path: string;
  status: FileStatus;
  matches: number;
  reason: string | null;
}

export function countFileChanges(store: Store, runId: number): FileCounts {
  const counts: FileCounts = { changed: 0, unchanged: 0, skipped: 0, failed: 0, matches: 0 };
  const rows = store
    .sql<{ status: FileStatus; files: number; matches: number }>(
      "SELECT status, count(*) AS files, sum(matches) AS matches FROM file_changes WHERE run_id = ? GROUP BY status",
    )
    .all(runId);
  for (const { status, files, matches } of rows) {
    counts[status] = files;
    if (status === "changed") counts.matches = matches;
  }
  return counts;
}

/** The files of a run: failures first, then by status, each group in order of path. */
export function fileChanges(store: Store, runId: number): Iterable<FileChange> {
  return store
    .sql<FileChange>(
      `SELECT path, status, matches, reason FROM file_changes WHERE run_id = ?
       ORDER BY status <> 'failed', status, path`,
    )
    .iterate(runId);
}
