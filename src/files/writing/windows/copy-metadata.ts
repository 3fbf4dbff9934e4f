// Gives a new file all that the old one has besides its content, so that a rename can put it in the old one's place.
import fs from "node:fs";
import { ACCESS, ERROR_ACCESS_DENIED, fileApi, INVALID_HANDLE, longPath, withHandle } from "./file-api.js";
import { copySecurity } from "./security.js";

const ARCHIVE = 0x20;
/** Hidden, system, and not indexed. */
const KEPT_ATTRIBUTES = 0x2006;
/** Compressed and encrypted. A new file gets them from its folder, and SetFileAttributesW cannot change them. */
const STORAGE_ATTRIBUTES = 0x4800;
/** WIN32_FILE_ATTRIBUTE_DATA starts with the attributes and the time of creation. */
const ATTRIBUTE_DATA_BYTES = 36;
/** WIN32_FIND_STREAM_DATA: a size of 8 bytes, and a name. */
const STREAM_DATA_BYTES = 600;

function attributeDataOf(file: string): { attributes: number; created: Buffer } | undefined {
  const data = Buffer.alloc(ATTRIBUTE_DATA_BYTES);
  if (!fileApi().getAttributeData(longPath(file), 0, data)) return undefined;
  return { attributes: data.readUInt32LE(0), created: Buffer.from(data.subarray(4, 12)) };
}

/** Such as `:Zone.Identifier:$DATA`, which marks a download. A volume without streams gives an error, and so none. */
function namedStreamsOf(file: string): string[] {
  const { firstStream, nextStream, closeSearch } = fileApi();
  const data = Buffer.alloc(STREAM_DATA_BYTES);
  const search = firstStream(longPath(file), 0, data, 0);
  if (search === INVALID_HANDLE) return [];
  const names: string[] = [];
  do names.push(data.toString("utf16le", 8).split("\0")[0] as string);
  while (nextStream(search, data));
  closeSearch(search);
  return names.filter((name) => name !== "::$DATA");
}

function copyStreams(from: string, to: string): boolean {
  try {
    for (const name of namedStreamsOf(from)) fs.writeFileSync(to + name, fs.readFileSync(from + name));
    return true;
  } catch {
    return false;
  }
}

/** False if something would be lost, or `from` may not be replaced. It must then be overwritten in place. */
export function copyWindowsMetadata(from: string, to: string): boolean {
  if (withHandle(from, ACCESS.delete, () => 1) === ERROR_ACCESS_DENIED) return false;
  const [old, fresh] = [attributeDataOf(from), attributeDataOf(to)];
  if (!old || !fresh || old.attributes & ~fresh.attributes & STORAGE_ATTRIBUTES) return false;
  if (!copyStreams(from, to)) return false;
  const { setTimes, setAttributes } = fileApi();
  // Some volumes keep no time of creation, which is no reason to give up the rename.
  withHandle(to, ACCESS.writeAttributes, (handle) => setTimes(handle, old.created, null, null));
  const kept = old.attributes & KEPT_ATTRIBUTES;
  if (kept && !setAttributes(longPath(to), kept | ARCHIVE)) return false;
  // The access control list comes last, as it can take away our right to set the rest.
  return copySecurity(from, to);
}
