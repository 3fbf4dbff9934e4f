import fs from "node:fs";
import path from "node:path";
import { isFolder } from "../../../files/folder-reader.js";
import { type FoundFiles, findFiles, parsePathArgument } from "../../../files/glob.js";
import { NotAFileError } from "../../../files/read-file.js";
import { withSourceFile } from "../../../files/source-file.js";
import { lazyRequire } from "../../../lazy-require.js";
import type { Machine } from "../../runtime/machine.js";
import { compareText } from "../../runtime/values/values.js";
import { ScriptError } from "../../script-error.js";
import { MISSING_FOLDER } from "../../warnings/files.js";
import { storeArray } from "../array/index.js";
import { ValueArray } from "../array/value-array.js";
import type { Slot } from "../command.js";
import { warnOfNoRounds } from "../no-rounds.js";
import { attempt, readTextFile } from "./access.js";
import { warnOfBlankFile } from "./blank-files.js";
import { warnOfUnlistedFiles } from "./near-paths.js";

const crypto = lazyRequire<typeof import("node:crypto")>("node:crypto");

export function read(machine: Machine, file: string, result: Slot): void {
  const { text } = attempt(`read ${file}`, () => readTextFile(machine, file));
  machine.set(result, machine.checked(text));
}

export function size(machine: Machine, file: string, result?: Slot): void {
  attempt(`measure ${file}`, () => {
    const stats = fs.statSync(file);
    if (!stats.isFile()) throw new NotAFileError(stats);
    machine.set(result, stats.size);
    warnOfBlankFile(machine, file, stats.size);
  });
}

export function time(machine: Machine, file: string, result?: Slot): void {
  const { mtimeMs } = attempt(`read the time of ${file}`, () => fs.statSync(file));
  machine.set(result, Math.floor(mtimeMs / 1000));
}

export function hash(machine: Machine, file: string, result?: Slot): void {
  const sha256 = crypto().createHash("sha256");
  attempt(`read ${file}`, () =>
    withSourceFile(file, { checkInterruption: () => machine.checkInterruption() }, (source) => {
      for (const chunk of source.chunks()) sha256.update(chunk);
    }),
  );
  machine.set(result, sha256.digest("hex"));
}

function matchingFiles(machine: Machine, written: string): string[] {
  const { scriptFolder } = machine.paths;
  const glob = machine.paths.resolve(written);
  const find = (ignoreCase?: boolean): FoundFiles =>
    findFiles(isFolder(glob) ? path.join(glob, "*") : glob, { cwd: scriptFolder, inFolder: /./, ignoreCase });
  const { files, unreadable } = find();
  if (unreadable[0]) throw new ScriptError(`cannot list ${unreadable[0].path}: ${unreadable[0].reason}`);
  if (!isFolder(glob)) warnOfUnlistedFiles(machine, glob, files, () => find(true).files);
  const isRelative = !/^([\\/]|\?[\w-]+([\\/]|$))/.test(written) && !path.isAbsolute(written);
  return files
    .map((file) => (isRelative ? path.relative(scriptFolder, file).replaceAll(path.sep, "/") : file))
    .sort(compareText);
}

/** The first part of a glob that does not exist, if it has no wildcard and so is probably a mistake. */
function missingPart(machine: Machine, written: string): { path: string; isFolder: boolean } | undefined {
  const parsed = parsePathArgument(machine.paths.resolve(written), machine.paths.scriptFolder);
  if (parsed.kind !== "glob") return undefined;
  const [name = "", ...rest] = parsed.pattern.split("/");
  if (/[*?{]|[@+!]\(|\[.*\]/.test(name)) return undefined;
  return { path: path.join(parsed.base, name), isFolder: rest.length > 0 || path.extname(name) === "" };
}

export function list(machine: Machine, written: string, array: number): void {
  const files = matchingFiles(machine, written);
  const missing = files.length === 0 ? missingPart(machine, written) : undefined;
  if (missing?.isFolder) {
    const advice = "correct the path, or ask IDI. first";
    machine.warn(
      MISSING_FOLDER,
      `no files are listed, because there is no folder ${missing.path}; ${advice}`,
    );
  }
  // A missing folder needs no second warning at the loop.
  const found = new ValueArray(files, missing?.isFolder ? undefined : written);
  machine.stack.push(storeArray(machine, array, found).length);
}

export function loopOverFiles(machine: Machine, written: string, slot: Slot): void {
  const files = matchingFiles(machine, written);
  const missing = files.length === 0 ? missingPart(machine, written) : undefined;
  if (missing) throw new ScriptError(`cannot list ${written}: ${missing.path} does not exist`);
  if (files.length === 0) warnOfNoRounds(machine, machine.address, `no file matches ${written}`);
  const remaining = files.values();
  machine.openLoop({
    next() {
      const { value } = remaining.next();
      if (value !== undefined) machine.set(slot, value);
      return value !== undefined;
    },
  });
}
