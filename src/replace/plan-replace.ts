// Plans the replace of one file: searches it, and works out its new content without writing anything.
import fs from "node:fs";
import { realPath } from "../files/real-path.js";
import { FileSearch } from "../files/replace/engine.js";
import { ExcerptBuilder } from "../files/replace/excerpt.js";
import { UnifiedDiff } from "../files/replace/unified-diff.js";
import { joinInScratch } from "../files/scratch.js";
import { createSha256, sha256 } from "../files/sha256.js";
import { type SourceFile, type SourceOptions, withSourceFile } from "../files/source-file.js";
import { assertWritable } from "../files/writing/atomic-write.js";
import type { FileOutcome } from "../store/file-changes.js";
import { describeOld, IN_MEMORY_BYTES, type PlannedWrite } from "./planned-write.js";
import type { Remark, ReplaceRequest } from "./protocol.js";

const MAX_DIFF_BYTES = 16 * 2 ** 20;
export const BINARY = "binary";

export interface ReplaceContext {
  request: ReplaceRequest;
  /** False if the file was reached before, by another name. */
  reserveFile(identity: string): boolean;
  remark(remark: Remark): void;
  /** Whether to collect the changed lines for the page. */
  wantsExcerpt: boolean;
}

/** Keeps new content while it is small, and after that only its hash. */
class Output {
  bytes = 0;
  private parts: Uint8Array[] = [];
  private digest: ReturnType<typeof createSha256> | undefined;

  add(part: Uint8Array): void {
    this.bytes += part.length;
    this.parts.push(part);
    if (this.bytes <= IN_MEMORY_BYTES) return;
    this.digest ??= createSha256();
    for (const pending of this.parts) this.digest.update(pending);
    this.parts = [];
  }

  finish(): { sha256: string; parts?: Uint8Array[] } {
    if (this.digest) return { sha256: this.digest.digest("hex") };
    return { sha256: sha256(joinInScratch(this.parts)), parts: this.parts };
  }
}

/** Null for a file without a match. */
export function planReplace(
  file: string,
  context: ReplaceContext,
  options: SourceOptions,
): PlannedWrite | FileOutcome | null {
  const { request } = context;
  return withSourceFile(file, options, (source) => {
    const search = new FileSearch(source, request.search);
    if (!request.includeBinary && search.isBinary()) return { status: "skipped", path: file, reason: BINARY };
    search.assertEncodingIsCertainEnough();
    const { name, isDeclared } = search.encoding;
    if (!request.search.encoding && !isDeclared && !name.startsWith("utf-"))
      context.remark({ path: file, guessedEncoding: name });

    const output = new Output();
    const excerpt = context.wantsExcerpt ? new ExcerptBuilder() : undefined;
    const tally =
      source.whole || search.hasMatch() ? search.writeTo((bytes) => output.add(bytes), excerpt) : undefined;
    for (const trap of search.traps) context.remark({ path: file, trap });
    if (!tally?.matches) return null;
    if (!tally.changesText) return { status: "unchanged", path: file, matches: tally.matches };
    const plan = planWrite(source, search, output, tally.matches, context);
    if (plan?.status === "planned" && excerpt) plan.excerpt = JSON.stringify(excerpt.finish());
    return plan;
  });
}

function planWrite(
  source: SourceFile,
  search: FileSearch,
  output: Output,
  matches: number,
  { request, reserveFile }: ReplaceContext,
): PlannedWrite | FileOutcome | null {
  const { stats } = source;
  const path = request.hasRealPaths ? source.path : realPath(source.path);
  if (path === request.pairsFile)
    return { status: "skipped", path: source.path, reason: "it holds the pairs" };
  if (!reserveFile(stats.nlink > 1 ? inodeOf(path) : path)) return null;
  assertWritable(path, stats);
  const { sha256: newSha256, parts } = output.finish();
  const { encoding } = search;
  const showsDiff = request.action === "diff" && Math.max(stats.size, output.bytes) <= MAX_DIFF_BYTES;
  return {
    status: "planned",
    path,
    old: describeOld(source),
    mode: stats.mode & 0o777,
    newSha256,
    matches,
    needsBackup: request.keepOriginals,
    heldBytes: (source.whole?.length ?? 0) + (parts ? output.bytes : 0),
    hunks: showsDiff ? hunksOf(search) : undefined,
    produce(write, current) {
      if (parts) write(joinInScratch(parts));
      else new FileSearch(current as SourceFile, request.search, encoding).writeTo(write);
    },
  };
}

/** Asks again with `bigint`, because a file id on Windows does not fit into a number. */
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
