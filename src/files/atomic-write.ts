import fs from "node:fs";
import path from "node:path";
import { errorCode } from "../errors.js";
import { NotAFileError, readAt } from "./read-file.js";

export class ReadOnlyFileError extends Error {
  override readonly name: string = "ReadOnlyFileError";

  constructor() {
    super("it is read-only");
  }
}

/** The path behind all links. The file need not exist, but its folder must. */
export function resolveLinks(file: string): string {
  try {
    return fs.realpathSync.native(file);
  } catch (error) {
    if (errorCode(error) !== "ENOENT") throw error;
  }
  const folder = fs.realpathSync.native(path.dirname(file));
  return fs.lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink()
    ? resolveLinks(path.resolve(folder, fs.readlinkSync(file)))
    : path.join(folder, path.basename(file));
}

/** A rename would replace a read-only file without complaint, and root may write to any file. */
export function assertWritable(file: string, stats: fs.Stats): void {
  if (!stats.isFile()) throw new NotAFileError(stats);
  if ((stats.mode & 0o222) === 0) throw new ReadOnlyFileError();
  fs.accessSync(file, fs.constants.W_OK);
}

export function writeAll(descriptor: number, data: Uint8Array, position: number | null = null): void {
  for (let done = 0; done < data.length; ) {
    done += fs.writeSync(
      descriptor,
      data,
      done,
      data.length - done,
      position === null ? null : position + done,
    );
  }
}

/**
 * New content for a file, written piece by piece. The file is untouched until `commit`.
 * Call `discard` in a `finally`: after a commit it does nothing.
 */
export class AtomicFile {
  private readonly target: string;
  private readonly temporary: string;
  private readonly original: fs.Stats | undefined;
  private descriptor: number | undefined;

  constructor(file: string) {
    this.target = resolveLinks(file);
    this.original = fs.statSync(this.target, { throwIfNoEntry: false });
    if (this.original) assertWritable(this.target, this.original);
    const name = `.mrl-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`;
    this.temporary = path.join(path.dirname(this.target), name);
    this.descriptor = fs.openSync(this.temporary, "wx+", this.original ? 0o600 : 0o666);
  }

  /** Not buffered: join small pieces first. Text is written as UTF-8. */
  write(data: Uint8Array | string): void {
    writeAll(this.openDescriptor(), typeof data === "string" ? Buffer.from(data) : data);
  }

  commit(): void {
    const descriptor = this.openDescriptor();
    if (this.original) {
      copyOwnerAndMode(descriptor, this.original);
      // Otherwise a power cut could leave an empty file in place of the old one.
      fs.fsyncSync(descriptor);
    }
    if (this.original && this.original.nlink > 1) {
      overwriteInPlace(descriptor, this.target);
      this.discard();
      return;
    }
    this.descriptor = undefined;
    try {
      fs.closeSync(descriptor);
      fs.renameSync(this.temporary, this.target);
    } catch (error) {
      fs.rmSync(this.temporary, { force: true });
      throw error;
    }
  }

  discard(): void {
    if (this.descriptor === undefined) return;
    fs.closeSync(this.descriptor);
    this.descriptor = undefined;
    fs.rmSync(this.temporary, { force: true });
  }

  private openDescriptor(): number {
    if (this.descriptor === undefined) throw new Error("the file was already committed or discarded");
    return this.descriptor;
  }
}

function copyOwnerAndMode(descriptor: number, original: fs.Stats): void {
  for (const uid of [original.uid, -1]) {
    try {
      fs.fchownSync(descriptor, uid, original.gid);
      break;
    } catch {
      // Only root may give a file away; others can still keep its group.
    }
  }
  fs.fchmodSync(descriptor, original.mode & 0o7777);
}

/** A rename would part a file from its hard links. */
function overwriteInPlace(source: number, target: string): void {
  const descriptor = fs.openSync(target, "r+");
  try {
    const buffer = Buffer.allocUnsafe(1 << 20);
    const { size } = fs.fstatSync(source);
    for (let at = 0; at < size; at += buffer.length) writeAll(descriptor, readAt(source, buffer, at), at);
    fs.ftruncateSync(descriptor, size);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Replaces or creates a file, keeping its mode, owner and links. Its folder must exist. */
export function writeFileAtomic(file: string, data: Buffer): void {
  const output = new AtomicFile(file);
  try {
    output.write(data);
    output.commit();
  } finally {
    output.discard();
  }
}
