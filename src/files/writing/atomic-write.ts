// Changing a file without ever damaging it. This file writes the new content to a temporary file, gives that
// the old one's owner, mode and attributes, and renames it into place.
//
// windows/ has the rename and the attributes for Windows, and in-place-write.ts handles files that cannot be
// renamed over. temporary-files.ts removes what a killed writer left. file-lock.ts keeps two writers apart.

import fs from "node:fs";
import path from "node:path";
import { describeError, errorCode } from "../../text/errors.js";
import { NotAFileError } from "../read-file.js";
import { realPath } from "../real-path.js";
import { copyExtendedAttributes } from "./extended-attributes.js";
import { makeSpareFolder, overwriteInPlace, PartlyChangedError } from "./in-place-write.js";
import { sweepFolderOnce, temporaryFileIn } from "./temporary-files.js";
import { copyWindowsMetadata } from "./windows/copy-metadata.js";
import { renameOverOnWindows } from "./windows/rename-over.js";
import { type Write, writeAll } from "./write-all.js";

export { type Write, writeAll };

const MAX_LINK_HOPS = 40;
/**
 * Errors of a folder that takes no new file or name, or of a mount point. The file itself may still be
 * writable.
 */
const ONLY_IN_PLACE = new Set(["EACCES", "EPERM", "EROFS", "EBUSY", "EXDEV"]);

const needsInPlace = (error: unknown): boolean => ONLY_IN_PLACE.has(errorCode(error) ?? "");

export class ReadOnlyFileError extends Error {
  override readonly name: string = "ReadOnlyFileError";

  constructor() {
    super("it is read-only");
  }
}

export interface ResolvedFile {
  target: string;
  stats: fs.Stats | undefined;
}

/** The path behind all links. The file need not exist, but its folder must. */
export function resolveLinks(file: string): ResolvedFile {
  let next = file;
  for (let hop = 0; hop < MAX_LINK_HOPS; hop++) {
    const folder = realPath(path.dirname(next));
    const target = path.join(folder, path.basename(next));
    const stats = fs.lstatSync(target, { throwIfNoEntry: false });
    if (!stats?.isSymbolicLink()) return { target, stats };
    const link = fs.readlinkSync(target);
    // Not path.join, which would cancel `..` against a name that is itself a link.
    next = path.isAbsolute(link) ? link : folder + path.sep + link;
  }
  throw new Error("its symbolic links form a loop");
}

/**
 * Throws for a read-only file. A rename would replace it without complaint, and root may write to any file.
 */
export function assertWritable(file: string, stats: fs.Stats): void {
  if (!stats.isFile()) throw new NotAFileError(stats);
  if ((stats.mode & 0o222) === 0) throw new ReadOnlyFileError();
  fs.accessSync(file, fs.constants.W_OK);
}

/** Renames a file in one step, also over one that is being read. `lastCheck` may throw to prevent it. */
export function renameOver(from: string, to: string, lastCheck?: () => void): void {
  if (process.platform === "win32") {
    renameOverOnWindows(from, to, lastCheck);
    return;
  }
  lastCheck?.();
  fs.renameSync(from, to);
}

export interface CommitOptions {
  /** The old content is safe elsewhere, so there is no need to wait for the disk. */
  isBackedUp?: boolean;
  /** Runs just before the file changes, and may throw to prevent it. */
  lastCheck?: () => void;
  /** The file keeps its time of last change. */
  keepsTime?: boolean;
}

/**
 * A file's times in seconds. They are texts, because Node takes a negative number for "now". Node cuts off at
 * a microsecond, so half of one is added.
 */
const timesOf = ({ atimeMs, mtimeMs }: fs.Stats): [string, string] => [
  String(atimeMs / 1000 + 5e-7),
  String(mtimeMs / 1000 + 5e-7),
];

function restoreTimes(file: string, stats: fs.Stats): void {
  try {
    fs.utimesSync(file, ...timesOf(stats));
  } catch (error) {
    throw new PartlyChangedError(`it was changed, but its time could not be kept: ${describeError(error)}`);
  }
}

/**
 * New content for a file, written piece by piece. The file is untouched until `commit`.
 * Call `discard` in a `finally`: after a commit it does nothing.
 */
export class AtomicFile {
  private readonly target: string;
  private readonly original: fs.Stats | undefined;
  private isInPlace: boolean;
  private temporary: string | undefined;
  private descriptor: number | undefined;

  /**
   * `newFileMode` counts only for a new file. A caller that gives a `ResolvedFile` has called
   * `sweepFolderOnce`.
   */
  constructor(file: string | ResolvedFile, newFileMode = 0o666) {
    ({ target: this.target, stats: this.original } = typeof file === "string" ? resolveLinks(file) : file);
    if (this.original) assertWritable(this.target, this.original);
    if (typeof file === "string") sweepFolderOnce(path.dirname(this.target));
    this.isInPlace = (this.original?.nlink ?? 1) > 1;
    try {
      this.openIn(path.dirname(this.target), this.original ? 0o600 : newFileMode);
    } catch (error) {
      if (!this.original || !needsInPlace(error)) throw error;
      this.isInPlace = true;
      const spare = makeSpareFolder();
      sweepFolderOnce(spare);
      this.openIn(spare, 0o600);
    }
  }

  /** Writes are not buffered, so join small pieces first. Text is written as UTF-8. */
  write(data: Uint8Array | string): void {
    writeAll(this.descriptor as number, typeof data === "string" ? Buffer.from(data) : data);
  }

  /**
   * Puts the new content in place. Gives the new file's status, or undefined if the old file was overwritten.
   */
  commit({ isBackedUp = false, lastCheck, keepsTime }: CommitOptions = {}): fs.Stats | undefined {
    const { original, descriptor, temporary, target } = this;
    if (descriptor === undefined || temporary === undefined) throw new Error("the file is already closed");
    if (original && keepsTime) fs.futimesSync(descriptor, ...timesOf(original));
    if (original && !this.isInPlace) this.isInPlace = !this.takeOverMetadata(original, descriptor, temporary);
    // Without this sync, a power cut could leave an empty file in place of the old one.
    if (original && !isBackedUp) fs.fsyncSync(descriptor);
    const written = fs.fstatSync(descriptor);
    this.close();
    const isRenamed = !this.isInPlace && this.rename(temporary, lastCheck);
    if (!isRenamed) overwriteInPlace(temporary, target, lastCheck);
    this.temporary = undefined;
    if (!isRenamed && original && keepsTime) restoreTimes(target, original);
    return isRenamed ? written : undefined;
  }

  discard(): void {
    try {
      this.close();
    } finally {
      if (this.temporary !== undefined) fs.rmSync(this.temporary, { force: true });
      this.temporary = undefined;
    }
  }

  private openIn(folder: string, mode: number): void {
    const temporary = temporaryFileIn(folder);
    this.descriptor = fs.openSync(temporary, "wx", mode);
    this.temporary = temporary;
  }

  /** False if the new file cannot be given the old one's access rights or attributes. */
  private takeOverMetadata({ uid, gid, mode }: fs.Stats, descriptor: number, temporary: string): boolean {
    if (process.platform === "win32") return copyWindowsMetadata(this.target, temporary);
    // Only root may change a file's owner. Others keep at least its group, and drop the setuid and setgid
    // bits.
    const keptOwner = succeeds(() => fs.fchownSync(descriptor, uid, gid));
    if (!keptOwner) succeeds(() => fs.fchownSync(descriptor, -1, gid));
    // Attributes go before the mode: without its access control list, the same mode can let more people in.
    if (!copyExtendedAttributes(this.target, temporary, keptOwner)) return false;
    const wanted = mode & (keptOwner ? 0o7777 : 0o1777);
    // File systems without modes refuse the call, but then the mode is already the same.
    return succeeds(() => fs.fchmodSync(descriptor, wanted)) || fs.fstatSync(descriptor).mode === mode;
  }

  /** False if the file can only be overwritten. */
  private rename(temporary: string, lastCheck?: () => void): boolean {
    try {
      renameOver(temporary, this.target, lastCheck);
      return true;
    } catch (error) {
      if (this.original && needsInPlace(error)) return false;
      throw error;
    }
  }

  private close(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

function succeeds(change: () => void): boolean {
  try {
    change();
    return true;
  } catch {
    return false;
  }
}

/** An `AtomicFile` for content that is produced in one synchronous go. */
export function writeAtomically(
  file: string | ResolvedFile,
  produce: (write: Write) => void,
  options: CommitOptions & { newFileMode?: number } = {},
): fs.Stats | undefined {
  const output = new AtomicFile(file, options.newFileMode);
  try {
    produce((bytes) => output.write(bytes));
    return output.commit(options);
  } finally {
    output.discard();
  }
}

/** Replaces or creates a file, keeping its owner, access rights, attributes and links. Its folder must exist. */
export function writeFileAtomic(file: string, data: Buffer): void {
  writeAtomically(file, (write) => write(data));
}
