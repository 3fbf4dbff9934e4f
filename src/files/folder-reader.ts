import fs from "node:fs";
import path from "node:path";
import { describeError, errorCode } from "../text/errors.js";
import { realPath } from "./real-path.js";

export interface Unreadable {
  path: string;
  reason: string;
}

export function isInside(folder: string, file: string): boolean {
  return file === folder || file.startsWith(folder.endsWith(path.sep) ? folder : folder + path.sep);
}

/** In a listing, libuv calls every Windows reparse point a link, OneDrive's files and folders among them. lstat knows better. */
function confirmLink(folder: string, entry: fs.Dirent): fs.Dirent {
  try {
    const stats = fs.lstatSync(path.join(folder, entry.name));
    if (stats.isSymbolicLink()) return entry;
    return Object.assign(entry, {
      isSymbolicLink: () => false,
      isDirectory: () => stats.isDirectory(),
      isFile: () => stats.isFile(),
    });
  } catch {
    return entry;
  }
}

/** Lists folders for one scan: it notes those it cannot read, and leaves out links that lead in circles. */
export class FolderReader {
  readonly unreadable: Unreadable[] = [];
  /** Links whose target is missing, such as a folder on a drive that is not mounted. */
  readonly brokenLinks: string[] = [];
  /** Links that were left out because they lead to a folder that the scan covers anyway. */
  readonly repeatingLinks: [folder: string, entry: fs.Dirent][] = [];
  private readonly linkByTarget = new Map<string, string>();

  /** `scannedWhole` is a folder that the scan covers anyway, so that links into it add nothing. */
  constructor(private readonly scannedWhole?: string) {}

  read(folder: string): fs.Dirent[] {
    try {
      const entries = fs.readdirSync(folder, { withFileTypes: true });
      if (!entries.some((entry) => entry.isSymbolicLink())) return entries;
      return entries
        .map((entry) => (entry.isSymbolicLink() ? confirmLink(folder, entry) : entry))
        .filter((entry) => {
          const repeats = entry.isSymbolicLink() && this.repeatsFolder(folder, entry.name);
          if (repeats) this.repeatingLinks.push([folder, entry]);
          return !repeats;
        });
    } catch (error) {
      this.noteFailure(folder, error);
      return [];
    }
  }

  /**
   * Visits every entry that is no folder, at any depth. With no pattern to match, this is much quicker than a
   * glob.
   */
  walk(
    folder: string,
    skip: (folder: string, entry: fs.Dirent, file: string) => boolean,
    visit: (file: string, entry: fs.Dirent) => void,
  ): void {
    const prefix = folder.endsWith(path.sep) ? folder : folder + path.sep;
    for (const entry of this.read(folder)) {
      const file = prefix + entry.name;
      if (skip(folder, entry, file)) continue;
      if (!entry.isFile() && (entry.isDirectory() || isFolder(file))) this.walk(file, skip, visit);
      else visit(file, entry);
    }
  }

  noteFailure(file: string, error: unknown): void {
    // A name that is not valid UTF-8 only seems to be absent.
    const isAbsent = ["ENOENT", "ENOTDIR"].includes(errorCode(error) ?? "");
    if (isAbsent && !file.includes("\ufffd")) return;
    this.unreadable.push({ path: path.resolve(file), reason: describeError(error) });
  }

  private repeatsFolder(folder: string, name: string): boolean {
    const link = path.join(folder, name);
    if (!isFolder(link)) {
      if (!fs.existsSync(link)) this.brokenLinks.push(path.resolve(link));
      return false;
    }
    const target = realPath(link);
    if (isInside(target, realPath(folder))) return true;
    if (this.scannedWhole) {
      const whole = realPath(this.scannedWhole);
      if (isInside(whole, target) || isInside(target, whole)) return true;
    }
    if (!this.linkByTarget.has(target)) this.linkByTarget.set(target, link);
    return this.linkByTarget.get(target) !== link;
  }
}

/** Whether a path leads to a folder, following links. */
export function isFolder(file: string): boolean {
  try {
    return fs.statSync(file, { throwIfNoEntry: false })?.isDirectory() ?? false;
  } catch {
    return false;
  }
}
