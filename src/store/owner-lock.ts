// A run's heartbeat stops when its process is suspended, and its pid may pass to another process after a crash.
// So the owner also holds a lock on an empty file beside the database, which the system frees only at its death.

import fs from "node:fs";
import type Sqlite from "better-sqlite3";
import { loadSqlite } from "../files/sqlite-package.js";
import { errorCode } from "../text/errors.js";

function lockFileOf(database: string, runId: number): string {
  return `${fs.existsSync(database) ? fs.realpathSync.native(database) : database}-run-${runId}`;
}

/** Takes the run's lock, and gives the function that frees it. Where that fails, the heartbeat alone has to do. */
export function holdOwnerLock(database: string, runId: number): () => void {
  let db: Sqlite.Database | undefined;
  try {
    db = new (loadSqlite())(lockFileOf(database, runId), { timeout: 1000 });
    db.exec("PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE");
  } catch {
    db?.close();
    return () => {};
  }
  const { name } = db;
  return () => {
    db.close();
    removeQuietly(name);
  };
}

export function isOwnerLockHeld(database: string, runId: number): boolean {
  let db: Sqlite.Database | undefined;
  try {
    db = new (loadSqlite())(lockFileOf(database, runId), { readonly: true, timeout: 0 });
    db.pragma("schema_version");
    return false;
  } catch (error) {
    return errorCode(error) === "SQLITE_BUSY";
  } finally {
    db?.close();
  }
}

/** Removes the file that a killed run has left. */
export function removeOwnerLock(database: string, runId: number): void {
  removeQuietly(lockFileOf(database, runId));
}

function removeQuietly(file: string): void {
  try {
    fs.rmSync(file, { force: true });
  } catch {
    // On Windows another process may be looking at the lock. An empty file does no harm.
  }
}
