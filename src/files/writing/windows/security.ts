// Reads and copies a file's security descriptor: its owner, its group and its access control list (DACL).
import { fileApi, longPath } from "./file-api.js";

const OWNER_GROUP_AND_DACL = 0b111;
const DACL = 0b100;
/** Places in a self-relative SECURITY_DESCRIPTOR. */
const [CONTROL_AT, DACL_OFFSET_AT] = [2, 16];
const [SE_DACL_AUTO_INHERIT_REQ, SE_DACL_AUTO_INHERITED] = [0x100, 0x400];
const ACL_HEADER_BYTES = 8;
const [ACCESS_ALLOWED, ACCESS_DENIED] = [0, 1];
const [INHERIT_ONLY, INHERITED] = [0x08, 0x10];
/** FILE_READ_DATA, GENERIC_ALL and GENERIC_READ. */
const MAY_READ = 0x9000_0001;
/** The binary SIDs of Everyone, Authenticated Users and Users. */
const ALL_USERS = [
  "010100000000000100000000",
  "01010000000000050b000000",
  "01020000000000052000000021020000",
];

/** A file's security descriptor. Undefined if we may not read it, or the volume has none. */
function securityOf(file: string, parts: number): Buffer | undefined {
  const { getSecurity } = fileApi();
  const length = new Uint32Array(1);
  getSecurity(longPath(file), parts, null, 0, length);
  const descriptor = Buffer.alloc(length[0] as number);
  return getSecurity(longPath(file), parts, descriptor, descriptor.length, length) ? descriptor : undefined;
}

/** False if `to` cannot be given the access control list of `from`. Only an administrator can give it the owner too. */
export function copySecurity(from: string, to: string): boolean {
  const wanted = securityOf(from, OWNER_GROUP_AND_DACL);
  const present = securityOf(to, OWNER_GROUP_AND_DACL);
  if (!wanted) return !present;
  if (present?.equals(wanted)) return true;
  // Without this request Windows clears the mark, and the file would no longer follow its folder's list.
  const control = wanted.readUInt16LE(CONTROL_AT);
  if (control & SE_DACL_AUTO_INHERITED) wanted.writeUInt16LE(control | SE_DACL_AUTO_INHERIT_REQ, CONTROL_AT);
  return [OWNER_GROUP_AND_DACL, DACL].some((parts) => fileApi().setSecurity(longPath(to), parts, wanted));
}

/** Whether all users may read the file or folder, or its list adds nothing to that of the folder which holds it. */
export function isUnrestrictedOnWindows(file: string): boolean {
  const descriptor = securityOf(file, DACL);
  if (!descriptor) return false;
  const list = descriptor.readUInt32LE(DACL_OFFSET_AT);
  if (list === 0) return true;
  const entries: { type: number; flags: number; mask: number; sid: string }[] = [];
  for (let at = list + ACL_HEADER_BYTES, left = descriptor.readUInt16LE(list + 4); left > 0; left--) {
    const entry = descriptor.subarray(at, at + descriptor.readUInt16LE(at + 2));
    const [type = 0, flags = 0] = entry;
    if (!(flags & INHERIT_ONLY))
      entries.push({ type, flags, mask: entry.readUInt32LE(4), sid: entry.toString("hex", 8) });
    at += entry.length;
  }
  const onReading = entries.filter(({ mask }) => mask & MAY_READ);
  if (onReading.length > 0 && onReading.every(({ flags }) => flags & INHERITED)) return true;
  if (onReading.some(({ type }) => type === ACCESS_DENIED)) return false;
  return onReading.some(({ type, sid }) => type === ACCESS_ALLOWED && ALL_USERS.includes(sid));
}
