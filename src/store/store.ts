// The store: one SQLite database with every run, from which all reports are made. All SQL lives in this
// folder.
//
// This file opens a database and runs transactions; schema.ts has the tables and their migrations. The other
// files are queries that take a `Store`:
// - any run: runs.ts, owner-lock.ts, prune.ts
// - runs of scripts: run-scripts.ts and result-writer.ts write; results.ts, history.ts and others read
// - replace and undo: replace-writer.ts, originals.ts, moves.ts, pending-changes.ts, file-changes.ts
// - shards: shard-set.ts, merge.ts

import fs from "node:fs";
import path from "node:path";
import type Sqlite from "better-sqlite3";
import { sleepSync } from "../sleep-sync.js";
import { describeError, errorCode } from "../text/errors.js";
import { BUSY_TIMEOUT_MS, connect } from "./connect.js";
import { canOpenInPlace, PrivateCopy } from "./private-copy.js";
import { APPLICATION_ID, FORMAT_VERSION, MIGRATIONS } from "./schema.js";
import { explainStoreError, LEFT_AS_IS, StoreError } from "./store-error.js";

/** Up to this size every page is checked before we write. In a larger file SQLite checks those it reads. */
const FULL_CHECK_BYTES = 16 * 1024 * 1024;

export interface OpenOptions {
  /** Creates a missing database. Without this, a missing database is an error. */
  create?: boolean;
  /** Leaves the database as it is, even in an older format, and needs no right to write to it or its folder. */
  readOnly?: boolean;
}

/** An open database. A process that runs scripts must never have one: a script could drop its file locks. */
export class Store {
  private readonly statements = new Map<string, Sqlite.Statement>();

  private constructor(
    readonly file: string,
    readonly db: Sqlite.Database,
    private readonly copy?: PrivateCopy,
  ) {}

  static open(file: string, { create = false, readOnly = false }: OpenOptions = {}): Store {
    if (create) makeFolderFor(file);
    else if (!fs.existsSync(file))
      throw new StoreError(`there is no database at ${file}; \`mrl run\` makes one`);
    try {
      return readOnly ? Store.openToRead(file) : Store.openToWrite(file, create);
    } catch (error) {
      throw explainStoreError(error, file);
    }
  }

  private static openToWrite(file: string, checkPages: boolean, copy?: PrivateCopy): Store {
    const store = new Store(file, connect(copy?.file ?? file), copy);
    try {
      retryWhileBusy(() => store.prepareForUse(checkPages));
      return store;
    } catch (error) {
      store.close();
      throw error;
    }
  }

  /** Opens the file itself if it can be read as it is, and otherwise a migrated temporary copy. */
  private static openToRead(file: string): Store {
    const store = canOpenInPlace(file) ? new Store(file, connect(file)) : undefined;
    let version: number | undefined;
    try {
      retryWhileBusy(() => {
        version = store?.formatVersion();
      });
      if (store && version === FORMAT_VERSION) return store;
      return Store.openToWrite(file, false, new PrivateCopy(file, store?.db));
    } finally {
      if (version !== FORMAT_VERSION) store?.close();
    }
  }

  /** A prepared statement, kept for the next call. */
  sql<Row = unknown>(source: string): Sqlite.Statement<unknown[], Row> {
    let statement = this.statements.get(source);
    if (!statement || statement.busy) {
      statement = this.db.prepare(source);
      this.statements.set(source, statement);
    }
    return statement as Sqlite.Statement<unknown[], Row>;
  }

  /** One transaction, synced to disk when it returns. It takes the write lock first, so it cannot deadlock. */
  write<T>(work: () => T): T {
    try {
      return this.db.transaction(work).immediate();
    } catch (error) {
      throw explainStoreError(error, this.file);
    }
  }

  /** Lets several queries see the same moment while another process goes on writing. */
  async snapshot<T>(read: () => T | Promise<T>): Promise<T> {
    this.db.exec("BEGIN");
    try {
      return await read();
    } finally {
      if (this.db.inTransaction) this.db.exec("ROLLBACK");
    }
  }

  close(): void {
    this.db.close();
    this.copy?.remove();
  }

  /** Nothing is written until the file is known to be ours, of a format we know, and sound. */
  private prepareForUse(checkPages: boolean): void {
    const { db, file } = this;
    const version = this.formatVersion();
    if (checkPages && version > 0 && fs.statSync(file).size <= FULL_CHECK_BYTES) {
      const answer = db.pragma("quick_check(1)", { simple: true });
      if (answer !== "ok") throw new StoreError(`the database ${file} is damaged. ${LEFT_AS_IS}`);
    }
    // Incremental vacuum lets `mrl prune` free space without copying the file, which a full disk could not
    // hold.
    if (version === 0) db.exec("PRAGMA synchronous = OFF; PRAGMA auto_vacuum = INCREMENTAL");
    db.exec("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON");
    if (version === FORMAT_VERSION) return;
    db.transaction(() => {
      // The version is read again inside the transaction, as another process may have migrated meanwhile.
      for (const migration of MIGRATIONS.slice(this.formatVersion())) db.exec(migration);
      db.exec(`PRAGMA application_id = ${APPLICATION_ID}; PRAGMA user_version = ${FORMAT_VERSION}`);
    }).immediate();
  }

  /** The database's format, or 0 if it is empty. Throws if it is not ours, or is too new. */
  private formatVersion(): number {
    const { db, file } = this;
    // A single statement gives a consistent answer, even while another process creates the tables.
    const [owner, version, tables] = db
      .prepare(
        "SELECT *, (SELECT count(*) FROM sqlite_schema) FROM pragma_application_id, pragma_user_version",
      )
      .raw()
      .get() as [number, number, number];
    if (owner === 0 && version === 0 && tables === 0) return 0;
    if (owner !== APPLICATION_ID)
      throw new StoreError(`the database ${file} is not one of mrl's. ${LEFT_AS_IS}`);
    if (version <= FORMAT_VERSION) return version;
    throw new StoreError(
      `the database ${file} has format ${version}, from a newer mrl; this one knows formats up to ` +
        `${FORMAT_VERSION}. Upgrade mrl, or name another file with --db.`,
    );
  }
}

/** Opens the database for the length of `use`, and explains whatever SQLite throws meanwhile. */
export async function withStore<T>(
  file: string,
  options: OpenOptions,
  use: (store: Store) => T | Promise<T>,
): Promise<T> {
  const store = Store.open(file, options);
  try {
    return await use(store);
  } catch (error) {
    throw explainStoreError(error, file);
  } finally {
    store.close();
  }
}

function makeFolderFor(file: string): void {
  try {
    const folder = path.dirname(file);
    const isNew = fs.mkdirSync(folder, { recursive: true }) !== undefined;
    // The database holds copies of users' files and their --var values, which must not be committed by accident.
    if (isNew && path.basename(folder) === ".mrl") fs.writeFileSync(path.join(folder, ".gitignore"), "*\n");
  } catch (error) {
    throw new StoreError(`cannot make the folder of the database ${file}: ${describeError(error)}`, {
      cause: error,
    });
  }
}

/** Repeats `work` while the database is busy. A change of journal mode ignores SQLite's own busy timeout. */
function retryWhileBusy(work: () => void): void {
  const deadline = performance.now() + BUSY_TIMEOUT_MS;
  for (;;) {
    try {
      work();
      return;
    } catch (error) {
      if (!errorCode(error)?.startsWith("SQLITE_BUSY") || performance.now() > deadline) throw error;
      sleepSync(5 + Math.random() * 20);
    }
  }
}
