// Node has no calls for extended attributes, which on Linux also hold a file's access control list.
import { loadKoffi } from "../../load-koffi.js";

/** The kernel's limit for a list of names, and for one value. */
const MAX_BYTES = 64 * 1024;
const ACCESS_LIST = "system.posix_acl_access";
/**
 * These attributes vouch for the old content and are not copied. The kernel drops or renews them at a write.
 */
const OF_THE_CONTENT = new Set(["security.capability", "security.ima", "security.evm"]);
const COPYFILE_ACL_AND_XATTR = 0b101;

type Copy = (from: string, to: string, hasSameOwner: boolean) => boolean;

/** An access control list is a header, and then for each entry a tag, its rights and an id. */
const [LIST_HEADER_BYTES, ENTRY_BYTES, RIGHTS_AT] = [4, 8, 2];

function linuxCopy(): Copy {
  const libc = loadKoffi().load(null);
  const list = libc.func("listxattr", "intptr_t", ["str", "void *", "size_t"]);
  const get = libc.func("getxattr", "intptr_t", ["str", "void *", "void *", "size_t"]);
  const set = libc.func("setxattr", "int", ["str", "void *", "void *", "size_t", "int"]);
  const remove = libc.func("removexattr", "int", ["str", "str"]);
  const buffer = Buffer.allocUnsafeSlow(MAX_BYTES);
  // A name is any bytes. A file system without attributes gives an error, and so no names.
  const namesOf = (file: string): string[] =>
    list(file, null, 0) > 0
      ? buffer.toString("latin1", 0, Number(list(file, buffer, MAX_BYTES)) - 1).split("\0")
      : [];
  const asBytes = (name: string): Buffer => Buffer.from(`${name}\0`, "latin1");
  const read = (file: string, name: string): Buffer | undefined => {
    const length = Number(get(file, asBytes(name), buffer, MAX_BYTES));
    return length < 0 ? undefined : Buffer.from(buffer.subarray(0, length));
  };

  return (from, to, hasSameOwner) => {
    const names = namesOf(from).filter((name) => !OF_THE_CONTENT.has(name));
    // The new file may have inherited an access control list from its folder, which has to go.
    if (namesOf(to).includes(ACCESS_LIST) && remove(to, ACCESS_LIST) !== 0) return false;
    // The list's first entry gives rights to the owner, so it must not be copied to a file with another
    // owner.
    if (names.includes(ACCESS_LIST) && !hasSameOwner) return false;
    // The list comes last, as it can take away our right to set the others.
    names.sort((a, b) => Number(a === ACCESS_LIST) - Number(b === ACCESS_LIST));
    return names.every((name) => {
      const value = read(from, name);
      return value && (read(to, name)?.equals(value) || set(to, asBytes(name), value, value.length, 0) === 0);
    });
  };
}

function macCopy(): Copy {
  const copyFile = loadKoffi().load(null).func("copyfile", "int", ["str", "str", "void *", "uint32_t"]);
  return (from, to) => copyFile(from, to, null, COPYFILE_ACL_AND_XATTR) === 0;
}

function loadCopy(): Copy {
  const load = { linux: linuxCopy, darwin: macCopy }[process.platform as string];
  try {
    return load?.() ?? (() => true);
  } catch {
    // Without koffi nothing can be copied, so files are written in place, which keeps their attributes.
    return () => false;
  }
}

let copy: Copy | undefined;

/** Gives `to` the access control list and extended attributes of `from`. False if that is not wholly possible. */
export function copyExtendedAttributes(from: string, to: string, hasSameOwner: boolean): boolean {
  copy ??= loadCopy();
  return copy(from, to, hasSameOwner);
}

let readAccessList: ((file: string) => Buffer) | undefined;

function loadReadAccessList(): (file: string) => Buffer {
  const get = loadKoffi().load(null).func("getxattr", "intptr_t", ["str", "str", "void *", "size_t"]);
  const buffer = Buffer.allocUnsafeSlow(MAX_BYTES);
  return (file) => buffer.subarray(0, Math.max(0, Number(get(file, ACCESS_LIST, buffer, MAX_BYTES))));
}

/** False if the file has a Linux access control list that keeps this right, a bit of the mode, from anyone. */
export function accessListGivesAll(file: string, right: number): boolean {
  if (process.platform !== "linux") return true;
  readAccessList ??= loadReadAccessList();
  const list = readAccessList(file);
  for (let at = LIST_HEADER_BYTES; at < list.length; at += ENTRY_BYTES) {
    if (!(list.readUInt16LE(at + RIGHTS_AT) & right)) return false;
  }
  return true;
}
