import fs from "node:fs";
import path from "node:path";
import { describeError, errorCode } from "../../text/errors.js";
import type { Machine } from "../runtime/machine.js";
import { hasMissingDrive } from "../runtime/paths.js";
import { quote, ScriptError } from "../script-error.js";
import { DRIVE_PATH, WILDCARD_PATH } from "../warnings/files.js";
import type { Warning } from "../warnings/warning.js";
import { type Command, command, param, type Usage } from "./command.js";
import { warnOfMissingPath } from "./file/near-paths.js";

const MISSING = 0;
const FILE = 1;
const FOLDER = 2;

/** Errors that mean the path does not exist. After any other, such as a denial, that is not known. */
const LEADS_NOWHERE = new Set(["ENOENT", "ENOTDIR", "ELOOP", "ENAMETOOLONG", "EINVAL"]);

/** Why a test of this path is likely to say "missing" whatever is on the disk. */
function pitfall(written: string): [Warning, string] | undefined {
  if (hasMissingDrive(written)) {
    const advice = "use a relative path or a folder from --folder, or ask IVA. first";
    return [DRIVE_PATH, `${quote(written)} never exists here, as this system has no drives; ${advice}`];
  }
  // The `?` at the start of a named folder, or of the long form of a Windows path, is no wildcard.
  if (!/[*?]/.test(written.replace(/^\?[\w-]+(?=[\\/]|$)|^[\\/]{2}\?/, ""))) return undefined;
  const advice = "to look for a pattern, use FIL.List and test $tos$";
  return [WILDCARD_PATH, `a path test takes the * or ? in ${quote(written)} as part of a name; ${advice}`];
}

function lint(use: Usage): void {
  const found = pitfall(use.constant(0) ?? "");
  const isGuarded = use.enclosing().some((name) => name === "IVA." || name === "NVA.");
  if (found && !(isGuarded && found[0] === DRIVE_PATH)) use.warn(...found, 0);
}

function kindOf(machine: Machine, written: string): number {
  const kind = kindOnDisk(machine, written);
  const found = kind === MISSING ? pitfall(written) : undefined;
  if (found) machine.warn(...found);
  else if (kind === MISSING && !machine.paths.whyImpossible(written))
    warnOfMissingPath(machine, machine.paths.resolve(written));
  return kind;
}

function kindOnDisk(machine: Machine, written: string): number {
  if (machine.paths.whyImpossible(written)) return MISSING;
  const file = machine.paths.resolve(written);
  try {
    const stats = fs.statSync(file, { throwIfNoEntry: false });
    return stats === undefined ? MISSING : stats.isDirectory() ? FOLDER : FILE;
  } catch (error) {
    if (LEADS_NOWHERE.has(errorCode(error) ?? "")) return MISSING;
    throw new ScriptError(`cannot tell whether ${file} exists: ${describeError(error)}`);
  }
}

function pushKind(machine: Machine, written: string): number {
  const kind = kindOf(machine, written);
  machine.stack.push(kind);
  return kind;
}

function hasVolume(machine: Machine, written: string): boolean {
  const volume = /^[a-z]$/i.test(written) ? `${written}:\\` : written;
  if (machine.paths.whyImpossible(volume)) return false;
  const resolved = machine.paths.resolve(volume);
  // Without drive letters, a volume is known by the folder that it is mounted on.
  return fs.existsSync(process.platform === "win32" ? path.parse(resolved).root : resolved);
}

const params = [param.text("path", "testedPath")] as const;

export const pathCommands: Command[] = [
  command({
    names: ["IFI."],
    origin: "manual",
    summary: "Pushes 0 (missing), 1 (file) or 2 (folder), and opens a block that runs for a file.",
    details: "Links are followed. `*` and `?` are ordinary characters, and give a warning.",
    example: { source: "FIL.Write|a.txt|x\nIFI.a.txt\n  PRT.a file: $tos$\nEIF.", output: "a file: 1" },
    params,
    lint,
    test: (machine, written) => pushKind(machine, written) === FILE,
  }),
  command({
    names: ["NFI."],
    origin: "manual",
    summary: "Pushes the same as `IFI.`, and opens a block that runs for anything but a file.",
    example: { source: "NFI.?path\n  PRT.not a file: $tos$\nEIF.", output: "not a file: 2" },
    params,
    lint,
    test: (machine, written) => pushKind(machine, written) !== FILE,
  }),
  command({
    names: ["IEF."],
    origin: "inferred",
    summary: "Opens a block that runs if a file exists.",
    example: { source: "FIL.Write|a.txt|x\nIEF.a.txt\n  PRT.found\nEIF.", output: "found" },
    params,
    lint,
    test: (machine, written) => kindOf(machine, written) === FILE,
  }),
  command({
    names: ["NEF."],
    origin: "inferred",
    summary: "Opens a block that runs unless a file exists.",
    example: { source: "NEF.missing.txt\n  PRT.not found\nEIF.", output: "not found" },
    params,
    lint,
    test: (machine, written) => kindOf(machine, written) !== FILE,
  }),
  command({
    names: ["IDI."],
    origin: "inferred",
    summary: "Opens a block that runs if a folder exists.",
    example: { source: "IDI.?temp\n  PRT.a folder\nEIF.", output: "a folder" },
    params,
    lint,
    test: (machine, written) => kindOf(machine, written) === FOLDER,
  }),
  command({
    names: ["NDI."],
    origin: "inferred",
    summary: "Opens a block that runs unless a folder exists.",
    example: { source: "NDI.out\n  FIL.MakeDir|out\n  PRT.made\nEIF.", output: "made" },
    params,
    lint,
    test: (machine, written) => kindOf(machine, written) !== FOLDER,
  }),
  command({
    names: ["IVA."],
    origin: "inferred",
    summary: "Opens a block that runs if a volume is available.",
    details: "On Windows that is the drive or share of the path. Elsewhere the path itself must exist.",
    example: { source: "IVA.?path\n  PRT.available\nEIF.", output: "available" },
    params,
    test: hasVolume,
  }),
  command({
    names: ["NVA."],
    origin: "inferred",
    summary: "Opens a block that runs unless a volume is available.",
    example: { source: "NVA.B:\\\n  PRT.no drive B\nEIF.", output: "no drive B" },
    params,
    test: (machine, written) => !hasVolume(machine, written),
  }),
];
