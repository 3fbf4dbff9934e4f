import { createHash, type Hash, hash } from "node:crypto";
import fs from "node:fs";
import { assertWritable } from "../files/atomic-write.js";
import { assertNotHalfWritten } from "../files/in-place-write.js";
import { CHUNK_BYTES } from "../files/read-file.js";
import { FileSearch } from "../files/replace/engine.js";
import type { Search } from "../files/replace/search.js";
import { UnifiedDiff } from "../files/replace/unified-diff.js";
import { type SourceOptions, withSourceFile } from "../files/source-file.js";
import { applyChange, describeOld, type FileOutcome, type PlannedChange } from "./change.js";

const MAX_DIFF_BYTES = 16 * 2 ** 20;

export interface ReplaceJob {
  kind: "replace";
  search: Search;
  includeBinary: boolean;
  dryRun: boolean;
  keepOriginals: boolean;
}

/** Keeps new content while it fits into one chunk, and after that only its hash. */
class Output {
  bytes = 0;
  private parts: Uint8Array[] = [];
  private digest: Hash | undefined;

  add(part: Uint8Array): void {
    this.bytes += part.length;
    this.parts.push(part);
    if (this.bytes <= CHUNK_BYTES) return;
    this.digest ??= createHash("sha256");
    for (const pending of this.parts) this.digest.update(pending);
    this.parts = [];
  }

  finish(): { sha256: string; whole?: Uint8Array } {
    if (this.digest) return { sha256: this.digest.digest("hex") };
    const whole = this.parts.length === 1 ? (this.parts[0] as Uint8Array) : Buffer.concat(this.parts);
    return { sha256: hash("sha256", whole), whole };
  }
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
    search.assertEncodingIsCertainEnough();
    if (!source.whole && !search.hasMatch()) return null;

    const output = new Output();
    const { matches, changesText } = search.writeTo((bytes) => output.add(bytes));
    if (matches === 0) return null;
    if (!changesText) return { status: "unchanged", path: file, matches };
    assertWritable(file, source.stats);
    const path = fs.realpathSync.native(file);
    const { sha256: newSha256, whole } = output.finish();
    const showsDiff = job.dryRun && Math.max(source.stats.size, output.bytes) <= MAX_DIFF_BYTES;
    return {
      status: "planned",
      path,
      identity: source.stats.nlink > 1 ? inodeOf(path) : path,
      ...describeOld(source),
      newSha256,
      matches,
      needsBackup: job.keepOriginals,
      content: source.whole && whole && !job.dryRun ? { old: source.whole, new: whole } : undefined,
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
    assertNotHalfWritten(change.path, source.stats);
    if (change.content) write(change.content.new);
    else new FileSearch(source, job.search).writeTo(write);
  });
}
