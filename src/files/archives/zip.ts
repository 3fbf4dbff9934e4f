// Reads zip files, of which a workbook is one. Every entry is checked against its size and its CRC as it is read.
//
// zip-directory.ts lists the entries, and extract.ts unpacks them into a folder. gzip.ts reads gzip files.
// Both formats are streamed through inflater.ts.

import fs from "node:fs";
import { lazyRequire } from "../../lazy-require.js";
import { formatBytes } from "../../text/format.js";
import { DataError } from "../data-error.js";
import { openRegularFile, readAt, readChunks } from "../read-file.js";
import { Inflater } from "./inflater.js";
import { damagedArchive, readDirectory, type ZipEntry } from "./zip-directory.js";

export type { ZipEntry };

/** `crc32` came with Node 20.15. */
const zlib = lazyRequire<{ crc32(data: Buffer, value: number): number }>("node:zlib");

const CHUNK_BYTES = 64 * 1024;
const METHOD = { stored: 0, deflated: 8 };
const OTHER_METHODS: Record<number, string> = {
  9: "Deflate64",
  12: "bzip2",
  14: "LZMA",
  93: "Zstandard",
  95: "xz",
};
const LOCAL_HEADER = { signature: 0x04034b50, bytes: 30 };
/** Any archive may expand to `always`. Beyond that, to so many `times` its own size, and `never` further. */
const EXPANSION = { always: 256 * 2 ** 20, times: 200, never: 16 * 2 ** 30 };

export const isZip = (head: Buffer): boolean => ["504b0304", "504b0506"].includes(head.toString("hex", 0, 4));

/** An open zip file. The caller closes it. */
export class ZipArchive {
  readonly entries: ZipEntry[];
  private readonly descriptor: number;
  private readonly size: number;
  private isOpen = true;

  /** `onRead` is called with the size of each piece of content. It may throw, to stop the work. */
  constructor(
    path: string,
    private readonly onRead?: (bytes: number) => void,
  ) {
    const { descriptor, stats } = openRegularFile(path);
    this.descriptor = descriptor;
    this.size = stats.size;
    try {
      this.entries = readDirectory(descriptor, stats.size);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /**
   * Refuses entries that would expand too far. It trusts the directory's sizes, as `chunks` enforces those.
   */
  refuseTooLarge(entries: readonly ZipEntry[]): void {
    const total = entries.reduce((sum, { size }) => sum + size, 0);
    const limit = Math.min(EXPANSION.never, Math.max(EXPANSION.always, this.size * EXPANSION.times));
    if (total <= limit) return;
    throw new DataError(
      `it expands to ${formatBytes(total)}, and the limit for an archive of its size is ${formatBytes(limit)}`,
    );
  }

  /** Each chunk is valid only until the next is read. The CRC is checked after the last. */
  *chunks(entry: ZipEntry): Generator<Buffer> {
    let [crc, size] = [0, 0];
    for (const chunk of this.uncheckedChunks(entry)) {
      size += chunk.length;
      if (size > entry.size) throw damagedArchive(`${entry.name} is longer than its directory says`);
      crc = zlib().crc32(chunk, crc);
      this.onRead?.(chunk.length);
      yield chunk;
    }
    if (size < entry.size) throw damagedArchive(`${entry.name} is cut off`);
    if (crc !== entry.crc) throw damagedArchive(`${entry.name} does not match its CRC`);
  }

  close(): void {
    if (this.isOpen) fs.closeSync(this.descriptor);
    this.isOpen = false;
  }

  private *uncheckedChunks(entry: ZipEntry): Generator<Buffer> {
    const { name, method } = entry;
    if (entry.isEncrypted) throw new DataError(`${name} in it is encrypted, which is not supported`);
    if (method !== METHOD.stored && method !== METHOD.deflated) {
      const used = OTHER_METHODS[method] ?? `method ${method}`;
      throw new DataError(`${name} in it is compressed with ${used}, and only Deflate is supported`);
    }
    const start = this.startOfData(entry);
    const end = start + entry.compressedSize;
    if (end > this.size) throw damagedArchive(`${name} is cut off`);
    if (method === METHOD.stored || start === end)
      return yield* readChunks(this.descriptor, start, end, CHUNK_BYTES);
    const inflater = new Inflater(this.descriptor, start, end, "deflate");
    const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
    const next = (): Buffer => {
      try {
        return inflater.read(buffer);
      } catch (error) {
        throw error instanceof DataError ? damagedArchive(`${name}: ${error.message}`) : error;
      }
    };
    for (let chunk = next(); chunk.length > 0; chunk = next()) yield chunk;
  }

  private startOfData({ name, offset }: ZipEntry): number {
    const header = readAt(
      this.descriptor,
      Buffer.allocUnsafe(LOCAL_HEADER.bytes),
      Math.min(offset, this.size),
    );
    if (header.length < LOCAL_HEADER.bytes || header.readUInt32LE(0) !== LOCAL_HEADER.signature) {
      throw damagedArchive(`${name} is not where its directory says`);
    }
    return offset + LOCAL_HEADER.bytes + header.readUInt16LE(26) + header.readUInt16LE(28);
  }
}
