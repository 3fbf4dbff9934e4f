// A replace or an undo stores what it is about to do before it does it, and what it has done only afterwards, in
// batches. After a kill, the files themselves tell which of the pending changes took place.
import path from "node:path";
import { sha256OfFile } from "../files/source-file.js";
import { exists } from "../files/writing/rename-new.js";
import type { StoredFileChange } from "../results/file-results.js";
import { getRun } from "./runs.js";
import type { Store } from "./store.js";

/** A change has taken place if the file has this hash, or has gone from its path to the new name. */
export type Proof = { sha256: string } | { leaves: string };

export interface PendingChange {
  change: StoredFileChange;
  proof: Proof;
}

/** Replaces a thread's pending changes. A thread has only one batch under way at a time. */
export function setPendingChanges(
  store: Store,
  runId: number,
  thread: number,
  pending: PendingChange[],
): void {
  store.sql("DELETE FROM pending_changes WHERE run_id = ? AND thread = ?").run(runId, thread);
  if (pending.length === 0) return;
  store
    .sql("INSERT INTO pending_changes (run_id, thread, changes) VALUES (?, ?, ?)")
    .run(runId, thread, JSON.stringify(pending));
}

export function dropPendingChanges(store: Store, runId: number): void {
  store.sql("DELETE FROM pending_changes WHERE run_id = ?").run(runId);
}

function hasTakenPlace(cwd: string, { change, proof }: PendingChange): boolean {
  const file = path.resolve(cwd, change.path);
  const sibling = (name: string): string => path.join(path.dirname(file), name);
  if ("leaves" in proof) return !exists(sibling(proof.leaves)) && exists(sibling(change.newName as string));
  try {
    return sha256OfFile(file) === proof.sha256;
  } catch {
    return false;
  }
}

const known = new WeakMap<Store, Map<number, StoredFileChange[]>>();

/** Caches the unrecorded changes by run, so that all reports of one call agree and each file is read once. */
export function unrecordedChanges(store: Store, runId: number): StoredFileChange[] {
  const { state, cwd } = getRun(store, runId);
  const batches = store
    .sql<{ changes: string }>("SELECT changes FROM pending_changes WHERE run_id = ?")
    .all(runId);
  if (state !== "interrupted" || batches.length === 0) return [];
  const byRun = known.get(store) ?? new Map<number, StoredFileChange[]>();
  known.set(store, byRun);
  if (!byRun.has(runId)) {
    const rows = store
      .sql<{ key: string }>("SELECT status || path AS key FROM file_changes WHERE run_id = ?")
      .all(runId);
    const recorded = new Set(rows.map(({ key }) => key));
    const unrecorded = batches
      .flatMap(({ changes }): PendingChange[] => JSON.parse(changes))
      .filter(
        (pending) =>
          !recorded.has(pending.change.status + pending.change.path) && hasTakenPlace(cwd, pending),
      );
    byRun.set(
      runId,
      unrecorded.map(({ change }) => change),
    );
  }
  return byRun.get(runId) as StoredFileChange[];
}
