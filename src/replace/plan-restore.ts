import fs from "node:fs";
import path from "node:path";
import { assertWritable, type Write, writeAtomically } from "../files/atomic-write.js";
import { leftRecoveryFile } from "../files/in-place-write.js";
import { FileChangedError, type SourceOptions, withSourceFile } from "../files/source-file.js";
import { sweepFolderOnce } from "../files/temporary-files.js";
import {
  applyChange,
  describeOld,
  type FileOutcome,
  type Original,
  type PlannedChange,
  sha256Of,
  sha256OfOutput,
} from "./change.js";

export const EDITED_SINCE = "it was edited since";
export const DELETED_SINCE = "it was deleted or moved since";
const ABSENT = "absent";

export interface UndoJob {
  kind: "undo";
  /** Restore edited and deleted files too. */
  force: boolean;
}

const exists = (file: string): boolean => fs.lstatSync(file, { throwIfNoEntry: false }) !== undefined;

/** Goes by the file's content alone, so it needs no record of how far a killed run got. */
export function planRestore(
  original: Original,
  { force }: UndoJob,
  options: SourceOptions,
): PlannedChange | FileOutcome {
  const { id: restores, path: file, oldSha256: newSha256, matches, mode } = original;
  const planned = { status: "planned", path: file, identity: file, newSha256, matches, restores } as const;
  sweepFolderOnce(path.dirname(file));
  if (!exists(file)) {
    if (!force) return { status: "failed", path: file, reason: DELETED_SINCE };
    return { ...planned, version: ABSENT, mode, oldBytes: 0, oldSha256: "", needsBackup: false };
  }
  return withSourceFile(file, options, (source) => {
    const current = describeOld(source);
    const recovery = leftRecoveryFile(file, source.stats);
    const isHalfWritten =
      recovery !== undefined &&
      [original.oldSha256, original.newSha256].includes(withSourceFile(recovery, options, sha256Of));
    if (current.oldSha256 === original.oldSha256) {
      if (isHalfWritten) fs.unlinkSync(recovery);
      return { status: "unchanged", path: file, matches: 0 };
    }
    const isAsWritten = current.oldSha256 === original.newSha256;
    if (!isAsWritten && !isHalfWritten && !force)
      return { status: "failed", path: file, reason: EDITED_SINCE };
    assertWritable(file, source.stats);
    return { ...planned, ...current, needsBackup: !isAsWritten };
  });
}

/** Hold the file's lock. */
export function applyRestore(
  change: PlannedChange,
  readOriginal: (write: Write) => void,
  options: SourceOptions,
): void {
  const produce = (write: Write): void => {
    if (sha256OfOutput(readOriginal, write) !== change.newSha256)
      throw new Error("its stored original is incomplete");
  };
  if (change.version !== ABSENT) {
    applyChange(change, { ...options, isBackedUp: true }, (_source, write) => produce(write));
    return;
  }
  fs.mkdirSync(path.dirname(change.path), { recursive: true });
  const lastCheck = (): void => {
    if (exists(change.path)) throw new FileChangedError();
  };
  writeAtomically(change.path, produce, { newFileMode: change.mode, lastCheck });
}
