// Runs the SQL of scripts, one request at a time, until its input ends. Each request opens and closes its database,
// so no lock and no state outlives it.

import fs from "node:fs";
import readline from "node:readline";
import type Sqlite from "better-sqlite3";
import { loadSqlite } from "../../../files/sqlite-package.js";
import { writeAll } from "../../../files/writing/write-all.js";
import { describeError, errorCode } from "../../../text/errors.js";
import { toText } from "../../runtime/values/values.js";
import { hasParameter, prepareWith } from "./binding.js";
import type { SqlAnswer, SqlRequest, SqlResult, SqlRow } from "./messages.js";

/** The most text of rows in one answer, and in one write to the spill file. */
const BATCH_LENGTH = 256 * 1024;
const MAX_ROW_LENGTH = 60 * 1024 * 1024;
const MAX_RESULT_LENGTH = 1024 ** 3;
/** What a double holds for certain, so that 0.1 + 0.2 is 0.3. */
const DIGITS = 15;

function textOf(value: unknown): string | null {
  if (Buffer.isBuffer(value)) return value.toString("hex").toUpperCase();
  if (typeof value !== "number") return value === null ? null : String(value);
  if (!Number.isFinite(value)) return value > 0 ? "Inf" : "-Inf";
  return toText(Number.isInteger(value) ? value : Number(value.toPrecision(DIGITS)));
}

function change(database: Sqlite.Database, { sql, values }: SqlRequest): SqlResult {
  // Only exec() takes several statements, but it takes a ? without a value for NULL.
  if (values.length > 0) prepareWith(database, sql, values).run();
  else if (hasParameter(sql)) throw new Error("it has a ? or a named parameter, but no value was given");
  else database.exec(sql);
  if (database.inTransaction)
    throw new Error("its transaction has no COMMIT in the same command, so it was rolled back");
  return { columns: [], changes: database.prepare("select total_changes()").pluck().get() as number };
}

function query(database: Sqlite.Database, { kind, sql, values, spillFile }: SqlRequest): SqlResult {
  const statement = prepareWith(database, sql, values);
  if (!statement.reader || !statement.readonly)
    throw new Error("it is no query; only SQL.Run may change a database");
  const columns = statement.columns().map(({ name }) => name);
  const found = statement.raw().safeIntegers().iterate();
  if (kind === "rows") return { columns, ...gather(found, spillFile as string) };
  const rows: SqlRow[] = [];
  for (const row of found) if (rows.push(checkedRow(row)[0]) === 2) break;
  return { columns, rows };
}

function checkedRow(values: unknown[]): [row: SqlRow, line: string] {
  const row = values.map(textOf);
  const line = `${JSON.stringify(row)}\n`;
  if (Buffer.byteLength(line) > MAX_ROW_LENGTH) throw new Error("a row may be at most 60 MiB");
  return [row, line];
}

function gather(found: Iterable<unknown[]>, spillFile: string): { rows?: SqlRow[] } {
  let rows: SqlRow[] = [];
  let batch = "";
  let total = 0;
  let descriptor: number | undefined;
  const spill = (): void => {
    descriptor ??= fs.openSync(spillFile, "wx", 0o600);
    total += batch.length;
    if (total > MAX_RESULT_LENGTH) throw new Error("a query's rows may be at most 1 GiB");
    writeAll(descriptor, Buffer.from(batch));
    [rows, batch] = [[], ""];
  };
  try {
    for (const values of found) {
      const [row, line] = checkedRow(values);
      rows.push(row);
      batch += line;
      if (batch.length > BATCH_LENGTH) spill();
    }
    if (descriptor === undefined) return { rows };
    spill();
    return {};
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

function answerTo(request: SqlRequest): SqlAnswer {
  const readonly = request.kind !== "change";
  let database: Sqlite.Database | undefined;
  try {
    database = new (loadSqlite())(request.file, { readonly, timeout: request.busyMs });
    return readonly ? query(database, request) : change(database, request);
  } catch (error) {
    const isLocked = errorCode(error)?.startsWith("SQLITE_BUSY");
    return { error: isLocked ? "another program has kept the database locked" : describeError(error) };
  } finally {
    database?.close();
  }
}

readline.createInterface({ input: process.stdin }).on("line", (line) => {
  process.stdout.write(`${JSON.stringify(answerTo(JSON.parse(line)))}\n`);
});
