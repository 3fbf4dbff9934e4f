// The list of a zip file's entries, from the directory at its end, as PKWARE's APPNOTE describes it. The packages
// that read it all wait for promises, and the loop over a workbook's rows cannot wait.

import { isUtf8 } from "node:buffer";
import { DataError } from "../data-error.js";
import { codecFor } from "../encodings/codecs.js";
import { readAt } from "../read-file.js";

const MAX_ENTRIES = 1_000_000;
const MAX_DIRECTORY_BYTES = 256 * 2 ** 20;
const SIGNATURE = { entry: 0x02014b50, end64: 0x06064b50, locator64: 0x07064b50 };
const END_SIGNATURE = Buffer.from("PK\x05\x06", "latin1");
const BYTES = { entry: 46, end: 22, end64: 56, locator64: 20, longestComment: 0xffff };
/** A field of 32 bits with this value has its real one in the zip64 extension. */
const IN_ZIP64 = 0xffffffff;
const EXTRA = { zip64: 0x0001, unicodeName: 0x7075 };
const MADE_ON_UNIX = 3;

export interface ZipEntry {
  /** The entry's path, with `/` between its parts. A folder's ends with `/`. */
  name: string;
  method: number;
  isEncrypted: boolean;
  crc: number;
  size: number;
  compressedSize: number;
  /** Where its local header starts. */
  offset: number;
  /** The file's type and rights, or 0 if it was not made on Unix. */
  mode: number;
  modified: Date;
}

export const damagedArchive = (cause: string): DataError => new DataError(`the archive is damaged: ${cause}`);

export function readDirectory(descriptor: number, fileSize: number): ZipEntry[] {
  const { count, start, size, shift } = locateDirectory(descriptor, fileSize);
  if (count > MAX_ENTRIES || size > MAX_DIRECTORY_BYTES) {
    throw new DataError("an archive may have at most 1,000,000 entries, with a directory of 256 MiB");
  }
  const bytes = readAt(descriptor, Buffer.allocUnsafe(size), start);
  const entries: ZipEntry[] = [];
  try {
    for (let at = 0; at < size; ) {
      const [entry, length] = readEntry(bytes.subarray(at));
      entries.push({ ...entry, offset: entry.offset + shift });
      at += length;
    }
  } catch (error) {
    // Buffer throws this for a read past its end.
    throw error instanceof RangeError ? damagedArchive("its directory is cut off") : error;
  }
  // Some programs let the count wrap around instead of writing zip64.
  if (entries.length % 0x10000 !== count % 0x10000) throw damagedArchive("its directory lacks entries");
  return entries;
}

interface DirectoryPlace {
  count: number;
  start: number;
  size: number;
  /** The length of what stands before the archive, such as a program that unpacks it. */
  shift: number;
}

function locateDirectory(descriptor: number, fileSize: number): DirectoryPlace {
  const tailStart = Math.max(0, fileSize - BYTES.locator64 - BYTES.end - BYTES.longestComment);
  const tail = readAt(descriptor, Buffer.allocUnsafe(fileSize - tailStart), tailStart);
  const at = tail.length < BYTES.end ? -1 : tail.lastIndexOf(END_SIGNATURE, tail.length - BYTES.end);
  if (at === -1) throw new DataError("it is cut off, or no zip file: the directory at its end is missing");
  const end = tail.subarray(at);
  if (BYTES.end + end.readUInt16LE(20) > end.length) throw damagedArchive("its end is cut off");
  const locator = at - BYTES.locator64;
  if (locator >= 0 && tail.readUInt32LE(locator) === SIGNATURE.locator64) {
    return locateDirectory64(descriptor, Number(tail.readBigUInt64LE(locator + 8)), fileSize);
  }
  if (end.readUInt16LE(4) !== 0)
    throw new DataError("it is one part of a split archive; join the parts first");
  const size = end.readUInt32LE(12);
  const start = tailStart + at - size;
  const shift = start - end.readUInt32LE(16);
  // A cut-off zip file may end with a whole zip file that is stored in it. Only a program may precede an
  // archive.
  const isInsideAnother = shift > 0 && readAt(descriptor, Buffer.alloc(2), 0).toString("latin1") === "PK";
  if (shift < 0 || isInsideAnother) throw damagedArchive("a part of it is missing");
  return { count: end.readUInt16LE(10), start, size, shift };
}

function locateDirectory64(descriptor: number, position: number, fileSize: number): DirectoryPlace {
  const end = readAt(descriptor, Buffer.allocUnsafe(BYTES.end64), Math.min(position, fileSize));
  if (end.length < BYTES.end64 || end.readUInt32LE(0) !== SIGNATURE.end64)
    throw damagedArchive("its directory is missing");
  const [count = 0, size = 0, start = 0] = [32, 40, 48].map((at) => Number(end.readBigUInt64LE(at)));
  if (start + size > fileSize) throw damagedArchive("a part of it is missing");
  return { count, start, size, shift: 0 };
}

/** Gives the entry, and its length in the directory. */
function readEntry(bytes: Buffer): [ZipEntry, number] {
  if (bytes.readUInt32LE(0) !== SIGNATURE.entry)
    throw damagedArchive("its directory is not where it should be");
  const nameEnd = BYTES.entry + bytes.readUInt16LE(28);
  const extraEnd = nameEnd + bytes.readUInt16LE(30);
  const extras = extraFields(bytes.subarray(nameEnd, extraEnd));
  let inZip64 = 0;
  const [size = 0, compressedSize = 0, offset = 0] = [24, 20, 42].map((at) => {
    const value = bytes.readUInt32LE(at);
    const zip64 = extras.get(EXTRA.zip64);
    return value === IN_ZIP64 && zip64 ? Number(zip64.readBigUInt64LE(8 * inZip64++)) : value;
  });
  const name = extras.get(EXTRA.unicodeName)?.subarray(5) ?? bytes.subarray(BYTES.entry, nameEnd);
  const entry: ZipEntry = {
    // Many programs write UTF-8 without the flag that says so.
    name: (isUtf8(name) ? name.toString() : codecFor("cp437").decode(name)).replaceAll("\\", "/"),
    method: bytes.readUInt16LE(10),
    isEncrypted: (bytes.readUInt16LE(8) & 1) === 1,
    crc: bytes.readUInt32LE(16),
    size,
    compressedSize,
    offset,
    mode: bytes[5] === MADE_ON_UNIX ? bytes.readUInt16LE(40) : 0,
    modified: dosTime(bytes.readUInt16LE(14), bytes.readUInt16LE(12)),
  };
  return [entry, extraEnd + bytes.readUInt16LE(32)];
}

function extraFields(bytes: Buffer): Map<number, Buffer> {
  const fields = new Map<number, Buffer>();
  for (let at = 0; at + 4 <= bytes.length; ) {
    const end = at + 4 + bytes.readUInt16LE(at + 2);
    fields.set(bytes.readUInt16LE(at), bytes.subarray(at + 4, end));
    at = end;
  }
  return fields;
}

function dosTime(date: number, time: number): Date {
  const [year, month, day] = [1980 + (date >> 9), ((date >> 5) & 15) - 1, date & 31];
  return new Date(year, month, day, time >> 11, (time >> 5) & 63, (time & 31) * 2);
}
