// Warns of a query whose condition passes over rows only by how a value is written. It reads a sample of each column
// that the query compares with a value.

import { attemptState } from "../../runtime/attempt-state.js";
import type { Machine } from "../../runtime/machine.js";
import { quote } from "../../script-error.js";
import { MIXED_TYPES } from "../../warnings/queries.js";
import { warnOfNearValue } from "../query-doubts.js";
import { runSql } from "./processes.js";

const SAMPLED_ROWS = 20_000;
const SAMPLED_VALUES = 200;
const MAX_COMPARISONS = 4;
const LONGEST_SQL = 2000;
const COMPARISON =
  /\b([a-z_]\w*)\s*(==?|<=?|>=?|\bin\s*\((?=\s*\?\s*\)))\s*('[^']*'|-?\d+(?:\.\d+)?\b|\?(?!\d))/gi;

const sampledOf = attemptState(() => new Set<number>());

/** Each different value of a column with its type. A name that is no column of a plain table has none. */
async function sampleOf(machine: Machine, file: string, table: string, column: string): Promise<string[][]> {
  const rows = `select [${column}] as value from [${table}] limit ${SAMPLED_ROWS}`;
  const values = `select distinct substr(value, 1, 100) as text, typeof(value) as type from (${rows}) where type in ('text', 'integer', 'real') limit ${SAMPLED_VALUES}`;
  // A view may take as long as the query itself.
  const sql = `select json_group_array(json_array(text, type)) from (${values}) where exists (select 1 from sqlite_master where type = 'table' and name = '${table}' collate nocase)`;
  const answer = await runSql(machine, { kind: "value", file, sql, values: [], busyMs: 0 });
  return "error" in answer ? [] : JSON.parse(answer.rows?.[0]?.[0] ?? "[]");
}

export async function warnOfConditions(
  machine: Machine,
  file: string,
  sql: string,
  values: string[],
): Promise<void> {
  const sampled = sampledOf(machine);
  if (!machine.script.checks || sql.length > LONGEST_SQL || sampled.has(machine.address)) return;
  sampled.add(machine.address);
  const tables = new Set(
    Array.from(sql.matchAll(/\b(?:from|join)\s+([a-z_]\w*)/gi), ([, name]) => name as string),
  );
  for (const { 1: column = "", 2: operator = "", 3: operand = "", index } of [
    ...sql.matchAll(COMPARISON),
  ].slice(0, MAX_COMPARISONS)) {
    const written =
      operand === "?"
        ? (values[sql.slice(0, index).split("?").length - 1] ?? "")
        : operand.replaceAll("'", "");
    const isNumber = !operand.startsWith("'") && /^-?[\d.]+$/.test(written);
    const isEquality = !/^[<>]/.test(operator);
    if (isEquality ? isNumber && !/^[01]$/.test(written) : !isNumber) continue;
    for (const table of [...tables].slice(0, MAX_COMPARISONS)) {
      for (const [text = "", type] of await sampleOf(machine, file, table, column)) {
        if (sql.includes(`'${text}'`) || (isEquality && values.includes(text))) continue;
        if (isEquality) warnOfNearValue(machine, written, text, type === "text");
        else if (type === "text" && /\d/.test(text) && !/^\d{4}-\d\d/.test(text))
          machine.warn(
            MIXED_TYPES,
            `the column ${column} holds the text ${quote(text)}, which SQLite does not order as a number`,
          );
      }
    }
  }
}
