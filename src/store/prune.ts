import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { BUSY_TIMEOUT_MS } from "./connect.js";
import { listRuns, type Run } from "./runs.js";
import type { Store } from "./store.js";

export interface Pruned {
  removed: Run[];
  bytesBefore: number;
  bytesAfter: number;
  /** Another program is reading, so the file shrinks only when it has finished. */
  awaitsReader: boolean;
}

const PAGES_PER_STEP = 2000;
/** SQLite's waiting writers poll every 100 ms at most, so a pause of this length lets them in. */
const PAUSE_MS = 150;
const WORK_BETWEEN_PAUSES_MS = 1000;

/** Removes all but the newest `keep` runs, and returns their space. A run that is going on stays. */
export async function pruneRuns(store: Store, keep: number): Promise<Pruned> {
  const { db } = store;
  const pragma = (name: string): number => db.pragma(name, { simple: true }) as number;
  const size = (): number => pragma("page_count") * pragma("page_size");
  let pausedAt = performance.now();
  // Each step is a transaction of its own. That keeps SQLite's log small, as the disk may be nearly full.
  const step = async (sql: string): Promise<void> => {
    store.write(() => db.exec(sql));
    db.pragma("wal_checkpoint(PASSIVE)");
    if (performance.now() - pausedAt < WORK_BETWEEN_PAUSES_MS) return;
    await sleep(PAUSE_MS);
    pausedAt = performance.now();
  };

  const bytesBefore = size();
  const removed = listRuns(store)
    .slice(keep)
    .filter(({ isOwned }) => !isOwned);
  for (const { id } of removed.toReversed()) await step(`DELETE FROM runs WHERE id = ${id}`);
  await step(
    `DELETE FROM blobs WHERE sha256 NOT IN (SELECT sha256 FROM artifacts);
     DELETE FROM scripts WHERE id NOT IN (SELECT script_id FROM results)`,
  );
  for (let left = pragma("freelist_count"); left > 0; left -= PAGES_PER_STEP)
    await step(`PRAGMA incremental_vacuum(${PAGES_PER_STEP})`);
  emptyLogUnlessBusy(store);
  const bytesAfter = size();
  return { removed, bytesBefore, bytesAfter, awaitsReader: fs.statSync(store.file).size > bytesAfter };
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
