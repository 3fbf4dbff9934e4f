// Unpacks a zip file. All entries are first written to a temporary folder and checked, so a damaged archive changes
// no file. Nothing is written outside the folder, by an entry's name or through a link.

import fs from "node:fs";
import path from "node:path";
import { DataError } from "../data-error.js";
import { renameOver, writeAll } from "../writing/atomic-write.js";
import type { ZipArchive, ZipEntry } from "./zip.js";

const FILE_TYPE = { mask: 0o170000, link: 0o120000 };
/** Matches a name that Windows takes for a drive, a stream or a device, or would change. */
const NOT_ON_WINDOWS = /[:<>"|?*]|[. ]$|^(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$)/i;

export const isFolderEntry = ({ name }: ZipEntry): boolean => name.endsWith("/");

interface Target {
  entry: ZipEntry;
  /** The parts of its path below the folder. */
  parts: string[];
}

export function extractArchive(archive: ZipArchive, folder: string): void {
  archive.refuseTooLarge(archive.entries);
  const targets = archive.entries.map((entry): Target => ({ entry, parts: partsOf(entry) }));
  const files = targets.filter(({ entry }) => !isFolderEntry(entry));
  for (const target of targets) refuseObstacles(folder, target);
  const madeFolder = fs.mkdirSync(folder, { recursive: true });
  const staging = fs.mkdtempSync(path.join(folder, ".mrl-unzip-"));
  try {
    for (const target of targets) stage(archive, target, path.join(staging, ...target.parts));
  } catch (error) {
    fs.rmSync(staging, { recursive: true, force: true });
    if (madeFolder && fs.readdirSync(folder).length === 0) fs.rmdirSync(folder);
    throw error;
  }
  try {
    for (const { entry, parts } of targets) {
      fs.mkdirSync(path.join(folder, ...(isFolderEntry(entry) ? parts : parts.slice(0, -1))), {
        recursive: true,
      });
    }
    for (const { parts } of files) renameOver(path.join(staging, ...parts), path.join(folder, ...parts));
  } finally {
    fs.rmSync(staging, { recursive: true, force: true });
  }
}

function partsOf(entry: ZipEntry): string[] {
  const name = JSON.stringify(entry.name);
  const parts = entry.name.split("/").filter((part) => part !== "" && part !== ".");
  if (/^(?:\/.|[a-z]:)/i.test(entry.name) || parts.includes(".."))
    throw new DataError(`its entry ${name} lies outside the folder`);
  if ((entry.mode & FILE_TYPE.mask) === FILE_TYPE.link)
    throw new DataError(`its entry ${name} is a link, which could lead outside the folder`);
  const isImpossible = (part: string): boolean =>
    part.includes("\0") || (process.platform === "win32" && NOT_ON_WINDOWS.test(part));
  if (parts.some(isImpossible) || (parts.length === 0 && !isFolderEntry(entry)))
    throw new DataError(`its entry ${name} has a name that no file can have here`);
  return parts;
}

/** A link in place of a file is no obstacle: it is replaced, and not followed. */
function refuseObstacles(folder: string, { entry, parts }: Target): void {
  let place = folder;
  for (const [index, part] of parts.entries()) {
    place = path.join(place, part);
    const stats = fs.lstatSync(place, { throwIfNoEntry: false });
    if (!stats) return;
    const needsFolder = isFolderEntry(entry) || index < parts.length - 1;
    if (stats.isDirectory() === needsFolder) continue;
    const found = stats.isSymbolicLink() ? "link" : needsFolder ? "file" : "folder";
    throw new DataError(
      `its entry ${JSON.stringify(entry.name)} cannot be written, because ${place} is a ${found}`,
    );
  }
}

function stage(archive: ZipArchive, { entry }: Target, file: string): void {
  fs.mkdirSync(isFolderEntry(entry) ? file : path.dirname(file), { recursive: true });
  if (isFolderEntry(entry)) return;
  // Asking the file system also finds names that differ only in case, where it takes those for one.
  if (fs.existsSync(file)) throw new DataError(`it has ${JSON.stringify(entry.name)} twice`);
  const descriptor = fs.openSync(file, "wx", entry.mode & 0o100 ? 0o777 : 0o666);
  try {
    for (const chunk of archive.chunks(entry)) writeAll(descriptor, chunk);
    fs.futimesSync(descriptor, entry.modified, entry.modified);
  } finally {
    fs.closeSync(descriptor);
  }
}
