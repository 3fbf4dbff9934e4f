import fs from "node:fs";
import path from "node:path";
import Database from "better-sqlite3";
import { mrl } from "./cli.js";
import { tempFolder } from "./folder.js";

/** Calls `mrl run` with a JSON report, and gives its scripts by path as `scripts` and their `statuses`. */
export async function runIn(cwd, args, options) {
  const file = path.join(cwd, "out.json");
  fs.rmSync(file, { force: true });
  const result = await mrl(cwd, ["run", "--no-html", "--json", "out.json", ...args], options);
  const report = fs.existsSync(file) ? JSON.parse(fs.readFileSync(file, "utf8")) : undefined;
  const by = (pick) =>
    Object.fromEntries((report?.scripts ?? []).map((script) => [script.path, pick(script)]));
  return { ...result, cwd, report, scripts: by((script) => script), statuses: by((script) => script.status) };
}

export const runFiles = (files, args = []) => runIn(tempFolder(files), [".", ...args]);

/** Reads the default database of `cwd` with a connection of its own. */
export function query(cwd, sql, ...parameters) {
  const db = new Database(path.join(cwd, ".mrl/results.db"), { fileMustExist: true });
  try {
    return db.prepare(sql).all(...parameters);
  } finally {
    db.close();
  }
}

/** `count` scripts named s000.mrl and so on. */
export function numberedScripts(count, source) {
  const name = (index) => `s${String(index).padStart(3, "0")}.mrl`;
  return Object.fromEntries(Array.from({ length: count }, (_, index) => [name(index), source(index)]));
}

/** MRL that waits until a file exists, so that tests order scripts by events and not by time. */
export const waitForFile = (name) => `:wait_${name}\nNEF.${name}\nPAU.0.01\nJMP.wait_${name}\nEIF.\n`;

export const PATIENT = { timeout: 60_000, interval: 20 };
