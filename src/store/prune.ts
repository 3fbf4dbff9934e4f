import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { plural } from "../text/format.js";
import { BUSY_TIMEOUT_MS } from "./connect.js";
import { removeOwnerLock } from "./owner-lock.js";
import { listRuns, type Run } from "./runs.js";
import type { Store } from "./store.js";
import { isDiskError, StoreError } from "./store-error.js";

export interface Pruned {
  removed: Run[];
  bytesBefore: number;
  bytesAfter: number;
  /** Another program is reading, so the file shrinks only when it has finished. */
  awaitsReader: boolean;
}

/** The most rows or pages that one transaction removes. On a full disk the steps get smaller. */
const LARGEST_STEP = 2000;
const NAMES_PER_ROW = 50;
/** SQLite's waiting writers poll every 100 ms at most, so a pause of this length lets them in. */
const PAUSE_MS = 150;
const WORK_BETWEEN_PAUSES_MS = 1000;

const OF_NO_RUN = "run_id NOT IN (SELECT id FROM runs)";

/** Statements that each remove up to `?` rows of removed runs. They follow the schema, so that no table is forgotten. */
function sweepsOf(store: Store): string[] {
  const tables = store
    .sql<{ name: string; key: string }>(
      `SELECT name, iif(wr, (SELECT group_concat(name) FROM pragma_table_info(list.name) WHERE pk), 'rowid') AS key
       FROM pragma_table_list AS list
       WHERE schema = 'main' AND EXISTS (SELECT 1 FROM pragma_foreign_key_list(list.name) WHERE "table" = 'runs')`,
    )
    .all();
  return [
    // The chunks go before their originals, whose ids may be used again.
    `DELETE FROM original_chunks WHERE rowid IN (SELECT original_chunks.rowid FROM originals
     CROSS JOIN original_chunks ON original_id = id WHERE ${OF_NO_RUN} LIMIT ?)`,
    ...tables.map(
      ({ name, key }) =>
        `DELETE FROM ${name} WHERE (${key}) IN (SELECT ${key} FROM ${name} WHERE ${OF_NO_RUN} LIMIT ?)`,
    ),
  ];
}

/**
 * Removes all but the newest `keep` runs, and returns their space. A run that is going on stays.
 *
 * SQLite needs room in its log for all that a transaction changes, and the disk may be nearly full. So the runs' own
 * rows go first, which takes them out of sight at once, and what belonged to them follows in small steps. A later
 * call finishes what an earlier one has left.
 */
export async function pruneRuns(store: Store, keep: number): Promise<Pruned> {
  const { db } = store;
  const pragma = (name: string): number => db.pragma(name, { simple: true }) as number;
  const size = (): number => pragma("page_count") * pragma("page_size");
  const bytesBefore = size();
  const steps = new Steps(store);
  let removed: Run[] = [];
  db.pragma("foreign_keys = OFF");
  try {
    removed = store.write(() => {
      const old = listRuns(store)
        .slice(keep)
        .filter(({ isOwned }) => !isOwned);
      for (const { id } of old) store.sql("DELETE FROM runs WHERE id = ?").run(id);
      return old;
    });
    for (const { id } of removed) removeOwnerLock(store.file, id);
    for (const sweep of sweepsOf(store))
      await steps.repeat((most) => store.sql(sweep).run(most).changes === most);
    await sweepShared(store, steps);
    await steps.repeat((most) => {
      db.exec(`PRAGMA incremental_vacuum(${most})`);
      return pragma("freelist_count") > 0 && pragma("auto_vacuum") !== 0;
    });
    emptyLogUnlessBusy(store);
  } catch (error) {
    if (!isDiskError(error)) throw error;
    throw noRoomToPrune(store.file, removed.length);
  } finally {
    db.pragma("foreign_keys = ON");
  }
  const bytesAfter = size();
  return { removed, bytesBefore, bytesAfter, awaitsReader: fs.statSync(store.file).size > bytesAfter };
}

export function noRoomToPrune(file: string, removed: number): StoreError {
  const done =
    removed > 0
      ? `${plural(removed, "run")} went from it, but the space is not free yet`
      : "No run was removed";
  return new StoreError(
    `the disk of ${file} is full or failing. ${done}. Free 1 MB there, as by deleting an old report, and repeat this call.`,
  );
}

/** Artifacts' contents and scripts' names are shared between runs, and go when the last of those has gone. */
async function sweepShared(store: Store, steps: Steps): Promise<void> {
  await steps.repeat((most) => {
    const unused = "SELECT rowid FROM blobs WHERE sha256 NOT IN (SELECT sha256 FROM artifacts) LIMIT ?";
    return store.sql(`DELETE FROM blobs WHERE rowid IN (${unused})`).run(most).changes === most;
  });
  // Listing the names in use reads all results, so these steps are larger.
  await steps.repeat((most) => {
    const unused = "SELECT id FROM scripts WHERE id NOT IN (SELECT script_id FROM results) LIMIT ?";
    return (
      store.sql(`DELETE FROM scripts WHERE id IN (${unused})`).run(most * NAMES_PER_ROW).changes ===
      most * NAMES_PER_ROW
    );
  });
}

class Steps {
  private pausedAt = performance.now();

  constructor(private readonly store: Store) {}

  /** Calls `step` in one transaction after another, for as long as it gives true. */
  async repeat(step: (most: number) => boolean): Promise<void> {
    let most = LARGEST_STEP;
    for (let isLeft = true; isLeft; ) {
      // After a checkpoint, the log is written from its start again.
      this.store.db.pragma("wal_checkpoint(PASSIVE)");
      try {
        isLeft = this.store.write(() => step(most));
      } catch (error) {
        if (!isDiskError(error) || most === 1) throw error;
        most = Math.ceil(most / 4);
      }
      if (performance.now() - this.pausedAt < WORK_BETWEEN_PAUSES_MS) continue;
      await sleep(PAUSE_MS);
      this.pausedAt = performance.now();
    }
  }
}

/** This checkpoint holds the write lock while it waits for readers, so it must not wait. */
function emptyLogUnlessBusy({ db }: Store): void {
  db.pragma("busy_timeout = 0");
  try {
    db.pragma("wal_checkpoint(TRUNCATE)");
  } finally {
    db.pragma(`busy_timeout = ${BUSY_TIMEOUT_MS}`);
  }
}
