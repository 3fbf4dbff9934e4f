// A file is changed in three steps. A worker plans the change, the main thread stores the original,
// and a worker applies the change. Nothing is written before the original is safe.
import { createHash, hash } from "node:crypto";
import type { Write } from "../files/atomic-write.js";
import {
  FileChangedError,
  type SourceFile,
  type SourceOptions,
  withSourceFile,
} from "../files/source-file.js";

export interface PlannedChange {
  status: "planned";
  /** Behind all links. */
  path: string;
  /** The same for all names of a file, before the change and after it. */
  identity: string;
  /** From `versionOf`, when the plan was made. */
  version: string;
  mode: number;
  oldBytes: number;
  oldSha256: string;
  newSha256: string;
  matches: number;
  /** Whether the content that goes must be stored first. */
  needsBackup: boolean;
  /** A small file's content travels with its plan, so that it is not read and worked out again. */
  content?: { old: Uint8Array; new: Uint8Array };
  /** In an undo, the `Original` that is put back. */
  restores?: number;
  /** In a dry run, the hunks of the diff; undefined if they would be too large. */
  hunks?: string;
}

/** What the store knows of a file that a run changed, or was about to. */
export interface Original {
  id: number;
  path: string;
  mode: number;
  oldSha256: string;
  newSha256: string;
  matches: number;
}

export type FileOutcome =
  | { status: "changed" | "unchanged"; path: string; matches: number }
  | { status: "skipped" | "failed"; path: string; reason: string; isPartlyChanged?: boolean };

export const versionOf = ({ stats }: SourceFile): string => `${stats.ino}:${stats.size}:${stats.mtimeMs}`;

export function sha256Of(source: SourceFile): string {
  if (source.whole) return hash("sha256", source.whole);
  return sha256OfOutput((write) => {
    for (const chunk of source.chunks()) write(chunk);
  });
}

/** The part of a plan that is about the file as it is now. */
export function describeOld(
  source: SourceFile,
): Pick<PlannedChange, "version" | "mode" | "oldBytes" | "oldSha256"> {
  const { mode, size } = source.stats;
  return { version: versionOf(source), mode: mode & 0o777, oldBytes: size, oldSha256: sha256Of(source) };
}

/** The hash of what `produce` writes, which also goes on to `write`. */
export function sha256OfOutput(produce: (write: Write) => void, write?: Write): string {
  const digest = createHash("sha256");
  produce((bytes) => {
    digest.update(bytes);
    write?.(bytes);
  });
  return digest.digest("hex");
}

/** Hold the file's lock. The file must still be the one that was planned for and stored. */
export function applyChange(
  change: PlannedChange,
  options: SourceOptions & { isBackedUp: boolean },
  produce: (source: SourceFile, write: Write) => void,
): void {
  withSourceFile(change.path, options, (source) => {
    const hasOldContent = (): boolean =>
      change.content && source.whole
        ? source.whole.equals(change.content.old)
        : sha256Of(source) === change.oldSha256;
    if (versionOf(source) !== change.version || !hasOldContent()) throw new FileChangedError();
    source.rewrite((write) => produce(source, write), options);
  });
}
