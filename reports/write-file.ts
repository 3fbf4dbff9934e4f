import { AtomicFile } from "../src/files/writing/atomic-write.js";
import type { Store } from "../src/store/store.js";
import type { RunSummary } from "./summary.js";

/**
 * Writes one report, from nothing but the store. The folder of `file` exists. A text that it returns is a
 * warning.
 */
export type ReportWriter = (store: Store, run: RunSummary, file: string) => void | string | Promise<void>;

const FLUSH_LENGTH = 256 * 1024;

/** Streams `pieces` into a file that appears whole or not at all. */
export function writeReportFile(file: string, pieces: Iterable<string>): void {
  const output = new AtomicFile(file);
  try {
    let pending = "";
    for (const piece of pieces) {
      pending += piece;
      if (pending.length < FLUSH_LENGTH) continue;
      output.write(pending);
      pending = "";
    }
    output.write(pending);
    // A report can be written again from the store, so it need not wait for the disk.
    output.commit({ isBackedUp: true });
  } finally {
    output.discard();
  }
}
