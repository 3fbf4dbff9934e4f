// FOR.Query, SQL.Get and SQL.Run.

import { randomUUID } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { LineReader } from "../../../files/line-reader.js";
import { NotAFileError } from "../../../files/read-file.js";
import { TextStream } from "../../../files/text-stream.js";
import type { FileLine } from "../../../results/results.js";
import { plural } from "../../../text/format.js";
import type { Machine } from "../../runtime/machine.js";
import { isDecimal, literalValue, toText, type Value } from "../../runtime/values/values.js";
import { quote, ScriptError } from "../../script-error.js";
import type { Slot } from "../command.js";
import { attempt } from "../file/access.js";
import { whatIsThere } from "../lookup.js";
import { noteLoopOverFinds } from "../no-rounds.js";
import { CurrentRow } from "../rows/current-row.js";
import { warnOfConditions } from "./doubts.js";
import type { SqlRequest, SqlResult, SqlRow } from "./messages.js";
import { runSql } from "./processes.js";

/** The wait for a lock ends this much before the script's time does, so that the error can name the cause. */
const LOCK_MARGIN_MS = 500;
const LONGEST_LOCK_WAIT_MS = 2 ** 31 - 1;

async function ask(machine: Machine, request: Omit<SqlRequest, "busyMs">): Promise<SqlResult> {
  const { kind, file, sql, values } = request;
  if (sql.trim() === "") throw new ScriptError("the SQL is empty");
  if (sql.includes("\0"))
    throw new ScriptError("the SQL holds a NUL character, at which SQLite would stop reading it");
  attempt(`open the database ${file}`, () => {
    const stats = fs.statSync(file, { throwIfNoEntry: kind !== "change" });
    if (stats && !stats.isFile()) throw new NotAFileError(stats);
    // SQLite takes a file of one byte for an empty database, and would overwrite it.
    if (stats?.size === 1) throw new Error("it is no SQLite database");
  });
  const busyMs = Math.floor(
    Math.min(Math.max(0, machine.millisecondsLeft() - LOCK_MARGIN_MS), LONGEST_LOCK_WAIT_MS),
  );
  const answer = await runSql(machine, { ...request, busyMs });
  if (!("error" in answer)) return answer;
  const hint = values[0] === "" && values.length > 1 ? "; SQL with || in it comes from a STR.Block" : "";
  throw new ScriptError(`cannot run the SQL on ${file}: ${answer.error}${hint}`);
}

export async function runChange(
  machine: Machine,
  file: string,
  sql: string,
  values: string[],
): Promise<void> {
  machine.stack.push((await ask(machine, { kind: "change", file, sql, values })).changes ?? 0);
}

export async function getValue(
  machine: Machine,
  file: string,
  sql: string,
  result: Slot,
  values: string[],
): Promise<void> {
  const { columns, rows = [] } = await ask(machine, { kind: "value", file, sql, values });
  if (columns.length > 1)
    throw new ScriptError(
      `the query has ${plural(columns.length, "column")}, not one; read them with FOR.Query`,
    );
  if (rows.length > 1)
    throw new ScriptError("the query found several rows, not one; read them with FOR.Query");
  const value = rows[0]?.[0];
  if (value === undefined) throw new ScriptError("the query found no row; to test for one, select count(*)");
  if (value === null)
    throw new ScriptError("the query's value is NULL; to accept that, select coalesce(..., '')");
  await warnOfConditions(machine, file, sql, values);
  machine.set(result, machine.checked(value));
}

interface Rows {
  next(): SqlRow | undefined;
  close?(): void;
}

function spilledRows(machine: Machine, file: string): Rows {
  const stream = new TextStream(file, { encoding: "utf-8", onRead: (bytes) => machine.allocated(bytes) });
  const lines = new LineReader(stream);
  return {
    next: () => (lines.next() ? JSON.parse(lines.current) : undefined),
    close: () => stream.close(),
  };
}

class QueryCursor extends CurrentRow {
  private row: SqlRow | undefined;
  private rowNumber = 0;
  private readonly indexes = new Map<Value, number>();

  constructor(
    private readonly file: string,
    private readonly columns: string[],
    private readonly rows: Rows,
  ) {
    super();
  }

  next(): boolean {
    this.row = this.rows.next();
    this.rowNumber++;
    return this.row !== undefined;
  }

  /** The row's number stands in for a line. */
  position(): FileLine {
    return { file: this.file, line: this.rowNumber };
  }

  close(): void {
    this.rows.close?.();
  }

  text(column: Value, fallback: string | undefined): string {
    const index = this.indexes.get(column) ?? this.find(column);
    const value = this.row?.[index] ?? fallback;
    if (value !== undefined) return value;
    const name = toText(column);
    throw new ScriptError(
      index === -1
        ? `the query has no column ${quote(name)}: ${whatIsThere(name, this.columns, this.columns.length)}`
        : `the column ${quote(name)} is NULL in this row; to accept that, give a default`,
    );
  }

  number(column: Value, fallback: string | undefined): Value {
    const text = this.text(column, fallback === undefined ? undefined : "").trim();
    if (text === "" && fallback !== undefined) return fallback;
    if (isDecimal(text)) return literalValue(text);
    throw new ScriptError(`${quote(text)} in the column ${quote(toText(column))} is not a number`);
  }

  /** A column's index, by its name in any case or else by its number. -1 if there is none. */
  private find(column: Value): number {
    const name = toText(column).trim().toLowerCase();
    const names = this.columns.map((each) => each.trim().toLowerCase());
    let index = names.indexOf(name);
    if (index !== names.lastIndexOf(name))
      throw new ScriptError(`the query has several columns named ${quote(name)}; tell them apart with AS`);
    if (index === -1 && /^\d+$/.test(name) && Number(name) <= names.length) index = Number(name) - 1;
    this.indexes.set(column, index);
    return index;
  }
}

export async function loopOverQuery(
  machine: Machine,
  file: string,
  sql: string,
  values: string[],
): Promise<void> {
  const spillFile = path.join(os.tmpdir(), `mrl-rows-${randomUUID()}`);
  try {
    const { columns, rows } = await ask(machine, { kind: "rows", file, sql, values, spillFile });
    await warnOfConditions(machine, file, sql, values);
    noteLoopOverFinds(machine, rows?.length ?? 1, "the query");
    const inMemory = rows?.values();
    const source = inMemory ? { next: () => inMemory.next().value } : spilledRows(machine, spillFile);
    machine.openLoop(new QueryCursor(file, columns, source));
  } finally {
    // An open file can still be read, and nothing is left behind however the script ends.
    fs.rmSync(spillFile, { force: true });
  }
}
