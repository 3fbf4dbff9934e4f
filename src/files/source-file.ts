import fs from "node:fs";
import { AtomicFile, PartlyChangedError } from "./atomic-write.js";
import { CHUNK_BYTES, openRegularFile, readAt, readChunks, readRegularFile } from "./read-file.js";

export class FileChangedError extends Error {
  override readonly name: string = "FileChangedError";

  constructor() {
    super("another program changed it meanwhile, so it was left alone");
  }
}

export interface SourceOptions {
  chunkBytes?: number;
  /** Called before each chunk of a large file; throws to stop the work. */
  checkInterruption?: () => void;
}

export type Write = (bytes: Buffer) => void;

const isSameVersion = (a: fs.Stats, b: fs.Stats): boolean =>
  a.ino === b.ino && a.size === b.size && a.mtimeMs === b.mtimeMs;

/** An open file of any size that is read, perhaps several times, and then perhaps rewritten. */
export class SourceFile {
  readonly stats: fs.Stats;
  /** The content, if it fits into one chunk. */
  readonly whole: Buffer | undefined;
  private readonly descriptor: number;
  private isOpen = true;

  constructor(
    readonly path: string,
    private readonly options: SourceOptions = {},
  ) {
    ({ descriptor: this.descriptor, stats: this.stats } = openRegularFile(path));
    try {
      const { size } = this.stats;
      this.whole = size <= (options.chunkBytes ?? CHUNK_BYTES) ? this.head(size) : undefined;
    } catch (error) {
      this.close();
      throw error;
    }
  }

  head(length: number): Buffer {
    return this.whole?.subarray(0, length) ?? readAt(this.descriptor, Buffer.allocUnsafe(length), 0);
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

  /** Puts what `produce` writes in the file's place, unless the file changed since it was opened. */
  rewrite(produce: (write: Write) => void, { isBackedUp = false } = {}): void {
    const output = new AtomicFile(this.path);
    try {
      produce((bytes) => output.write(bytes));
      // Windows replaces no file that anyone has open, so there no write can arrive late.
      if (process.platform === "win32") this.close();
      const written = output.commit({ isBackedUp, lastCheck: () => this.assertUnchanged() });
      if (this.isOpen && this.stats.nlink === 1) this.rescueLateWrite(output.target, written);
    } finally {
      output.discard();
    }
  }

  /** A new file gets this one's mode, but is writable. */
  copyTo(target: string): void {
    const output = new AtomicFile(target, (this.stats.mode & 0o777) | 0o200);
    try {
      for (const chunk of this.chunks()) output.write(chunk);
      output.commit();
    } finally {
      output.discard();
    }
  }

  close(): void {
    if (this.isOpen) fs.closeSync(this.descriptor);
    this.isOpen = false;
  }

  private assertUnchanged(): void {
    const hasSameStatus = (): boolean => {
      const now = fs.statSync(this.path, { throwIfNoEntry: false });
      return now !== undefined && isSameVersion(now, this.stats) && now.ctimeMs === this.stats.ctimeMs;
    };
    // File times are coarse, so a write soon after the previous one may not show in them.
    const hasSameBytes =
      !this.whole || readRegularFile(this.path, Number.POSITIVE_INFINITY).equals(this.whole);
    if (!hasSameBytes || !hasSameStatus()) throw new FileChangedError();
  }

  /** A write between the last check and the rename went to the old file, which only we still hold. */
  private rescueLateWrite(target: string, written: fs.Stats): void {
    const old = fs.fstatSync(this.descriptor);
    if (isSameVersion(old, this.stats)) return;
    const saveAs = (file: string, lastCheck?: () => void): void => {
      const output = new AtomicFile(file, old.mode & 0o777);
      try {
        for (const chunk of readChunks(this.descriptor, 0, fs.fstatSync(this.descriptor).size))
          output.write(chunk);
        output.commit({ lastCheck });
      } finally {
        output.discard();
      }
    };
    try {
      saveAs(target, () => {
        if (!isSameVersion(fs.statSync(target), written)) throw new FileChangedError();
      });
    } catch {
      const copy = `${target}.conflict-${Date.now()}`;
      saveAs(copy);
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
