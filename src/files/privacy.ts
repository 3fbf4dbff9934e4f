// Decides whether a file's text may be copied to another place, such as a report, without reaching new readers.
import fs from "node:fs";
import path from "node:path";
import { isInside } from "./folder-reader.js";
import { realPathIfAny } from "./real-path.js";
import { accessListGivesAll } from "./writing/extended-attributes.js";
import { isUnrestrictedOnWindows } from "./writing/windows/security.js";

const [READ, ENTER] = [0o4, 0o1];

/** Whether everyone has the right. A path that cannot be looked at counts as restricted. */
function isUnrestricted(file: string, right: number, knownMode?: number): boolean {
  try {
    if (process.platform === "win32") return isUnrestrictedOnWindows(file);
    const groupAndOthers = right * 0o11;
    const mode = knownMode ?? fs.statSync(file).mode;
    return (mode & groupAndOthers) === groupAndOthers && accessListGivesAll(file, right);
  } catch {
    return false;
  }
}

/**
 * The users who can reach one folder. Whatever keeps others out of that folder also keeps them from a copy in
 * it.
 */
export class Audience {
  private readonly reachable = new Map<string, boolean>();
  private readonly folder: string;

  constructor(folder: string) {
    this.folder = realPathIfAny(folder);
  }

  /** Give it a real path, without links. So too for `mayEnter`. */
  mayRead(file: string, mode?: number): boolean {
    return this.mayEnter(path.dirname(file)) && isUnrestricted(file, READ, mode);
  }

  mayEnter(folder: string): boolean {
    const parent = path.dirname(folder);
    if (isInside(folder, this.folder) || parent === folder) return true;
    let isReachable = this.reachable.get(folder);
    if (isReachable === undefined) {
      isReachable = this.mayEnter(parent) && isUnrestricted(folder, ENTER);
      this.reachable.set(folder, isReachable);
    }
    return isReachable;
  }
}
