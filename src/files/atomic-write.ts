import fs from "node:fs";
import path from "node:path";
import { describeError, errorCode } from "../errors.js";
import { NotAFileError, readChunks } from "./read-file.js";
import { recoveryFileOf, sweepFolderOnce, temporaryFileIn } from "./temporary-files.js";

const MAX_LINK_HOPS = 40;
const RENAME_PATIENCE_MS = 2000;

export class ReadOnlyFileError extends Error {
  override readonly name: string = "ReadOnlyFileError";

  constructor() {
    super("it is read-only");
  }
}

/** The only failure after which a file is not as it was before. */
export class PartlyChangedError extends Error {
  override readonly name: string = "PartlyChangedError";
}

/** The path behind all links. The file need not exist, but its folder must. */
export function resolveLinks(file: string): { target: string; stats: fs.Stats | undefined } {
  let next = file;
  for (let hop = 0; hop < MAX_LINK_HOPS; hop++) {
    const folder = fs.realpathSync.native(path.dirname(next));
    const target = path.join(folder, path.basename(next));
    const stats = fs.lstatSync(target, { throwIfNoEntry: false });
    if (!stats?.isSymbolicLink()) return { target, stats };
    const link = fs.readlinkSync(target);
    // Not path.join, which would cancel `..` against a name that is itself a link.
    next = path.isAbsolute(link) ? link : folder + path.sep + link;
  }
  throw new Error("its symbolic links form a loop");
}

/** A rename would replace a read-only file without complaint, and root may write to any file. */
export function assertWritable(file: string, stats: fs.Stats): void {
  if (!stats.isFile()) throw new NotAFileError(stats);
  if ((stats.mode & 0o222) === 0) throw new ReadOnlyFileError();
  fs.accessSync(file, fs.constants.W_OK);
}

export function writeAll(descriptor: number, data: Uint8Array, position?: number): void {
  for (let done = 0; done < data.length; ) {
    const at = position === undefined ? null : position + done;
    done += fs.writeSync(descriptor, data, done, data.length - done, at);
  }
}

export type Write = (bytes: Uint8Array) => void;

export interface CommitOptions {
  /** The old content is safe elsewhere, so there is no need to wait for the disk. */
  isBackedUp?: boolean;
  /** Runs just before the file changes, and may throw to prevent it. */
  lastCheck?: () => void;
}

/**
 * New content for a file, written piece by piece. The file is untouched until `commit`.
 * Call `discard` in a `finally`: after a commit it does nothing.
 */
export class AtomicFile {
  private readonly target: string;
  private readonly original: fs.Stats | undefined;
  private temporary: string | undefined;
  private descriptor: number | undefined;

  /** `newFileMode` counts only if the file does not exist yet. */
  constructor(file: string, newFileMode = 0o666) {
    ({ target: this.target, stats: this.original } = resolveLinks(file));
    if (this.original) assertWritable(this.target, this.original);
    const folder = path.dirname(this.target);
    sweepFolderOnce(folder);
    this.temporary = temporaryFileIn(folder);
    this.descriptor = fs.openSync(this.temporary, "wx", this.original ? 0o600 : newFileMode);
  }

  /** Not buffered: join small pieces first. Text is written as UTF-8. */
  write(data: Uint8Array | string): void {
    writeAll(this.descriptor as number, typeof data === "string" ? Buffer.from(data) : data);
  }

  /** Gives the status of the new content as it was written. */
  commit({ isBackedUp = false, lastCheck }: CommitOptions = {}): fs.Stats {
    const { original, descriptor, temporary } = this;
    if (descriptor === undefined || temporary === undefined) throw new Error("the file is already closed");
    if (original) copyOwnerAndMode(descriptor, original);
    // Otherwise a power cut could leave an empty file in place of the old one.
    if (original && !isBackedUp) fs.fsyncSync(descriptor);
    const written = fs.fstatSync(descriptor);
    this.close();
    if (original && original.nlink > 1) overwriteInPlace(temporary, this.target, lastCheck);
    else renamePatiently(temporary, this.target, lastCheck);
    this.temporary = undefined;
    return written;
  }

  discard(): void {
    try {
      this.close();
    } finally {
      if (this.temporary !== undefined) fs.rmSync(this.temporary, { force: true });
      this.temporary = undefined;
    }
  }

  private close(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

function copyOwnerAndMode(descriptor: number, { uid, gid, mode }: fs.Stats): void {
  const succeeds = (change: () => void): boolean => {
    try {
      change();
      return true;
    } catch {
      return false;
    }
  };
  // Only root may give a file away. Others keep at least its group, and make nothing run as themselves.
  const keptOwner = succeeds(() => fs.fchownSync(descriptor, uid, gid));
  if (!keptOwner) succeeds(() => fs.fchownSync(descriptor, -1, gid));
  const wanted = mode & (keptOwner ? 0o7777 : 0o1777);
  // File systems without modes refuse the call, but then the mode is already the same.
  if (!succeeds(() => fs.fchmodSync(descriptor, wanted)) && fs.fstatSync(descriptor).mode !== mode) {
    throw new Error("its mode cannot be kept");
  }
}

/** Windows refuses to replace a file while a reader, such as a virus scanner, has it open. */
function renamePatiently(temporary: string, target: string, lastCheck?: () => void): void {
  for (let waited = 0; ; waited += 10) {
    lastCheck?.();
    try {
      fs.renameSync(temporary, target);
      return;
    } catch (error) {
      const isInUse = process.platform === "win32" && /^(EPERM|EACCES|EBUSY)$/.test(errorCode(error) ?? "");
      if (!isInUse) throw error;
      if (waited >= RENAME_PATIENCE_MS) throw new Error("another program has it open, or access is denied");
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    }
  }
}

/** A rename would part a file from its hard links. This is not atomic, hence the recovery file. */
function overwriteInPlace(temporary: string, target: string, lastCheck?: () => void): void {
  const recovery = recoveryFileOf(target);
  const newSize = fs.statSync(temporary).size;
  const descriptor = fs.openSync(target, "r+");
  const copy = (from: number, to: number): void => {
    const source = fs.openSync(recovery, "r");
    try {
      let at = from;
      for (const chunk of readChunks(source, from, to)) {
        writeAll(descriptor, chunk, at);
        at += chunk.length;
      }
    } finally {
      fs.closeSync(source);
    }
  };
  try {
    lastCheck?.();
    const oldSize = fs.fstatSync(descriptor).size;
    fs.renameSync(temporary, recovery);
    try {
      // Growing first means that a full disk strikes before any old byte is gone.
      copy(oldSize, newSize);
    } catch (error) {
      fs.ftruncateSync(descriptor, oldSize);
      fs.unlinkSync(recovery);
      throw error;
    }
    try {
      copy(0, Math.min(oldSize, newSize));
      fs.ftruncateSync(descriptor, newSize);
      fs.fsyncSync(descriptor);
    } catch (error) {
      throw new PartlyChangedError(
        `${describeError(error)}; it is half written, and its new content is in ${recovery}`,
      );
    }
    fs.unlinkSync(recovery);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** An `AtomicFile` for content that is produced in one synchronous go. */
export function writeAtomically(
  file: string,
  produce: (write: Write) => void,
  options: CommitOptions & { newFileMode?: number } = {},
): fs.Stats {
  const output = new AtomicFile(file, options.newFileMode);
  try {
    produce((bytes) => output.write(bytes));
    return output.commit(options);
  } finally {
    output.discard();
  }
}

/** Replaces or creates a file, keeping its mode, owner and links. Its folder must exist. */
export function writeFileAtomic(file: string, data: Buffer): void {
  writeAtomically(file, (write) => write(data));
}
