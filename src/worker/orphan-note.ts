// A set-up whose run has been killed still tears down. It leaves its result in a file, for the run's resumption.

import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import type { JobEnd } from "./protocol.js";

const fileOf = (tempPrefix: string, pid: number): string =>
  path.join(os.tmpdir(), `${tempPrefix}setup-${pid}.json`);

export function leaveOrphanNote(tempPrefix: string, end: JobEnd): void {
  try {
    fs.writeFileSync(fileOf(tempPrefix, process.pid), JSON.stringify(end), { flag: "wx", mode: 0o600 });
  } catch {
    // The resumed run then reports that the end of the tear-down is unknown.
  }
}

export function readOrphanNote(tempPrefix: string, pid: number): JobEnd | undefined {
  try {
    const file = fileOf(tempPrefix, pid);
    // The temporary folder is shared with other users.
    const isOurs = fs.lstatSync(file).uid === (process.getuid?.() ?? 0);
    return isOurs ? JSON.parse(fs.readFileSync(file, "utf8")) : undefined;
  } catch {
    return undefined;
  }
}
