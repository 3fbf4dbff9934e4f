import fs from "node:fs";
import path from "node:path";
import { errorCode } from "../text/errors.js";

/** The error codes that libuv gives for a volume whose driver cannot tell a file's final name. */
const VOLUME_CANNOT_TELL = new Set(["EISDIR", "UNKNOWN", "ENOSYS", "ENOTSUP", "EINVAL"]);

/**
 * The path behind all links. Use it instead of `fs.realpathSync.native`, which throws on Windows RAM disks
 * and other volumes that bypass the mount manager.
 */
export function realPath(file: string): string {
  try {
    return fs.realpathSync.native(file);
  } catch (error) {
    if (!VOLUME_CANNOT_TELL.has(errorCode(error) ?? "")) throw error;
    return fs.realpathSync(file);
  }
}

/** The real path as far as it can be resolved. The rest, which may not exist yet or any more, stays as it is. */
export function realPathIfAny(file: string): string {
  try {
    return realPath(file);
  } catch {
    const folder = path.dirname(file);
    return folder === file ? file : path.join(realPathIfAny(folder), path.basename(file));
  }
}
