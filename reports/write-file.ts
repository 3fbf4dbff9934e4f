import fs from "node:fs";
import path from "node:path";
import { errorCode } from "../src/errors.js";
import { AtomicFile } from "../src/files/atomic-write.js";

const FLUSH_LENGTH = 256 * 1024;

export function makeFolder(folder: string): void {
  try {
    fs.mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw errorCode(error) === "EEXIST" ? new Error(`${folder} is a file, not a folder`) : error;
  }
}

/** Streams `pieces` into a file that appears whole or not at all. Makes its folder if need be. */
export function writeReportFile(file: string, pieces: Iterable<string>): void {
  makeFolder(path.dirname(file));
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
