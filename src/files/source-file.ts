import fs from "node:fs";
import { CHUNK_BYTES, openRegularFile, readAt, readChunks, readRegularFile } from "./read-file.js";
import { scratchOf } from "./scratch.js";
import { sha256, sha256OfOutput } from "./sha256.js";
import { type Write, writeAtomically } from "./writing/atomic-write.js";
import { PartlyChangedError } from "./writing/in-place-write.js";

export class FileChangedError extends Error {
  override readonly name: string = "FileChangedError";

  constructor() {
    super("another program changed it meanwhile, so it was left alone");
  }
}

export interface SourceOptions {
  chunkBytes?: number;
  /** A file up to this size is read whole. One chunk by default. */
  inMemoryBytes?: number;
  /** What the caller has just read of the file, which spares reading it again. */
  content?: Buffer | undefined;
  /** Called before each chunk of a large file; throws to stop the work. */
  checkInterruption?: () => void;
  /** Closes a file that was replaced. That frees its blocks, which takes long on some disks. */
  closeReplaced?: (descriptor: number) => void;
}

export const isSameVersion = (a: fs.Stats, b: fs.Stats): boolean =>
  a.ino === b.ino && a.size === b.size && a.mtimeMs === b.mtimeMs;

/** An open file of any size that is read, perhaps several times, and then perhaps rewritten. */
export class SourceFile {
  readonly stats: fs.Stats;
  /** The content, if it is small enough. */
  readonly whole: Buffer | undefined;
  private readonly descriptor: number;
  private isOpen = true;
  private isReplaced = false;

  constructor(
    readonly path: string,
    private readonly options: SourceOptions = {},
  ) {
    ({ descriptor: this.descriptor, stats: this.stats } = openRegularFile(path));
    try {
      const { size } = this.stats;
      const { content, chunkBytes = CHUNK_BYTES, inMemoryBytes = chunkBytes } = options;
      this.whole = content?.length === size ? content : size <= inMemoryBytes ? this.head(size) : undefined;
    } catch (error) {
      this.close();
      throw error;
    }
  }

  head(length: number): Buffer {
    return this.whole?.subarray(0, length) ?? readAt(this.descriptor, Buffer.allocUnsafe(length), 0);
  }

  sha256(): string {
    if (this.whole) return sha256(this.whole);
    return sha256OfOutput((write) => {
      for (const chunk of this.chunks()) write(chunk);
    });
  }

  /** Each chunk is valid only until the next is read. */
  *chunks(from = 0): Generator<Buffer> {
    if (this.whole) {
      yield this.whole.subarray(from);
      return;
    }
    for (const chunk of readChunks(this.descriptor, from, this.stats.size, this.options.chunkBytes)) {
      this.options.checkInterruption?.();
      yield chunk;
    }
  }

  /**
   * Replaces the file with what `produce` writes, unless it has changed since it was opened. `isPrepared`
   * says that the caller has resolved the path's links and called `sweepFolderOnce`.
   */
  rewrite(
    produce: (write: Write) => void,
    { isBackedUp = false, isPrepared = false, keepsTime = false } = {},
  ): void {
    const produceAndLetGo = (write: Write): void => {
      produce(write);
      // On some volumes, Windows replaces no file that anyone has open, ourselves included.
      if (process.platform === "win32") this.close();
    };
    const lastCheck = (): void => this.assertUnchanged();
    const written = writeAtomically(
      isPrepared ? { target: this.path, stats: this.stats } : this.path,
      produceAndLetGo,
      { isBackedUp, lastCheck, keepsTime },
    );
    this.isReplaced = written !== undefined;
    if (this.isOpen && written) this.rescueLateWrite(written);
  }

  /** Copies the file. A new target gets this file's mode, but is writable. */
  copyTo(target: string): void {
    const copy = (write: Write): void => {
      for (const chunk of this.chunks()) write(chunk);
      // Closing now allows the target to be this very file on Windows.
      this.close();
    };
    writeAtomically(target, copy, { newFileMode: (this.stats.mode & 0o777) | 0o200 });
  }

  close(): void {
    if (this.isOpen) ((this.isReplaced && this.options.closeReplaced) || fs.closeSync)(this.descriptor);
    this.isOpen = false;
  }

  private assertUnchanged(): void {
    const hasSameStatus = (): boolean => {
      const now = fs.statSync(this.path, { throwIfNoEntry: false });
      return now !== undefined && isSameVersion(now, this.stats) && now.ctimeMs === this.stats.ctimeMs;
    };
    // File times are coarse, so a write soon after the previous one may not show in them.
    const reread = ({ length }: Buffer): Buffer =>
      this.isOpen
        ? readAt(this.descriptor, scratchOf(length), 0)
        : readRegularFile(this.path, Number.POSITIVE_INFINITY);
    if ((this.whole && !reread(this.whole).equals(this.whole)) || !hasSameStatus())
      throw new FileChangedError();
  }

  /**
   * Another program may have written between our last check and the rename. That went to the old file, which
   * only we still hold, so its version is put back and the change fails.
   */
  private rescueLateWrite(written: fs.Stats): void {
    if (isSameVersion(fs.fstatSync(this.descriptor), this.stats)) return;
    const theirs = (write: Write): void => {
      for (const chunk of readChunks(this.descriptor, 0, fs.fstatSync(this.descriptor).size)) write(chunk);
    };
    const lastCheck = (): void => {
      if (!isSameVersion(fs.statSync(this.path), written)) throw new FileChangedError();
    };
    try {
      writeAtomically(this.path, theirs, { lastCheck });
    } catch {
      const copy = `${this.path}.conflict-${Date.now()}`;
      writeAtomically(copy, theirs, { newFileMode: this.stats.mode & 0o777 });
      throw new PartlyChangedError(`another program changed it meanwhile, and its version is in ${copy}`);
    }
    throw new FileChangedError();
  }
}

export function withSourceFile<T>(path: string, options: SourceOptions, work: (source: SourceFile) => T): T {
  const source = new SourceFile(path, options);
  try {
    return work(source);
  } finally {
    source.close();
  }
}

export const sha256OfFile = (path: string, options: SourceOptions = {}): string =>
  withSourceFile(path, options, (source) => source.sha256());
