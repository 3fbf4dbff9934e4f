// Keeps a report from overwriting a script, a database or another input. Every run asks `guardReports` before its
// work starts, and `writeReports` asks the same guard again about each file that it is about to write.

import fs from "node:fs";
import path from "node:path";
import { openRegularFile, readAt } from "../src/files/read-file.js";
import { resolveLinks } from "../src/files/writing/atomic-write.js";
import { resultPath } from "../src/results/results.js";
import { UserError } from "../src/text/errors.js";
import { askedReports, FORMATS, type ReportTargets } from "./formats.js";
import { DATA_FOLDER_PREFIX } from "./html/data-folder.js";

const START_BYTES = 1024;
const SQLITE_START = "SQLite format 3\0";
const A_DATABASE = "what seems to be a database";
const STANDARD_STREAM = /^(-|\/dev\/std(out|err))$/;

/** What a call works on. */
export interface Inputs {
  /** Where `named` starts, and the paths in messages. */
  cwd: string;
  database: string;
  /** The call's own paths, as they were typed. */
  named?: readonly string[] | undefined;
  /** All files that the call reads or changes. It is called only if a report would replace a user's file. */
  files?(): readonly string[] | Promise<readonly string[]>;
}

export interface GuardedReports {
  /** One for each report that replaces a file which is neither an input nor an earlier report. */
  warnings: string[];
  /** Whether this file is an earlier report, or is empty, and is about to be written anew. */
  isEarlierReport(file: string): boolean;
}

/** Throws a UserError if a report would overwrite one of the inputs, or a file that is clearly not meant. */
export async function guardReports(targets: ReportTargets, inputs: Inputs): Promise<GuardedReports> {
  const taken = new TakenFiles(inputs.database);
  const earlier = new Set<string>();
  const warnings: string[] = [];
  let earlierPage: string | undefined;
  let identities: Set<string> | undefined;
  for (const { format, file, target } of askedReports(targets)) {
    if (STANDARD_STREAM.test(target))
      throw new UserError(`the ${format} option writes a file, and not to ${target}`);
    // The writer of a folder refuses any main file but its own.
    if (file !== target) {
      if (isReport(startOf(file) ?? "")) earlierPage = path.resolve(file);
      continue;
    }
    const shown = resultPath(inputs.cwd, path.resolve(file));
    const refuse = (victim: string): never => {
      throw new UserError(
        `the ${format} report would overwrite ${victim}; give the report a name of its own`,
      );
    };
    // This comes before any reading: closing a descriptor of the open database would drop SQLite's locks.
    if (taken.ownerOf(file)) {
      const hasItsName = path.resolve(file).startsWith(path.resolve(inputs.database));
      refuse(hasItsName ? "the database" : `${A_DATABASE}, ${shown}`);
    }
    const start = startOf(file);
    const kind = protectedKind(file, start);
    if (kind) refuse(`${kind}, ${shown}`);
    if (start === undefined) continue;
    if (start === "" || isReport(start)) {
      earlier.add(identityOf(file));
      continue;
    }
    identities ??= new Set((await inputs.files?.())?.map(identityOf));
    if (identities.has(identityOf(file))) refuse(`${shown}, one of the files to work on`);
    if (looksLikeNamedFile(file, inputs)) refuse(`what seems to be one of the files named, ${shown}`);
    warnings.push(`the ${format} report overwrites ${shown}, which was not one of mrl's reports`);
  }
  const pageData = earlierPage && path.join(path.dirname(earlierPage), DATA_FOLDER_PREFIX);
  const isOfPage = (file: string): boolean =>
    pageData !== undefined && (file === earlierPage || file.startsWith(pageData));
  return {
    warnings,
    isEarlierReport: (file) => isOfPage(file) || (earlier.size > 0 && earlier.has(identityOf(file))),
  };
}

/**
 * Removes the reports from before `since` at these targets, and gives their paths. It is for a run that cannot
 * write its own, so that last night's verdict is not taken for tonight's.
 */
export function removeStaleReports(targets: ReportTargets, since: number): string[] {
  return askedReports(targets).flatMap(({ file }) => {
    try {
      if (fs.statSync(file).mtimeMs >= since || !isReport(startOf(file) ?? "")) return [];
      fs.rmSync(fs.realpathSync.native(file));
      return file;
    } catch {
      return [];
    }
  });
}

/** The files that no report may replace while the reports are written: the database, and the reports so far. */
export class TakenFiles {
  private readonly owners = new Map<string, string>();

  constructor(database: string) {
    // If the database was deleted during the run, the reports are all that will be left of the results.
    const file = fs.existsSync(database) ? fs.realpathSync.native(database) : database;
    for (const suffix of ["", "-wal", "-shm", "-journal"]) this.add(file + suffix, "the database");
  }

  add(file: string, owner: string): void {
    this.owners.set(identityOf(file), owner);
  }

  ownerOf(file: string): string | undefined {
    return this.owners.get(identityOf(file));
  }

  /** Throws if a report must not be written to `file`. */
  assertFree(file: string): void {
    const victim = this.ownerOf(file) ?? protectedKind(file, startOf(file));
    if (victim) throw new Error(`that would overwrite ${victim}`);
  }
}

/** A key that is the same for every name of a file, be that a link or another letter case. */
function identityOf(file: string): string {
  try {
    const stats = fs.statSync(file, { bigint: true, throwIfNoEntry: false });
    return stats?.ino ? `${stats.dev}:${stats.ino}` : resolveLinks(file).target;
  } catch {
    // Writing to the file will run into the same fault, and report it.
    return path.resolve(file);
  }
}

function isFile(name: string): boolean {
  return fs.existsSync(name) && fs.statSync(name).isFile();
}

/** The first bytes of a regular file, or undefined if there is none. One that cannot be read gives a NUL. */
function startOf(file: string): string | undefined {
  if (!isFile(file)) return undefined;
  try {
    const { descriptor } = openRegularFile(file);
    try {
      return readAt(descriptor, Buffer.alloc(START_BYTES), 0).toString();
    } finally {
      fs.closeSync(descriptor);
    }
  } catch {
    return "\0";
  }
}

const isReport = (start: string): boolean =>
  Object.values(FORMATS).some((format) => format.start.test(start));

/** What an existing file is, if no report may replace it, whichever call writes that. */
function protectedKind(file: string, start: string | undefined): string | undefined {
  if (start === undefined || isReport(start)) return undefined;
  if (start.startsWith(SQLITE_START)) return A_DATABASE;
  const names = [file, fs.realpathSync.native(file)].map((name) => path.basename(name));
  if (names.some((name) => /\.(mrl|rem)$/i.test(name))) return "what seems to be a script";
  return names.includes("mrl.config.json") ? "the configuration" : undefined;
}

/** In `--json *.txt` the report's own name is missing, and the shell puts the first input in its place. */
function looksLikeNamedFile(file: string, { cwd, named = [] }: Inputs): boolean {
  const globOf = (name: string): string => path.join(name, "..", `*${path.extname(name)}`);
  const glob = globOf(path.resolve(file));
  return named.map((name) => path.resolve(cwd, name)).some((name) => globOf(name) === glob && isFile(name));
}
