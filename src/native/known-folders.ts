import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { FOLDERID_DESKTOP, FOLDERID_SYSTEM, knownFolder } from "./win32/known-folder.js";

/** The user's real desktop, which may be redirected (OneDrive) or have a translated name. */
export function desktopFolder(): string {
  if (process.platform === "win32") return knownFolder(FOLDERID_DESKTOP, "desktop");
  const home = process.env.HOME || os.homedir();
  const configured = process.env.XDG_DESKTOP_DIR || configuredDesktop(home) || "Desktop";
  return path.resolve(home, configured.replace(/^\$HOME(?=\/|$)/, "."));
}

export function systemFolder(): string {
  return process.platform === "win32" ? knownFolder(FOLDERID_SYSTEM, "system") : "/usr/bin";
}

function configuredDesktop(home: string): string | undefined {
  const file = path.join(process.env.XDG_CONFIG_HOME || path.join(home, ".config"), "user-dirs.dirs");
  let text: string;
  try {
    text = fs.readFileSync(file, "utf8");
  } catch {
    return undefined;
  }
  // The file is shell syntax: the last assignment counts, and a backslash escapes the next character.
  const assignments = [...text.matchAll(/^\s*XDG_DESKTOP_DIR="((?:[^"\\]|\\.)*)"/gm)];
  return assignments.at(-1)?.[1]?.replace(/\\(.)/g, "$1");
}
