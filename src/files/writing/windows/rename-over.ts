// Puts one file in another's place on Windows, in one step: at no moment is the target absent. ReplaceFileW cannot
// do that, because it moves the old file away first.

import fs from "node:fs";
import { loadKoffi } from "../../../load-koffi.js";
import { sleepSync } from "../../../sleep-sync.js";
import { errorCode } from "../../../text/errors.js";
import { ACCESS, fileApi, longPath, withHandle } from "./file-api.js";

/**
 * We give up only when both the time and the rounds are used up: a busy machine makes few attempts in that
 * time.
 */
const [PATIENCE_MS, PATIENCE_ROUNDS] = [2000, 100];
/** A program that reads in a loop leaves only short gaps, so each round tries several times in a row. */
const ATTEMPTS_PER_ROUND = 10;
/** The pause is random, so that the attempts do not keep step with a program that reads in a loop. */
const LONGEST_PAUSE_MS = 4;
const FILE_RENAME_INFO_EX = 22;
const REPLACE_IF_EXISTS_WITH_POSIX_SEMANTICS = 0b11;

/** Works while others read the target, who keep the old content. It needs NTFS, and Windows 10 of 2017 or later. */
function renameAsPosixDoes(from: string, to: string): boolean {
  // FILE_RENAME_INFO: the flags, a folder's handle, the name's length in bytes, and the name.
  const lengthAt = 2 * loadKoffi().sizeof("void *");
  const name = Buffer.from(longPath(to), "utf16le");
  const info = Buffer.concat([Buffer.alloc(lengthAt + 4), name, Buffer.alloc(4)]);
  info.writeUInt32LE(REPLACE_IF_EXISTS_WITH_POSIX_SEMANTICS, 0);
  info.writeUInt32LE(name.length, lengthAt);
  const rename = (handle: number): number =>
    fileApi().setInformation(handle, FILE_RENAME_INFO_EX, info, info.length);
  return withHandle(from, ACCESS.delete, rename) === 0;
}

/** Works on every volume, but only while nobody has the target open. */
function renameUnlessInUse(from: string, to: string): boolean {
  try {
    fs.renameSync(from, to);
    return true;
  } catch (error) {
    if (/^(EPERM|EACCES|EBUSY)$/.test(errorCode(error) ?? "")) return false;
    throw error;
  }
}

/** Waits a little while a reader, such as a virus scanner, is in the way. `lastCheck` runs before each round. */
export function renameOverOnWindows(from: string, to: string, lastCheck?: () => void): void {
  const deadline = performance.now() + PATIENCE_MS;
  for (let round = 1; ; round++) {
    lastCheck?.();
    if (renameAsPosixDoes(from, to)) return;
    for (let attempt = 0; attempt < ATTEMPTS_PER_ROUND; attempt++) if (renameUnlessInUse(from, to)) return;
    if (round >= PATIENCE_ROUNDS && performance.now() > deadline)
      throw new Error("another program has it open, or access is denied");
    sleepSync(Math.random() * LONGEST_PAUSE_MS);
  }
}
