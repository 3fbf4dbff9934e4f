// A plan is what a file's new content will be. Making one writes nothing, so the file's original can be stored first.
import fs from "node:fs";
import path from "node:path";
import { CHUNK_BYTES } from "../files/read-file.js";
import { EncodingDoubtError } from "../files/replace/engine.js";
import {
  FileChangedError,
  isSameVersion,
  SourceFile,
  type SourceOptions,
  withSourceFile,
} from "../files/source-file.js";
import { type Write, writeAtomically } from "../files/writing/atomic-write.js";
import { assertNotHalfWritten } from "../files/writing/in-place-write.js";
import { exists } from "../files/writing/rename-new.js";
import type { FileOutcome } from "../store/file-changes.js";
import type { NewOriginal } from "../store/originals.js";
import { describeError } from "../text/errors.js";

/** A file up to this size is read once and kept in memory. A larger one is streamed at each step. */
export const IN_MEMORY_BYTES: number = 4 * 2 ** 20;

/** A file as it was when it was planned for. */
export interface OldFile {
  stats: fs.Stats;
  sha256: string;
  content: Buffer | undefined;
}

export interface PlannedWrite {
  status: "planned";
  /** The file's real path, with all links resolved. */
  path: string;
  /** Undefined for a deleted file that an undo brings back. */
  old: OldFile | undefined;
  mode: number;
  newSha256: string;
  matches: number;
  /** Whether the content that goes must be stored first. */
  needsBackup: boolean;
  /** The memory that the plan takes. */
  heldBytes: number;
  /** In an undo, the original that is put back. */
  restores?: number;
  /** In a dry run, the hunks of the diff; undefined if they would be too large. */
  hunks?: string;
  /** In a replace, the changed lines for the page, as the JSON of an `Excerpt`. */
  excerpt?: string | undefined;
  /** Writes the new content. `source` is the file as it still is. */
  produce(write: Write, source: SourceFile | undefined): void;
}

export function failure(file: string, error: unknown, prefix = ""): FileOutcome {
  const remedy = error instanceof EncodingDoubtError ? " (say which with --encoding)" : "";
  return { status: "failed", path: file, reason: prefix + describeError(error) + remedy };
}

export function describeOld(source: SourceFile): OldFile {
  return { stats: source.stats, sha256: source.sha256(), content: source.whole };
}

/** What the store needs of a plan that has `needsBackup`. */
export function originalOf(
  { path: file, old, mode, newSha256, matches }: PlannedWrite,
  isPrivate: boolean,
): NewOriginal {
  const { stats, sha256: oldSha256, content } = old as OldFile;
  const chunks = (): Iterable<Buffer> => (content ? inChunks(content) : chunksOfVersion(file, stats));
  return { path: file, mode, oldSha256, newSha256, matches, bytes: stats.size, isPrivate, chunks };
}

function* inChunks(content: Buffer): Generator<Buffer> {
  for (let at = 0; at < content.length; at += CHUNK_BYTES) yield content.subarray(at, at + CHUNK_BYTES);
}

function* chunksOfVersion(file: string, stats: fs.Stats): Generator<Buffer> {
  const source = new SourceFile(file);
  try {
    if (!isSameVersion(source.stats, stats)) throw new FileChangedError();
    yield* source.chunks();
  } finally {
    source.close();
  }
}

export interface WriteOptions extends SourceOptions {
  isBackedUp: boolean;
  keepsTime: boolean;
  /** The folders that can hold the recovery file of a half-written file, when it is not beside that file. */
  spareFolders: string[];
}

/** Writes a plan, or throws a FileChangedError if the file changed since it was planned. The caller holds its lock. */
export function carryOut(plan: PlannedWrite, options: WriteOptions): void {
  const { path: file, old } = plan;
  if (!old) {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    const lastCheck = (): void => {
      if (exists(file)) throw new FileChangedError();
    };
    writeAtomically(file, (write) => plan.produce(write, undefined), { newFileMode: plan.mode, lastCheck });
    return;
  }
  const { checkInterruption, closeReplaced, isBackedUp, keepsTime } = options;
  // `rewrite` compares the file with the content that it is given here, just before the rename.
  withSourceFile(file, { checkInterruption, closeReplaced, content: old.content }, (source) => {
    const isAsPlanned =
      isSameVersion(source.stats, old.stats) && (old.content || source.sha256() === old.sha256);
    if (!isAsPlanned) throw new FileChangedError();
    // Only an undo may overwrite a half-written file.
    if (plan.restores === undefined) assertNotHalfWritten(file, old.stats, options.spareFolders);
    source.rewrite((write) => plan.produce(write, source), { isBackedUp, isPrepared: true, keepsTime });
  });
}
