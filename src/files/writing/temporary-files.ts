import fs from "node:fs";
import path from "node:path";
import { errorCode } from "../../text/errors.js";

const TEMPORARY_NAME = /^\.mrl-(\d+)-[0-9a-z]+\.tmp$/;
const RECOVERY_NAME = /^\.mrl-\d+\.new$/;
const MAX_REMEMBERED_FOLDERS = 10_000;
const TIMESTAMP_SLACK_MS = 2000;
const sweptFolders = new Set<string>();

export const isOurWorkFile = (name: string): boolean =>
  name.startsWith(".mrl-") && (TEMPORARY_NAME.test(name) || RECOVERY_NAME.test(name));

/** The name holds the process id, so that a later writer can tell when the file was abandoned. */
export function temporaryFileIn(folder: string): string {
  return path.join(folder, `.mrl-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
}

function isAbandoned(file: string, writer: number): boolean {
  // In a container, an earlier process may well have had our id.
  const startedAt = Date.now() - process.uptime() * 1000;
  if (writer === process.pid) return fs.lstatSync(file).mtimeMs < startedAt - TIMESTAMP_SLACK_MS;
  try {
    process.kill(writer, 0);
    return false;
  } catch (error) {
    return errorCode(error) === "ESRCH";
  }
}

export function removeIfAbandoned(folder: string, name: string): void {
  const writer = TEMPORARY_NAME.exec(name)?.[1];
  if (writer === undefined) return;
  const file = path.join(folder, name);
  try {
    if (isAbandoned(file, Number(writer))) fs.unlinkSync(file);
  } catch {
    // Someone else removed it, or it is not ours to remove.
  }
}

/**
 * Removes the temporary files of killed writers. Each thread sweeps a folder once, so many writes stay quick.
 */
export function sweepFolderOnce(folder: string): void {
  if (sweptFolders.has(folder)) return;
  if (sweptFolders.size >= MAX_REMEMBERED_FOLDERS) sweptFolders.clear();
  sweptFolders.add(folder);
  try {
    for (const name of fs.readdirSync(folder)) removeIfAbandoned(folder, name);
  } catch {
    // One may be allowed to write to a folder and not to list it.
  }
}
