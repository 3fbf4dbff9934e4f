import fs from "node:fs";
import { assertWritable } from "../atomic-write.js";
import { CHUNK_BYTES } from "../read-file.js";
import { FileSearch, type Tally } from "../replace/engine.js";
import { assertNotHalfWritten } from "../replace/replace-in-file.js";
import type { Search } from "../replace/search.js";
import { UnifiedDiff } from "../replace/unified-diff.js";
import { type SourceOptions, withSourceFile } from "../source-file.js";
import { applyChange, describeOld, type FileOutcome, type PlannedChange, sha256OfOutput } from "./change.js";

const MAX_DIFF_BYTES = 16 * 2 ** 20;

export interface ReplaceJob {
  kind: "replace";
  search: Search;
  includeBinary: boolean;
  dryRun: boolean;
  keepOriginals: boolean;
}

/** Null for a file without a match. */
export function planReplace(
  file: string,
  job: ReplaceJob,
  options: SourceOptions,
): PlannedChange | FileOutcome | null {
  return withSourceFile(file, options, (source) => {
    const search = new FileSearch(source, job.search);
    if (!job.includeBinary && search.isBinary()) return { status: "skipped", path: file, reason: "binary" };
    if (!search.hasMatch()) return null;

    let tally: Tally = { matches: 0, changesText: false };
    let newBytes = 0;
    const newParts: Uint8Array[] = [];
    const newSha256 = sha256OfOutput(
      (write) => {
        tally = search.writeTo(write);
      },
      (bytes) => {
        newBytes += bytes.length;
        if (newBytes <= CHUNK_BYTES) newParts.push(bytes);
      },
    );
    const { matches, changesText } = tally;
    if (!changesText) return { status: "unchanged", path: file, matches };
    assertWritable(file, source.stats);
    const path = fs.realpathSync.native(file);
    const { whole } = source;
    const showsDiff = job.dryRun && Math.max(source.stats.size, newBytes) <= MAX_DIFF_BYTES;
    return {
      status: "planned",
      path,
      identity: source.stats.nlink > 1 ? inodeOf(path) : path,
      ...describeOld(source),
      newSha256,
      matches,
      needsBackup: job.keepOriginals,
      content:
        whole && newBytes <= CHUNK_BYTES && !job.dryRun
          ? { old: whole, new: Buffer.concat(newParts) }
          : undefined,
      hunks: showsDiff ? hunksOf(search) : undefined,
    };
  });
}

/** A file id on Windows does not fit into a number. */
function inodeOf(file: string): string {
  const { dev, ino } = fs.statSync(file, { bigint: true });
  return `${dev}:${ino}`;
}

function hunksOf(search: FileSearch): string {
  const diff = new UnifiedDiff();
  // `patch` compares the first line with the BOM in it.
  if (search.encoding.bom && search.encoding.name === "utf-8") diff.keep("\ufeff");
  search.edit(diff);
  return diff.finish();
}

/** Hold the file's lock. */
export function applyReplace(change: PlannedChange, job: ReplaceJob, options: SourceOptions): void {
  applyChange(change, { ...options, isBackedUp: change.needsBackup }, (source, write) => {
    assertNotHalfWritten(source);
    if (change.content) write(change.content.new);
    else new FileSearch(source, job.search).writeTo(write);
  });
}
