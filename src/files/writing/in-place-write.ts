// Some files cannot be replaced by a rename: one with hard links would be parted from them, a bind-mounted one is a
// mount point, and a read-only folder takes no new name. They are overwritten, which is not atomic. So the whole new
// content waits in a recovery file meanwhile, and a recovery file that is left over marks its file as half written.
import fs from "node:fs";
import path from "node:path";
import { lazyRequire } from "../../lazy-require.js";
import { describeError } from "../../text/errors.js";
import { readChunks } from "../read-file.js";
import { sha256 } from "../sha256.js";
import { writeAll } from "./write-all.js";

const os = lazyRequire<typeof import("node:os")>("node:os");

/** The only failure after which a file is not as it was before. */
export class PartlyChangedError extends Error {
  override readonly name: string = "PartlyChangedError";
}

let knownSpareFolders: string[] | undefined;

/**
 * The folders for the recovery files of read-only folders. The first outlasts a restart; a container may have
 * only the second.
 */
function spareFolders(): string[] {
  if (knownSpareFolders) return knownSpareFolders;
  const { XDG_STATE_HOME, LOCALAPPDATA, HOME } = process.env;
  const state = XDG_STATE_HOME || LOCALAPPDATA || (HOME && path.join(HOME, ".local/state"));
  knownSpareFolders = [
    ...(state ? [path.join(state, "mrl", "recovery")] : []),
    path.join(os().tmpdir(), `mrl-recovery-${process.getuid?.() ?? 0}`),
  ];
  return knownSpareFolders;
}

/**
 * Whether a folder belongs to this user. Anyone could have made one of that name among the temporary files.
 */
function isOurs(folder: string): boolean {
  try {
    const stats = fs.lstatSync(folder, { throwIfNoEntry: false });
    return stats?.isDirectory() === true && stats.uid === (process.getuid?.() ?? stats.uid);
  } catch {
    return false;
  }
}

export function makeSpareFolder(): string {
  for (const folder of spareFolders()) {
    try {
      fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
      fs.accessSync(folder, fs.constants.W_OK);
      if (isOurs(folder)) return folder;
    } catch {
      // The next one may do.
    }
  }
  throw new Error(
    `its folder is read-only, and there is no room for a safety copy in ${spareFolders().join(" or ")}`,
  );
}

/** The spare folders that hold anything, which is hardly ever the case. */
export function spareFoldersInUse(): string[] {
  return spareFolders().filter((folder) => isOurs(folder) && fs.readdirSync(folder).length > 0);
}

function recoveryFileIn(folder: string, file: string, { ino }: fs.Stats): string {
  // A file id on Windows does not fit into a number.
  const id = Number.isSafeInteger(ino) ? ino : fs.statSync(file, { bigint: true }).ino;
  const isBeside = folder === path.dirname(file);
  return `${folder}${path.sep}${isBeside ? `.mrl-${id}` : `${sha256(file).slice(0, 16)}-${id}`}.new`;
}

/**
 * The recovery file of `file`, if a kill interrupted its overwriting. Give its real path, and hold its lock.
 */
export function leftRecoveryFile(
  file: string,
  stats: fs.Stats,
  spare: string[] = spareFolders(),
): string | undefined {
  const beside = recoveryFileIn(path.dirname(file), file, stats);
  if (fs.existsSync(beside)) return beside;
  return spare
    .filter((folder) => fs.existsSync(folder))
    .map((folder) => recoveryFileIn(folder, file, stats))
    .find((recovery) => fs.existsSync(recovery) && isOurs(path.dirname(recovery)));
}

/**
 * Throws if an interrupted write has left a recovery file for `file`. To check many files quickly, pass
 * `spareFoldersInUse()`, called after all of them were read.
 */
export function assertNotHalfWritten(file: string, stats: fs.Stats, spare?: string[]): void {
  const recovery = leftRecoveryFile(file, stats, spare);
  if (!recovery) return;
  throw new Error(
    `an earlier write to it was interrupted: copy ${recovery} over it and delete that file, ` +
      "or run mrl undo if mrl replace was the writer",
  );
}

/** Copies `temporary` into `target`, and removes it. */
export function overwriteInPlace(temporary: string, target: string, lastCheck?: () => void): void {
  const newSize = fs.statSync(temporary).size;
  const descriptor = fs.openSync(target, "r+");
  try {
    lastCheck?.();
    const stats = fs.fstatSync(descriptor);
    const recovery = recoveryFileIn(path.dirname(temporary), target, stats);
    fs.renameSync(temporary, recovery);
    try {
      // The file grows first, so that a full disk stops us before any old byte is overwritten.
      copyRange(recovery, descriptor, stats.size, newSize);
    } catch (error) {
      fs.ftruncateSync(descriptor, stats.size);
      fs.unlinkSync(recovery);
      throw error;
    }
    try {
      copyRange(recovery, descriptor, 0, Math.min(stats.size, newSize));
      fs.ftruncateSync(descriptor, newSize);
      fs.fsyncSync(descriptor);
    } catch (error) {
      throw new PartlyChangedError(
        `${describeError(error)}; it is half written, and its new content is in ${recovery}`,
      );
    }
    fs.unlinkSync(recovery);
  } finally {
    fs.closeSync(descriptor);
  }
}

function copyRange(file: string, target: number, from: number, to: number): void {
  const source = fs.openSync(file, "r");
  try {
    let at = from;
    for (const chunk of readChunks(source, from, to)) {
      writeAll(target, chunk, at);
      at += chunk.length;
    }
  } finally {
    fs.closeSync(source);
  }
}
