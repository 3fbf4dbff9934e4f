import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import Database from "better-sqlite3";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { printed, refusal, warningsOf } from "../data/support.js";
import { tempFolder } from "../support/folder.js";
import { runSource } from "../support/script.js";
import { requireTools } from "../support/tools.js";

const SHOP =
  "SQL.Run|a.db|create table t (id integer, name text); insert into t values (1, 'tea'), (2, null)\n";
const ENDLESS = "with recursive n(i) as (select 1 union all select i + 1 from n)";

test.each([
  ["select 9223372036854775807", "9223372036854775807"],
  ["select ? + 1|9007199254740992", "9007199254740993"],
  ["select 0.1 + 0.2", "0.3"],
  ["select 1e-7", "0.0000001"],
  ["select x'00ff'", "00FF"],
  ["select count(*) > ? from t|1", "1"],
  ["select strftime('%Y', '2031-04-09') = ?|2031", "1"],
  ["select count(*) from t where id * 2 > ? and '?' = '?'|2.50", "1"],
  ["select sum(id) between ? and ? from t|2.50|3.00", "1"],
  ["select ? is '007'|007", "1"],
  ["select trim('7') = ?|007", "0"],
  ["select trim('007') <> ?|7", "1"],
  ["select trim('007') = ? and abs(2.5) = ? and abs(2) = ? + 1|007|2.50|1", "1"],
  ["select upper('12345678901234567890123') = ?|12345678901234567890124", "0"],
  ["select cast(7 as text) = ?|007", "0"],
  ["select strftime('%Y', '2031-04-09') in (?, 'x', ?)|2030|2031", "1"],
  ["select abs(2.5) not in (?)|2.50", "0"],
  ["select abs(2) in (select ?)|2", "1"],
  ["select ? = trim('7') and ? <> trim('7') and ? = abs(2.5)|7|007|2.50", "1"],
  ["select ? < trim('10') and ? >= trim('9')|9|10", "1"],
  ["select ? = substr('a42', ?)|42|2", "1"],
  ["select ? in (trim('7'), 'x') and ? not in (select trim('7'))|7|007", "1"],
  ["select ? not in (select trim('7'))|7", "0"],
  ["select ? between trim('9') and trim('11')|10", "1"],
  ["select 1 + ? = abs(3) and ? = abs(1) + 1|2|2", "1"],
  ["select case when 1 then '7' end = ?|7", "1"],
  ["select '?1' = ? and '{\"a\": \"7\"}' ->> 'a' = ?|?1|7", "1"],
  ["select ?2 = trim('7') and trim('7') = ?2 and ?1 = 'a' and ? = 'b'|a|7|b", "1"],
  ["select count(*) from t where name = ?|x'or'1'='1", "0"],
])("%s", async (statement, value) => {
  const [sql, ...values] = statement.split("|");
  expect(await printed(`${SHOP}${["SQL.Get|a.db", sql, "$$V", ...values].join("|")}\nPRT.$$V`)).toBe(value);
});

test.each([
  ["SQL.Get|a.db|select name from t where id = 3|$$V", /found no row/],
  ["SQL.Get|a.db|select name from t where id = 2|$$V", /is NULL/],
  [`SQL.Get|a.db|${ENDLESS} select i from n|$$V`, /several rows/],
  ["SQL.Get|a.db|select * from t|$$V", /2 columns/],
  ["SQL.Get|a.db|select nmae from t|$$V", /a\.db: no such column: nmae/],
  ["SQL.Get|a.db|delete from t returning id|$$V", /only SQL.Run may change/],
  ["FOR.Query|a.db|vacuum into 'b.db'\nNEX.", /only SQL.Run may change/],
  ["SQL.Get|none.db|select 1|$$V", /cannot open the database .*none\.db: no such file/],
  ["SQL.Run|main.mrl|create table t (a)", /not a database/],
  ["SQL.Run|a.db|update t set name = ?", /no value was given/],
  ["SQL.Run|a.db|update t set name = ?|a|b", /it takes 1 value, but got 2/],
  ["SQL.Run|a.db|update t set name = ?2|a", /it takes 2 values, but got 1/],
  ["SQL.Run|a.db|update t set name = :name|a", /cannot be bound to a name such as :name/],
  ["SQL.Run|a.db|update t set name = name || 1", /comes from a STR.Block/],
  ["SQL.Run|a.db|begin; delete from t", /rolled back/],
  ["FOR.Query|a.db|select * from t\nROW.Get|name|$$V\nNEX.", /"name" is NULL/],
  ["FOR.Query|a.db|select * from t\nROW.Get|nam|$$V\nNEX.", /no column "nam".*did you mean name/],
  ["FOR.Query|a.db|select * from t\nROW.Number|name|$$V\nNEX.", /"tea" in the column "name" is not a number/],
  ["FOR.Query|a.db|select * from t, t as u\nROW.Get|id|$$V\nNEX.", /several columns named "id"/],
])("%s is an error, and changes no file", async (source, message) => {
  const { status, failure, cwd } = await runSource(SHOP + source);
  expect([status, failure.message]).toEqual(["error", expect.stringMatching(message)]);
  expect(fs.readdirSync(cwd)).toEqual(["a.db", "main.mrl"]);
  const database = new Database(path.join(cwd, "a.db"));
  expect(database.prepare("select name from t").pluck().all()).toEqual(["tea", null]);
  database.close();
});

test("a loop reads by name or number, has defaults, and may change its database", async () => {
  const body =
    "ROW.Number|1|$$ID\nROW.Get|NAME|$$NAME|-\nSQL.Run|a.db|insert into t values (?, '?')|$$ID\nPRT.$$ID $$NAME $tos$";
  expect(await printed(`${SHOP}FOR.Query|a.db|select * from t\n${body}\nNEX.`)).toBe("1 tea 1 / 2 - 1");
});

test("a loop over many rows has them all, and one with checks and no row is a warning", async () => {
  const many = `${ENDLESS} select i, 'ä' as a, char(10) from n limit 50000`;
  const sum = `$$SUM=0\nFOR.Query|a.db|${many}\nROW.Get|a|$$A\nROW.Number|i|$$I\nVIC.$$SUM|$$I\nNEX.\nPRT.$$A $$SUM`;
  expect(await printed(SHOP + sum)).toBe("ä 1250025000");
  const empty = "FOR.Query|a.db|select * from t where 0\nROW.Get|id|$$ID\nTST.Equal|$$ID|1\nNEX.";
  expect(await warningsOf(SHOP + empty)).toEqual(["2 no-rounds"]);
});

test("a variable in the SQL of a text block is a warning, unless it is a table's name or raw", async () => {
  const query = (sql, mode = "") =>
    warningsOf(
      `${SHOP}$$N=t\nSTR.Block|$$Q${mode}\n  select count(*)\n  ${sql}\nSTR.End\nSQL.Get|a.db|$$q|$$V\nPRT.$$V $$N`,
    );
  expect(await query("from t where name = '$$N'")).toEqual(["7 value-in-sql"]);
  expect(await query("from $$N")).toEqual([]);
  expect(await query("from t where name = '$$N'", "|raw")).toEqual([]);
});

test("an endless statement ends with the script's time, and lets go of the database", async () => {
  const DB = path.join(tempFolder(), "a.db");
  await printed("SQL.Run|$$DB|create table t (a)", { var: { DB } });
  const endless = `'@timeout 1\nSQL.Run|$$DB|insert into t ${ENDLESS} select count(*) from n`;
  expect((await runSource(endless, { var: { DB } })).status).toBe("timeout");
  expect(await printed("SQL.Run|$$DB|insert into t values (1)\nPRT.$tos$", { var: { DB } })).toBe("1");
});

test("a locked database is waited for, until the time is nearly over", async () => {
  const DB = path.join(tempFolder(), "a.db");
  const holder = new Database(DB).exec("create table t (a); begin exclusive; insert into t values (5)");
  onTestFinished(() => void holder.close());
  const source = "SQL.Get|$$DB|select a from t|$$A\nPRT.$$A";
  const waiting = printed(source, { var: { DB } });
  const { failure } = await runSource(`'@timeout 2\n${source}`, { var: { DB } });
  expect(failure.message).toMatch(/kept the database locked|time limit/);
  holder.exec("commit");
  expect(await waiting).toBe("5");
});

test("a file of one byte is not taken for an empty database", async () => {
  expect(await refusal("SQL.Run|a|create table t (a)", { files: { a: "x" } })).toMatch(/no SQLite database/);
});

describe("against the sqlite3 shell", () => {
  requireTools("sqlite3");

  test("a text column gets every value as it was written", async () => {
    const numberLike = fc.stringMatching(/^-?[019]{0,20}(\.[0179]{0,17})?(e\d)?$/);
    const values = fc.sample(fc.oneof(numberLike, fc.string({ unit: "grapheme" })), {
      seed: 1,
      numRuns: 300,
    });
    const insert =
      "SQL.Run|a.db|create table t (a text)\nFOR.Lines|values|$$V\nSQL.Run|a.db|insert into t values (?)|$$V\nNEX.";
    const { cwd } = await runSource(insert, { files: { values: `${values.join("\n")}\n` } });
    const rows = JSON.parse(
      execFileSync("sqlite3", ["-json", "a.db", "select a from t"], { cwd, encoding: "utf8" }),
    );
    expect(rows.map(({ a }) => a)).toEqual(values);
  });
});
