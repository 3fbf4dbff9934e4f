import fs from "node:fs";
import type Sqlite from "better-sqlite3";
import { describeError } from "../errors.js";
import { lazyRequire } from "../lazy-require.js";
import { LEFT_AS_IS, StoreError } from "./store-error.js";

const sqlite = lazyRequire<typeof Sqlite>("better-sqlite3");
const sqlitePackage = lazyRequire<{ version: string }>("better-sqlite3/package.json");

export const BUSY_TIMEOUT_MS = 60_000;

export function connect(file: string): Sqlite.Database {
  // SQLite takes a file of one byte for an empty database, and would overwrite it.
  if (fs.existsSync(file) && fs.statSync(file).size === 1) {
    throw new StoreError(`the database ${file} is damaged or is no SQLite database. ${LEFT_AS_IS}`);
  }
  if (Number.parseInt(process.versions.node, 10) < 22 && Number.parseInt(sqlitePackage().version, 10) >= 13) {
    throw new StoreError(
      "better-sqlite3 13 crashes on Node 20. Install mrl again with this Node, or use Node 22 or later.",
    );
  }
  try {
    return new (sqlite())(file, { timeout: BUSY_TIMEOUT_MS });
  } catch (error) {
    if (!/bindings file|NODE_MODULE_VERSION/.test(describeError(error))) throw error;
    throw new StoreError(
      `better-sqlite3 is not built for this Node (${process.version}). Install mrl again and let npm run ` +
        "that package's install script: --allow-scripts=better-sqlite3 for a global install.",
    );
  }
}
