// The journal of `mrl replace --rename`. Each move is stored before it is made, so that an undo finds it
// after a kill.
import { resolveStoredPath, storedPath } from "./originals.js";
import type { Store } from "./store.js";

/** One call of rename, within one folder. A swap of two names takes three moves. */
export interface Move {
  from: string;
  to: string;
}

export interface StoredMove extends Move {
  id: number;
}

export function addMove(
  store: Store,
  run: { id: number; cwd: string },
  step: number,
  { from, to }: Move,
): number {
  const { lastInsertRowid } = store
    .sql("INSERT INTO moves (run_id, step, old_path, new_path) VALUES (?, ?, ?, ?)")
    .run(run.id, step, storedPath(store, run.cwd, from), storedPath(store, run.cwd, to));
  return Number(lastInsertRowid);
}

/** Forgets a move that was not made after all, or has been undone. */
export function removeMove(store: Store, id: number): void {
  store.sql("DELETE FROM moves WHERE id = ?").run(id);
}

/**
 * The moves that undo a run's remaining moves: the last step first, and each from the new path to the old.
 */
export function stepsToUndo(store: Store, runId: number): StoredMove[][] {
  const steps = new Map<number, StoredMove[]>();
  const rows = store
    .sql<StoredMove & { step: number }>(
      'SELECT id, step, new_path AS "from", old_path AS "to" FROM moves WHERE run_id = ? ORDER BY step DESC, id',
    )
    .all(runId);
  for (const { id, step, from, to } of rows) {
    if (!steps.has(step)) steps.set(step, []);
    steps.get(step)?.push({ id, from: resolveStoredPath(store, from), to: resolveStoredPath(store, to) });
  }
  return [...steps.values()];
}
