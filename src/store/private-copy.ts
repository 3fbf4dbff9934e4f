// Reading a database without changing it. SQLite cannot read one in WAL mode without writing files beside it,
// and we cannot read an older format without migrating it. In those cases a reader works on a temporary copy.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import type Sqlite from "better-sqlite3";
import { describeError } from "../text/errors.js";
import { StoreError } from "./store-error.js";

function isWritable(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/**
 * Whether SQLite can open the file where it is: it may create the -wal and -shm files, or a writer has made
 * them.
 */
export function canOpenInPlace(file: string): boolean {
  const real = fs.realpathSync(file);
  const hasWriter = fs.existsSync(`${real}-wal`) && fs.existsSync(`${real}-shm`);
  return hasWriter || !fs.statSync(real).isFile() || (isWritable(real) && isWritable(path.dirname(real)));
}

export class PrivateCopy {
  private readonly folder = fs.mkdtempSync(path.join(os.tmpdir(), "mrl-read-"));
  readonly file: string = path.join(this.folder, "results.db");

  /**
   * With a `connection`, SQLite makes the copy, which is then consistent even if another process is writing.
   */
  constructor(source: string, connection: Sqlite.Database | undefined) {
    try {
      if (connection) connection.prepare("VACUUM INTO ?").run(this.file);
      else this.copyFiles(fs.realpathSync(source));
    } catch (error) {
      this.remove();
      throw new StoreError(
        `cannot copy the database ${source} to ${os.tmpdir()} to read it: ${describeError(error)}`,
      );
    }
  }

  remove(): void {
    fs.rmSync(this.folder, { recursive: true, force: true });
  }

  private copyFiles(source: string): void {
    const stamp = (): string =>
      [source, `${source}-wal`].map((file) => fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs).join();
    const before = stamp();
    for (const suffix of fs.existsSync(`${source}-wal`) ? ["", "-wal"] : [""]) {
      fs.copyFileSync(source + suffix, this.file + suffix, fs.constants.COPYFILE_FICLONE);
      fs.chmodSync(this.file + suffix, 0o600);
    }
    if (stamp() !== before) throw new Error("it changed meanwhile; try again");
  }
}
