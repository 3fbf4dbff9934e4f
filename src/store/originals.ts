// The content that `mrl replace` and `mrl undo` overwrote, so that it can be put back.
import path from "node:path";
import { isInside } from "../files/folder-reader.js";
import { CHUNK_BYTES } from "../files/read-file.js";
import { resultPath } from "../results/results.js";
import { describeError } from "../text/errors.js";
import type { Store } from "./store.js";

/** What the store knows of a file that a run changed, or was about to. */
export interface Original {
  id: number;
  path: string;
  mode: number;
  oldSha256: string;
  newSha256: string;
  matches: number;
}

export interface NewOriginal extends Omit<Original, "id"> {
  bytes: number;
  /** Whether not everyone may read the file. */
  isPrivate: boolean;
  /** The old content, in chunks of `CHUNK_BYTES`. */
  chunks(): Iterable<Uint8Array>;
}

const folderOf = (store: Store): string => path.dirname(path.resolve(store.file));

/** Relative to the database if both are in `cwd`, so that a moved or copied project undoes its own files. */
export function storedPath(store: Store, cwd: string, file: string): string {
  const folder = folderOf(store);
  return isInside(cwd, file) && isInside(cwd, folder) ? resultPath(folder, file) : file;
}

export const resolveStoredPath = (store: Store, stored: string): string =>
  path.resolve(folderOf(store), stored);

export function addOriginal(store: Store, run: { id: number; cwd: string }, original: NewOriginal): number {
  const { lastInsertRowid } = store
    .sql(
      "INSERT INTO originals (run_id, path, mode, old_sha256, new_sha256, matches) VALUES (?, ?, ?, ?, ?, ?)",
    )
    .run(
      run.id,
      storedPath(store, run.cwd, original.path),
      original.mode,
      original.oldSha256,
      original.newSha256,
      original.matches,
    );
  return Number(lastInsertRowid);
}

export function addOriginalChunk(store: Store, id: number, position: number, data: Uint8Array): void {
  store
    .sql("INSERT INTO original_chunks (original_id, position, data) VALUES (?, ?, ?)")
    .run(id, position, data);
}

function chunkAt(store: Store, id: number, position: number): Buffer | undefined {
  try {
    return store
      .sql<{ data: Buffer }>("SELECT data FROM original_chunks WHERE original_id = ? AND position = ?")
      .get(id, position)?.data;
  } catch (error) {
    throw new Error(`its stored original cannot be read: ${describeError(error)}`);
  }
}

/**
 * An original's content. Each chunk has its own query, as an open cursor would keep SQLite from reusing its
 * log.
 */
export function* originalChunks(store: Store, id: number): Generator<Buffer> {
  for (let position = 0; ; position += CHUNK_BYTES) {
    const chunk = chunkAt(store, id, position);
    if (chunk) yield chunk;
    if (chunk?.length !== CHUNK_BYTES) return;
  }
}

export function isOriginalLargerThan(store: Store, id: number, bytes: number): boolean {
  return (
    store.sql("SELECT 1 FROM original_chunks WHERE original_id = ? AND position >= ?").get(id, bytes) !==
    undefined
  );
}

export function removeOriginal(store: Store, id: number): void {
  store.sql("DELETE FROM originals WHERE id = ?").run(id);
}

export function countOriginals(store: Store, runId: number): number {
  return (
    store.sql<{ count: number }>("SELECT count(*) AS count FROM originals WHERE run_id = ?").get(runId)
      ?.count ?? 0
  );
}

export function markRestored(store: Store, id: number): void {
  store.sql("UPDATE originals SET is_restored = 1 WHERE id = ?").run(id);
}

/**
 * The originals of a run that are not restored yet. If all are marked as restored, all are returned: a power
 * cut may have undone a restoration.
 */
export function originalsToRestore(store: Store, runId: number): Original[] {
  return store
    .sql<Original>(
      `SELECT id, path, mode, old_sha256 AS oldSha256, new_sha256 AS newSha256, matches FROM originals
       WHERE run_id = @runId AND is_restored = (SELECT min(is_restored) FROM originals WHERE run_id = @runId)
       ORDER BY id`,
    )
    .all({ runId })
    .map((original) => ({ ...original, path: resolveStoredPath(store, original.path) }));
}

/**
 * The newest replace run that is not wholly undone. One that was cut short, or that kept no originals,
 * counts even with nothing to restore: passing over it would undo an older run that the user wants to keep.
 */
export function latestRunToUndo(store: Store): number | undefined {
  return store
    .sql<{ id: number }>(
      `SELECT id FROM runs WHERE kind = 'replace' AND (
         EXISTS (SELECT 1 FROM originals WHERE run_id = runs.id AND NOT is_restored)
         OR EXISTS (SELECT 1 FROM moves WHERE run_id = runs.id)
         OR (options ->> 'noUndo'
           AND EXISTS (SELECT 1 FROM file_changes WHERE run_id = runs.id AND status IN ('changed', 'renamed')))
         OR (state <> 'finished'
           AND NOT EXISTS (SELECT 1 FROM runs u WHERE u.kind = 'undo' AND u.options ->> 'undoes' = runs.id))
       ) ORDER BY id DESC LIMIT 1`,
    )
    .get()?.id;
}

export interface UndoState {
  /** The undo runs that took this run back, wholly or in part, oldest first. */
  undoneBy: number[];
  /** Whether an undo would still find something to restore. */
  hasChangesLeft: boolean;
}

export function undoStateOf(store: Store, runId: number): UndoState {
  const undos = store
    .sql<{ id: number }>("SELECT id FROM runs WHERE kind = 'undo' AND options ->> 'undoes' = ? ORDER BY id")
    .all(runId);
  const left = store
    .sql(
      "SELECT 1 FROM originals WHERE run_id = @runId AND NOT is_restored UNION SELECT 1 FROM moves WHERE run_id = @runId",
    )
    .get({ runId });
  return { undoneBy: undos.map(({ id }) => id), hasChangesLeft: left !== undefined };
}
