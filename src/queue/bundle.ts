// A bundle is a folder packed for sending: the gzip of one line of JSON that lists the entries, followed by
// the files' contents. Unlike tar and zip, it has no way to describe a link, and equal folders give equal
// bytes.

import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { promisify } from "node:util";
import zlib from "node:zlib";
import { isInside } from "../files/folder-reader.js";
import { INTERNAL_FOLDERS } from "../files/glob.js";
import { readRegularFile } from "../files/read-file.js";
import { realPath } from "../files/real-path.js";
import { describeError, errorCode, UserError } from "../text/errors.js";
import { formatCount } from "../text/format.js";

const MEBIBYTE = 1024 * 1024;
const MAX_BYTES = 256 * MEBIBYTE;
const MAX_ENTRIES = 250_000;
const ENTRIES_PER_TURN = 32;
const MAX_LIST_BYTES = 128 * MEBIBYTE;

const IMPOSSIBLE_ON_WINDOWS =
  /[^ -\uffff]|[\\:*?"<>|]|[. ]$|^(con|prn|aux|nul|(com|lpt)[\d¹²³]|con(in|out)\$) *(\.|$)/i;

/** A file, or a folder if it has no `size`. Names have `/` as separator, and parents come first. */
type Entry = { name: string; size?: number; isExecutable?: boolean };

export interface Bundle {
  sha256: string;
  bytes: Buffer;
}

const sha256Of = (bytes: Buffer): string => createHash("sha256").update(bytes).digest("hex");

/** Packs a folder, without the absolute paths in `leftOut`. A link is packed as a copy of its target. */
export async function packFolder(root: string, leftOut: ReadonlySet<string>): Promise<Bundle> {
  const entries = listFolder(root, leftOut);
  const contents = entries.flatMap((entry) => {
    if (entry.size === undefined) return [];
    const file = path.join(root, entry.name);
    const bytes = reading(file, () => readRegularFile(file, MAX_BYTES));
    entry.size = bytes.length;
    return [bytes];
  });
  const list = Buffer.from(`${JSON.stringify(entries)}\n`);
  const bytes = await promisify(zlib.gzip)(Buffer.concat([list, ...contents]), { level: 1 });
  return { sha256: sha256Of(bytes), bytes };
}

/**
 * An unreadable file stops the run. If it were left out, a script might wrongly find that it does not exist.
 */
function reading<T>(file: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw new UserError(`cannot send ${file} to the agents: ${describeError(error)}`);
  }
}

function listFolder(root: string, leftOut: ReadonlySet<string>): Entry[] {
  const entries: Entry[] = [];
  let bytes = 0;

  function add(entry: Entry): void {
    bytes += entry.size ?? 0;
    if (entries.push(entry) <= MAX_ENTRIES && bytes <= MAX_BYTES) return;
    const limit =
      bytes > MAX_BYTES ? `${MAX_BYTES / MEBIBYTE} MiB` : `${formatCount(MAX_ENTRIES)} files and folders`;
    throw new UserError(
      `the suite's folder ${root} holds more than the ${limit} that can be sent to agents (reached at ` +
        `${entry.name}); name a smaller one with --root, or keep large data on the agents and use --folder`,
    );
  }

  function walk(folder: string, prefix: string, realParents: string[]): void {
    const real = reading(folder, () => realPath(folder));
    // Following a link to a parent folder would never end.
    if (realParents.some((parent) => isInside(real, parent))) return;
    if (prefix !== "") add({ name: prefix.slice(0, -1) });
    for (const name of reading(folder, () => fs.readdirSync(folder)).sort()) {
      const file = path.join(folder, name);
      if (INTERNAL_FOLDERS.has(name) || name === "node_modules" || leftOut.has(file)) continue;
      const stats = reading(file, () => statsOf(file));
      if (stats?.isDirectory()) walk(file, `${prefix}${name}/`, [...realParents, real]);
      else if (stats?.isFile())
        add({ name: prefix + name, size: stats.size, isExecutable: (stats.mode & 0o100) !== 0 || undefined });
    }
  }

  walk(root, "", []);
  return entries;
}

/** Undefined for a link that leads nowhere. */
function statsOf(file: string): fs.Stats | undefined {
  try {
    return fs.statSync(file);
  } catch (error) {
    if (["ENOENT", "ELOOP"].includes(errorCode(error) ?? "") && fs.lstatSync(file).isSymbolicLink())
      return undefined;
    throw error;
  }
}

/** The path of `name` in `folder`. Throws for a name that could lead out of it, or cannot exist here. */
export function pathWithin(folder: string, name: string, platform: string = process.platform): string {
  const parts = name === "" ? [] : name.split("/");
  if (parts.some((part) => /^\.{0,2}$/.test(part)))
    throw new Error(`the name ${JSON.stringify(name)} leads out of the suite's folder`);
  if (platform === "win32" && parts.some((part) => IMPOSSIBLE_ON_WINDOWS.test(part)))
    throw new Error(`the name ${JSON.stringify(name)} is not possible on Windows`);
  return path.join(folder, ...parts);
}

/**
 * Unpacks into a new folder. Nothing is overwritten, so two names that differ only in case are an error where
 * the system confuses them.
 */
export async function unpackBundle({ sha256, bytes }: Bundle, folder: string): Promise<void> {
  if (sha256Of(bytes) !== sha256) throw new Error("the bundle does not match its checksum");
  const whole = await promisify(zlib.gunzip)(bytes, { maxOutputLength: MAX_BYTES + MAX_LIST_BYTES });
  let at = whole.indexOf("\n") + 1;
  const entries: Entry[] = JSON.parse(whole.toString("utf8", 0, at));
  fs.mkdirSync(folder, { recursive: true });
  for (const [index, { name, size, isExecutable }] of entries.entries()) {
    // Synchronous calls are quicker for small files, but the event loop must run for the agent's heartbeat.
    if (index % ENTRIES_PER_TURN === 0) await nextTurn();
    const target = pathWithin(folder, name);
    const content = whole.subarray(at, at + (size ?? 0));
    at += content.length;
    const options = { flag: "wx", mode: isExecutable ? 0o755 : 0o644 };
    try {
      if (size === undefined) fs.mkdirSync(target);
      else if (size < MEBIBYTE) fs.writeFileSync(target, content, options);
      else await fs.promises.writeFile(target, content, options);
    } catch (error) {
      const cause =
        errorCode(error) === "EEXIST" ? "another name is the same on this system" : describeError(error);
      throw new Error(`cannot unpack ${name}: ${cause}`);
    }
  }
}
