import fs from "node:fs";
import type Sqlite from "better-sqlite3";
import { loadSqlite } from "../files/sqlite-package.js";
import { describeError, UserError } from "../text/errors.js";
import { LEFT_AS_IS, StoreError } from "./store-error.js";

export const BUSY_TIMEOUT_MS = 60_000;

export function connect(file: string): Sqlite.Database {
  // SQLite takes a file of one byte for an empty database, and would overwrite it.
  if (fs.existsSync(file) && fs.statSync(file).size === 1) {
    throw new StoreError(`the database ${file} is damaged or is no SQLite database. ${LEFT_AS_IS}`);
  }
  try {
    return new (loadSqlite())(file, { timeout: BUSY_TIMEOUT_MS });
  } catch (error) {
    if (error instanceof UserError) throw new StoreError(error.message);
    if (!/bindings file|NODE_MODULE_VERSION/.test(describeError(error))) throw error;
    throw new StoreError(
      `better-sqlite3 is not built for this Node (${process.version}). Install mrl again and let npm run ` +
        "that package's install script: --allow-scripts=better-sqlite3 for a global install.",
    );
  }
}
