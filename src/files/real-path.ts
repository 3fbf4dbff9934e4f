import fs from "node:fs";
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
