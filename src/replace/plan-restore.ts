// Plans the undo of one file: compares it with what the replace wrote, and takes its stored original as new content.
import fs from "node:fs";
import path from "node:path";
import { sha256OfOutput } from "../files/sha256.js";
import { type SourceOptions, sha256OfFile, withSourceFile } from "../files/source-file.js";
import { assertWritable, resolveLinks, type Write } from "../files/writing/atomic-write.js";
import { leftRecoveryFile } from "../files/writing/in-place-write.js";
import { exists } from "../files/writing/rename-new.js";
import { sweepFolderOnce } from "../files/writing/temporary-files.js";
import type { FileOutcome } from "../store/file-changes.js";
import { type Original, originalChunks } from "../store/originals.js";
import type { Store } from "../store/store.js";
import { describeOld, type PlannedWrite } from "./planned-write.js";
import type { UndoRequest } from "./protocol.js";

export const EDITED_SINCE = "it was edited since";
export const DELETED_SINCE = "it was deleted or moved since";

/** Decides by the file's present content, so it needs no record of how far a killed run got. */
export function planRestore(
  store: Store,
  original: Original,
  { force }: UndoRequest,
  options: SourceOptions,
): PlannedWrite | FileOutcome {
  const { id: restores, path: file, oldSha256: newSha256, matches, mode } = original;
  const readOriginal = (write: Write): void => {
    for (const chunk of originalChunks(store, restores)) {
      options.checkInterruption?.();
      write(chunk);
    }
  };
  const produce = (write: Write): void => {
    if (sha256OfOutput(readOriginal, write) !== newSha256)
      throw new Error("its stored original is incomplete");
  };
  const planned = { status: "planned", newSha256, matches, restores, produce } as const;
  sweepFolderOnce(path.dirname(file));
  if (!exists(file)) {
    if (!force) return { status: "failed", path: file, reason: DELETED_SINCE };
    return { ...planned, path: file, old: undefined, mode, needsBackup: false, heldBytes: 0 };
  }
  return withSourceFile(file, options, (source) => {
    const { target } = resolveLinks(file);
    const old = describeOld(source);
    const recovery = leftRecoveryFile(target, source.stats);
    const isHalfWritten =
      recovery !== undefined &&
      [original.oldSha256, original.newSha256].includes(sha256OfFile(recovery, options));
    if (old.sha256 === original.oldSha256) {
      if (isHalfWritten) fs.unlinkSync(recovery);
      return { status: "unchanged", path: file, matches: 0 };
    }
    const isAsWritten = old.sha256 === original.newSha256;
    if (!isAsWritten && !isHalfWritten && !force)
      return { status: "failed", path: file, reason: EDITED_SINCE };
    assertWritable(file, source.stats);
    const heldBytes = old.content?.length ?? 0;
    return {
      ...planned,
      path: target,
      old,
      mode: source.stats.mode & 0o777,
      needsBackup: !isAsWritten,
      heldBytes,
    };
  });
}
