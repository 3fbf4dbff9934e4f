import fs from "node:fs";
import { listRuns, type Run } from "./runs.js";
import type { Store } from "./store.js";

export interface Pruned {
  removed: Run[];
  bytesBefore: number;
  bytesAfter: number;
}

const PAGES_PER_STEP = 2000;

/** Removes all but the newest `keep` runs, and returns their space. A run that is going on stays. */
export function pruneRuns(store: Store, keep: number): Pruned {
  const { db } = store;
  const size = (): number => {
    db.pragma("wal_checkpoint(TRUNCATE)");
    return fs.statSync(store.file).size;
  };
  const bytesBefore = size();
  const removed = listRuns(store)
    .slice(keep)
    .filter(({ isOwned }) => !isOwned);
  // Small steps keep the log small, as the disk may be nearly full.
  for (const { id } of removed.toReversed()) {
    store.write(() => store.sql("DELETE FROM runs WHERE id = ?").run(id));
  }
  store.write(() =>
    db.exec(
      `DELETE FROM blobs WHERE sha256 NOT IN (SELECT sha256 FROM artifacts);
       DELETE FROM scripts WHERE id NOT IN (SELECT script_id FROM results)`,
    ),
  );
  const freePages = db.pragma("freelist_count", { simple: true }) as number;
  for (let left = freePages; left > 0; left -= PAGES_PER_STEP) {
    store.write(() => db.exec(`PRAGMA incremental_vacuum(${PAGES_PER_STEP})`));
    db.pragma("wal_checkpoint(PASSIVE)");
  }
  return { removed, bytesBefore, bytesAfter: size() };
}
