import fs from "node:fs";
import path from "node:path";
import { resolveLinks } from "../src/files/writing/atomic-write.js";
import { errorCode } from "../src/text/errors.js";

/** The same for every name of a file, be that a link or another letter case. */
function identityOf(file: string): string {
  try {
    const stats = fs.statSync(file, { bigint: true, throwIfNoEntry: false });
    return stats?.ino ? `${stats.dev}:${stats.ino}` : resolveLinks(file).target;
  } catch {
    // Writing to it will run into the same fault, and report it.
    return path.resolve(file);
  }
}

function makeFolder(folder: string): void {
  try {
    fs.mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw errorCode(error) === "EEXIST" ? new Error(`${folder} is a file, not a folder`) : error;
  }
}

/** Keeps a report from replacing the database, or a report that was written a moment ago. */
export class TakenFiles {
  private readonly owners = new Map<string, string>();

  constructor(database: string) {
    // If it was deleted during the run, the reports are all that will be left of the results.
    const file = fs.existsSync(database) ? fs.realpathSync.native(database) : database;
    for (const suffix of ["", "-wal", "-shm", "-journal"]) this.add(file + suffix, "the database");
  }

  add(file: string, owner: string): void {
    this.owners.set(identityOf(file), owner);
  }

  /** Also makes the folder, because until that exists nobody can tell where `new/../name` leads. */
  prepare(file: string): void {
    makeFolder(path.dirname(file));
    const owner = this.owners.get(identityOf(file));
    if (owner) throw new Error(`that would overwrite ${owner}`);
  }
}
