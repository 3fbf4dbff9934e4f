import os from "node:os";
import { errorCode, UserError } from "../text/errors.js";
import { holdOwnerLock, isOwnerLockHeld } from "./owner-lock.js";
import type { Store } from "./store.js";

export const RUN_KINDS = ["scripts", "replace", "undo"] as const;
export type RunKind = (typeof RUN_KINDS)[number];
/** `interrupted` is not stored: it is a `running` run whose process is gone. */
export type RunState = "running" | "finished" | "stopped" | "interrupted";

export interface Run {
  id: number;
  kind: RunKind;
  state: RunState;
  stopReason: string | undefined;
  /** Milliseconds since 1970. */
  startedAt: number;
  /** Time spent running, over all sittings of a resumed run. */
  durationMs: number;
  /** The folder that the run's paths are relative to. */
  cwd: string;
  options: Record<string, unknown>;
  machine: string;
  /** The last sign of life of its process. */
  lastActiveAt: number;
  /** Whether a living process is at work on it, if only to write its reports. */
  isOwned: boolean;
}

interface RunRow {
  id: number;
  kind: RunKind;
  state: RunState;
  stop_reason: string | null;
  started_at: number;
  duration_ms: number;
  cwd: string;
  options: string;
  machine: string;
  owner_pid: number | null;
  heartbeat_at: number;
}

export const HEARTBEAT_MS = 5000;
/** A run without a heartbeat for this long has lost its owner, unless that still holds its lock. It must outlast a wait for the write lock. */
const SILENCE_OF_THE_DEAD_MS = 90_000;

/**
 * The runs that this process owns, each with the function that frees its lock. The stored pid cannot tell: in a
 * container, every start gets the same one.
 */
const ownRuns = new Map<string, () => void>();
const ownKey = (store: Store, id: number): string => `${id} ${store.file}`;

function own(store: Store, id: number): void {
  disownRun(store, id);
  ownRuns.set(ownKey(store, id), holdOwnerLock(store.file, id));
}

function hasLivingOwner(store: Store, row: RunRow): boolean {
  if (row.owner_pid === null) return false;
  if (ownRuns.has(ownKey(store, row.id))) return true;
  const silence = Date.now() - row.heartbeat_at;
  if (silence > SILENCE_OF_THE_DEAD_MS) return isOwnerLockHeld(store.file, row.id);
  if (row.machine !== os.hostname()) return true;
  if (row.owner_pid === process.pid || silence > os.uptime() * 1000) return false;
  try {
    return process.kill(row.owner_pid, 0);
  } catch (error) {
    return errorCode(error) === "EPERM";
  }
}

function toRun(store: Store, row: RunRow): Run {
  const isOwned = hasLivingOwner(store, row);
  return {
    id: row.id,
    kind: row.kind,
    state: row.state === "running" && !isOwned ? "interrupted" : row.state,
    stopReason: row.stop_reason ?? undefined,
    startedAt: row.started_at,
    durationMs: row.duration_ms,
    cwd: row.cwd,
    options: JSON.parse(row.options),
    machine: row.machine,
    lastActiveAt: row.heartbeat_at,
    isOwned,
  };
}

/** Starts a run that this process owns until `releaseRun`. Call it inside `store.write`. */
export function createRun(store: Store, kind: RunKind, cwd: string, options: object): number {
  const now = Date.now();
  const { lastInsertRowid } = store
    .sql(
      `INSERT INTO runs (kind, state, started_at, cwd, options, machine, owner_pid, heartbeat_at)
       VALUES (?, 'running', ?, ?, ?, ?, ?, ?)`,
    )
    .run(kind, now, cwd, JSON.stringify(options), os.hostname(), process.pid, now);
  own(store, Number(lastInsertRowid));
  return Number(lastInsertRowid);
}

/** Takes over a run that has no living owner. Call it inside `store.write`. */
export function reopenRun(store: Store, id: number, options: object): void {
  store
    .sql(
      `UPDATE runs SET state = 'running', stop_reason = NULL, options = ?, machine = ?, owner_pid = ?,
       heartbeat_at = ? WHERE id = ?`,
    )
    .run(JSON.stringify(options), os.hostname(), process.pid, Date.now(), id);
  own(store, id);
}

/** Shows that the owner lives. Call it at least every HEARTBEAT_MS. */
export function touchRun(store: Store, id: number, durationMs: number): void {
  store.sql("UPDATE runs SET heartbeat_at = ?, duration_ms = ? WHERE id = ?").run(Date.now(), durationMs, id);
}

export function endRun(store: Store, id: number, durationMs: number, stopReason?: string): void {
  store
    .sql("UPDATE runs SET state = ?, stop_reason = ?, duration_ms = ?, heartbeat_at = ? WHERE id = ?")
    .run(stopReason === undefined ? "finished" : "stopped", stopReason ?? null, durationMs, Date.now(), id);
}

/**
 * Gives up ownership of a run. Call it after the reports: a run that is killed earlier can be resumed to get
 * them.
 */
export function releaseRun(store: Store, id: number): void {
  disownRun(store, id);
  store.write(() => store.sql("UPDATE runs SET owner_pid = NULL WHERE id = ?").run(id));
}

/** Gives a run up after an error, without a write that might fail as well. */
export function disownRun(store: Store, id: number): void {
  ownRuns.get(ownKey(store, id))?.();
  ownRuns.delete(ownKey(store, id));
}

/** The id of the run that began a chain of reruns. */
export const originOf = ({ id, options }: Pick<Run, "id" | "options">): number =>
  (options.rerunOf as number | undefined) ?? id;

/** Newest first. */
export function listRuns(
  store: Store,
  filter: { kind?: RunKind; before?: number; limit?: number } = {},
): Run[] {
  return store
    .sql<RunRow>("SELECT * FROM runs WHERE kind = coalesce(?, kind) AND id < ? ORDER BY id DESC LIMIT ?")
    .all(filter.kind ?? null, filter.before ?? Number.MAX_SAFE_INTEGER, filter.limit ?? -1)
    .map((row) => toRun(store, row));
}

/** The script runs that `--resume` could continue, and those still going. Newest first. */
export function listUnfinishedRuns(store: Store): Run[] {
  return store
    .sql<RunRow>(
      `SELECT * FROM runs WHERE kind = 'scripts' AND (state <> 'finished' OR owner_pid IS NOT NULL)
       ORDER BY id DESC`,
    )
    .all()
    .map((row) => toRun(store, row));
}

/** The run with this id or, without an id, the latest run (of `kind`). */
export function getRun(store: Store, id?: number, kind?: RunKind): Run {
  const [run] = listRuns(store, id === undefined ? { kind, limit: 1 } : { before: id + 1, limit: 1 });
  if (run && (id === undefined || run.id === id)) return run;
  const missing = id === undefined ? "no such run yet" : `no run ${id}; \`mrl history\` lists its runs`;
  throw new UserError(`the database ${store.file} holds ${missing}`);
}
