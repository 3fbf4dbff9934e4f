// The lines of earlier shells. The file is written only at the end, as any later line may declare a typed value secret.

import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { writeAtomically } from "../../files/writing/atomic-write.js";
import { describeError, errorCode } from "../../text/errors.js";
import { printableLine } from "../../text/printable.js";
import { maskTyped } from "./mask-typed.js";
import { say } from "./session.js";

export const HISTORY_LINES = 1000;

/** These may hold a credential that is not masked, because it is short or because its line had an error. */
const LOOKS_SECRET = /secret|passw|token|authorization|cookie|api.?key|\/\/[^/\s]*:[^/\s]*@/i;

/** Empty if no history is kept. */
function historyFile(): string {
  const { MRL_HISTORY, XDG_STATE_HOME, LOCALAPPDATA } = process.env;
  const folder =
    (process.platform === "win32" ? LOCALAPPDATA : XDG_STATE_HOME) || path.join(os.homedir(), ".local/state");
  return MRL_HISTORY ?? path.join(folder, "mrl", "history");
}

function linesIn(file: string): string[] {
  try {
    return fs.readFileSync(file, "utf8").split(/\r?\n/).filter(Boolean);
  } catch (error) {
    if (errorCode(error) === "ENOENT") return [];
    throw error;
  }
}

const hasNoSecret = (line: string): boolean => maskTyped(line) === line;

/** The oldest first. A file that cannot be read is complained of when it is to be written. */
export function readHistory(): string[] {
  try {
    return linesIn(historyFile()).filter(hasNoSecret);
  } catch {
    return [];
  }
}

/** Reads the file again, as another shell may have added to it. Call it while the secrets are still masked. */
export function addToHistory(typed: string[]): void {
  const file = historyFile();
  if (file === "" || typed.length === 0) return;
  try {
    const lines = [
      ...linesIn(file),
      ...typed.filter((line) => line.trim() !== "" && !LOOKS_SECRET.test(line)),
    ]
      .filter((line, at, all) => line !== all[at - 1] && hasNoSecret(line))
      .slice(-HISTORY_LINES);
    fs.mkdirSync(path.dirname(file), { recursive: true, mode: 0o700 });
    const text = lines.map((line) => `${line}\n`).join("");
    writeAtomically(file, (write) => write(Buffer.from(text)), { newFileMode: 0o600 });
  } catch (error) {
    say(`The history cannot be kept in ${printableLine(file)}: ${describeError(error)}`);
  }
}
