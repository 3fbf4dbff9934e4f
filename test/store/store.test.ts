import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import Database from "better-sqlite3";
import { expect, test } from "vitest";
import { mrl, WITHOUT_PRIVILEGES, withFileSizeLimit } from "../support/cli.js";
import { tempFolder, writeFiles } from "../support/folder.js";
import { numberedScripts, query, runIn } from "../support/suite.js";

const DB = ".mrl/results.db";

function execute(file, sql) {
  const db = new Database(file);
  db.exec(sql);
  db.close();
}

function overwrite(file, position, bytes) {
  const content = fs.readFileSync(file);
  bytes.copy(content, position < 0 ? content.length + position : position);
  fs.writeFileSync(file, content);
}

test.each([
  ["text", (file) => fs.writeFileSync(file, "my notes\n".repeat(500)), "no SQLite database"],
  ["one byte", (file) => fs.writeFileSync(file, "x"), "no SQLite database"],
  ["cut off", (file) => fs.truncateSync(file, 10_000), "damaged"],
  ["damaged inside", (file) => overwrite(file, -8192, Buffer.alloc(8192, 0x55)), "damaged"],
  ["newer", (file) => execute(file, "PRAGMA user_version = 99"), "format 99, from a newer mrl"],
  ["foreign", (file) => fs.rmSync(file) ?? execute(file, "CREATE TABLE runs (distance)"), "not one of mrl's"],
])("a database that is %s is refused and left as it is", async (_, spoil, message) => {
  const cwd = tempFolder({ "a.mrl": "ENR." });
  await runIn(cwd, ["."]);
  const file = path.join(cwd, DB);
  spoil(file);
  const before = fs.readFileSync(file);
  const { code, stderr } = await mrl(cwd, ["run", "."]);
  expect([code, stderr]).toEqual([2, expect.stringMatching(/^mrl: the database .mrl\/results.db .*\n$/)]);
  expect(stderr).toContain(message);
  expect(fs.readFileSync(file).equals(before)).toBe(true);
});

test("git does not see .mrl", async () => {
  const cwd = tempFolder({ "a.mrl": "ENR." });
  await mrl(cwd, ["run", "."]);
  execFileSync("git", ["init", "--quiet"], { cwd });
  expect(execFileSync("git", ["status", "--porcelain"], { cwd, encoding: "utf8" })).toBe("?? a.mrl\n");
});

test("a read-only database gives a clear error", async () => {
  const cwd = tempFolder({ "a.mrl": "ENR." });
  await runIn(cwd, ["."]);
  fs.chmodSync(path.join(cwd, DB), 0o444);
  const { code, stderr } = await mrl(cwd, ["run", "."], { through: WITHOUT_PRIVILEGES });
  expect([code, stderr]).toEqual([2, expect.stringContaining("read-only")]);
});

test("a full disk stops the run with a clear error, and it can be resumed", async () => {
  const cwd = tempFolder(numberedScripts(30, () => "FOR.$$I|1|20000\nPRT.line $$I\nNEX.\nPAU.0.05"));
  const { code, stderr } = await mrl(cwd, ["run", "."], { through: withFileSizeLimit(2_000_000) });
  expect([code, stderr]).toEqual([2, expect.stringMatching(/^mrl: .*the disk is full.*\n$/)]);
  expect(query(cwd, "PRAGMA integrity_check")).toEqual([{ integrity_check: "ok" }]);
  expect((await runIn(cwd, ["--resume"])).report.run).toMatchObject({ id: 1, counts: { passed: 30 } });
});

test("runs that start together share one new database", async () => {
  const cwd = tempFolder(numberedScripts(300, () => "PRT.$$WHO\nTST.Attach|s000.mrl"));
  const names = ["a", "b", "c"];
  const results = await Promise.all(names.map((name) => mrl(cwd, ["run", ".", "--var", `WHO=${name}`])));
  expect(results).toMatchObject(names.map(() => ({ code: 0 })));
  const perRun = query(
    cwd,
    "SELECT output, count(*) AS count FROM attempts GROUP BY run_id, output ORDER BY output",
  );
  expect(perRun).toEqual(names.map((name) => ({ output: `${name}\n`, count: 300 })));
});

test("mrl prune frees the space of old runs, and keeps what newer ones share with them", async () => {
  const cwd = tempFolder({ "a.mrl": "TST.Attach|big.bin\nTST.Attach|a.mrl" });
  for (const size of [3_000_000, 3_000_000, 1000]) {
    writeFiles(cwd, { "big.bin": randomBytes(size) });
    await runIn(cwd, ["."]);
  }
  expect((await mrl(cwd, ["prune", "--keep", "1"])).stdout).toContain("Removed 2 runs");
  expect(fs.statSync(path.join(cwd, DB)).size).toBeLessThan(200_000);
  expect((await mrl(cwd, ["artifacts", "3", "--out", "out"])).stdout).toContain("Exported 2 artifacts");
  await mrl(cwd, ["prune", "--keep", "0"]);
  expect((await runIn(cwd, ["."])).report.run.id).toBe(4);
});
