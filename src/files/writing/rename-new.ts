// A rename that never overwrites. Node's own replaces whatever has the new name, and a check before it comes too early
// if another program makes that file meanwhile.
import fs from "node:fs";
import { loadKoffi } from "../../load-koffi.js";
import { fileApi, longPath } from "./windows/file-api.js";

const AT_FDCWD = -100;
const RENAME_NOREPLACE = 1;

export class NameTakenError extends Error {
  override readonly name: string = "NameTakenError";
}

/**
 * Whether the name is taken. True also for a broken link, and on some volumes for the name in another letter
 * case.
 */
export function exists(file: string): boolean {
  try {
    return fs.lstatSync(file, { throwIfNoEntry: false }) !== undefined;
  } catch {
    // Using the path will run into the same fault, and report it.
    return false;
  }
}

/** Renames unless `to` exists. Gives false if it failed for any reason. */
type Rename = (from: string, to: string) => boolean;

function loadExclusiveRename(): Rename {
  if (process.platform === "win32")
    return (from, to) => fileApi().move(longPath(from), longPath(to), 0) !== 0;
  try {
    const rename = loadKoffi().load(null).func("int renameat2(int, str, int, str, unsigned int)");
    return (from, to) => rename(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) === 0;
  } catch {
    return () => false;
  }
}

let exclusiveRename: Rename | undefined;

/** Throws a NameTakenError if `to` exists. */
export function renameToNewName(from: string, to: string): void {
  exclusiveRename ??= loadExclusiveRename();
  if (exclusiveRename(from, to)) return;
  // The system or the volume may lack that call. Any other fault recurs here, as an error that Node explains.
  if (exists(to)) throw new NameTakenError();
  fs.renameSync(from, to);
}
