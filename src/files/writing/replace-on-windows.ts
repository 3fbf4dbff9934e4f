// Unlike a rename, ReplaceFileW keeps a file's access control list, creation time, attributes and named streams.
import fs from "node:fs";
import path from "node:path";
import { loadKoffi } from "../../load-koffi.js";
import { errorCode } from "../../text/errors.js";

const PATIENCE_MS = 2000;
const PAUSE_MS = 10;
/** ERROR_SHARING_VIOLATION, ERROR_LOCK_VIOLATION and ERROR_UNABLE_TO_REMOVE_REPLACED. */
const IN_USE = new Set([32, 33, 1175]);

/** Gives 0, or the number of the error. */
type ReplaceFile = (target: string, replacement: string) => number;
let replaceFile: ReplaceFile | undefined;

function loadReplaceFile(): ReplaceFile {
  const kernel32 = loadKoffi().load("kernel32.dll");
  const replace = kernel32.func("int __stdcall ReplaceFileW(str16, str16, str16, uint32_t, void *, void *)");
  const lastError = kernel32.func("uint32_t __stdcall GetLastError()");
  return (target, replacement) =>
    replace(path.toNamespacedPath(target), path.toNamespacedPath(replacement), null, 0, null, null)
      ? 0
      : lastError() || -1;
}

function attempt(temporary: string, target: string): "done" | "in use" | "impossible" {
  if (fs.existsSync(target)) {
    replaceFile ??= loadReplaceFile();
    const error = replaceFile(target, temporary);
    if (error === 0) return "done";
    // It can also fail half way, with the old file gone. Then the rename below finishes its work.
    if (fs.existsSync(target)) return IN_USE.has(error) ? "in use" : "impossible";
  }
  try {
    fs.renameSync(temporary, target);
    return "done";
  } catch (error) {
    if (/^(EPERM|EACCES|EBUSY)$/.test(errorCode(error) ?? "")) return "in use";
    throw error;
  }
}

/** Waits a little while a reader, such as a virus scanner, has the file open. False if it can only be overwritten. */
export function replaceOnWindows(temporary: string, target: string, lastCheck?: () => void): boolean {
  for (let waited = 0; waited <= PATIENCE_MS; waited += PAUSE_MS) {
    lastCheck?.();
    const outcome = attempt(temporary, target);
    if (outcome !== "in use") return outcome === "done";
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE_MS);
  }
  throw new Error("another program has it open, or access is denied");
}
