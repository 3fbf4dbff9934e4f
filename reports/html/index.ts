// Writes the HTML report: one page with its data and code inside, and a folder beside it for attachments and
// large details.
//
// document.ts makes the page, and script-data.ts turns a run into the data that page-data.ts declares. The
// code that shows this data in the browser is in ../page/.

import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { withFileLock } from "../../src/files/writing/file-lock.js";
import { type ReportWriter, writeReportFile } from "../write-file.js";
import { DataFolder } from "./data-folder.js";
import { documentPieces, PAGE_START } from "./document.js";

function assertReplaceable(page: string): void {
  const stats = fs.statSync(page, { throwIfNoEntry: false });
  // A power cut can leave a page of ours empty, or full of NULs.
  if (!stats?.isFile() || stats.size === 0) return;
  const start = Buffer.alloc(PAGE_START.length);
  const descriptor = fs.openSync(page, "r");
  try {
    fs.readSync(descriptor, start);
  } finally {
    fs.closeSync(descriptor);
  }
  if (start.toString() === PAGE_START || start.every((byte) => byte === 0)) return;
  throw new Error(
    "its index.html is not one of mrl's and was left as it is; name another folder with --html",
  );
}

export const write: ReportWriter = (store, run, page) => {
  // Under the lock, no other writer is still filling one of the folders that are removed here.
  return withFileLock(page, sleep, () => {
    assertReplaceable(page);
    const folder = new DataFolder(path.dirname(page));
    try {
      writeReportFile(page, documentPieces(store, run, folder));
    } catch (error) {
      folder.remove();
      throw error;
    }
    folder.removeOthers();
  });
};
