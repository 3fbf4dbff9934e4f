import fs from "node:fs";
import path from "node:path";
import Database from "better-sqlite3";
import { expect, test } from "vitest";
import { FORMAT_VERSION } from "../../src/store/schema.js";
import { mrl, PROJECT } from "../support/cli.js";
import { readText, tempFolder } from "../support/folder.js";
import { query, runIn } from "../support/suite.js";

// The fixtures are frozen. Each holds a finished run, a replace of config/a.ini and a stopped run.
// From format 2 on, a run with cases and a set-up follows; from format 3 on, a run with checks and a rename.
const fixture = (version) => fs.readFileSync(path.join(PROJECT, `test/fixtures/format-${version}.db`));
const execute = (file, sql) => new Database(file).exec(sql).close();
const VERSIONS = Array.from({ length: FORMAT_VERSION }, (_, index) => index + 1);

test.each(VERSIONS)("a database of format %i opens whole, and takes new runs", async (version) => {
  const cwd = tempFolder({
    ".mrl/results.db": fixture(version),
    "config/a.ini": "host = new\r\n",
    "a.mrl": "ENR.",
  });
  const reportOf = async (run) => {
    expect((await mrl(cwd, ["report", run, "--json", "old.json"])).code).toBe(0);
    return JSON.parse(readText(cwd, "old.json"));
  };
  expect((await reportOf("1")).scripts).toMatchObject([
    { path: "suite/error.mrl", status: "error" },
    { status: "failed", failure: { line: 1, expected: "plum", actual: "pear" } },
    { status: "flaky", attempts: 2, earlierAttempts: [{ status: "failed" }] },
    { status: "passed", output: ["Größe", "$$NEVER"], tags: ["smoke"], warnings: [expect.any(String)] },
    { status: "skipped", skipReason: "not today" },
    { status: "timeout", failure: { line: 2 } },
  ]);
  expect((await reportOf("2")).files).toMatchObject([
    { path: "config/a.ini", status: "changed", matches: 1 },
  ]);
  expect((await reportOf("3")).run).toMatchObject({
    state: "stopped",
    counts: { error: 1, skipped: 1, "not-run": 3 },
  });

  await mrl(cwd, ["artifacts", "1", "--out", "out"]);
  expect(readText(cwd, "out/suite/passed.mrl/note.txt")).toBe("a note");
  await mrl(cwd, ["undo", "2"]);
  expect(readText(cwd, "config/a.ini")).toBe("host = old\r\n");
  expect((await runIn(cwd, ["a.mrl"])).report.run).toMatchObject({
    id: { 1: 5, 2: 6, 3: 8 }[version],
    verdict: "passed",
  });
});

test("the cases, the set-up and the trace of a format 2 database are whole", async () => {
  const cwd = tempFolder({ ".mrl/results.db": fixture(2) });
  await mrl(cwd, ["report", "4", "--json", "old.json"]);
  expect(JSON.parse(readText(cwd, "old.json")).scripts).toMatchObject([
    { path: "cases/_up.mrl", setup: true, status: "passed" },
    { path: "cases/rows.mrl", case: "one", status: "passed", warningCodes: ["unset-variable"] },
    { case: "two", status: "failed", failure: { data: { line: 3 } }, artifacts: [{ name: "trace.json" }] },
  ]);
});

test("the checks, the description and the renames of a format 3 database are whole", async () => {
  const cwd = tempFolder({ ".mrl/results.db": fixture(3), "shop/cart/cart.txt": "one cart\n" });
  await mrl(cwd, ["report", "5", "--json", "old.json"]);
  expect(JSON.parse(readText(cwd, "old.json")).scripts).toMatchObject([
    { about: "Adds up.", owner: "accounts", checks: 3, checkLines: [{ line: 3 }, { line: 4 }, { line: 5 }] },
  ]);
  await mrl(cwd, ["undo"]);
  expect(readText(cwd, "shop/basket/basket.txt")).toBe("one basket\n");
});

test("the unfinished run of a format 1 database resumes", async () => {
  const names = ["error", "failed", "flaky", "passed", "skipped", "timeout"];
  const scripts = Object.fromEntries(names.map((name) => [`suite/${name}.mrl`, "PRT.resumed"]));
  const cwd = tempFolder({ ".mrl/results.db": fixture(1), ...scripts });
  execute(path.join(cwd, ".mrl/results.db"), `UPDATE runs SET cwd = '${cwd}'`);
  const { run } = (await runIn(cwd, ["--resume"])).report;
  expect(run).toMatchObject({ id: 3, state: "finished", counts: { error: 1, skipped: 1, "not-run": 0 } });
});

test("mrl merge takes shards of both formats, and migrates neither", async () => {
  const cwd = tempFolder({ "s/a.mrl": "PRT.a", "s/b.mrl": "PRT.b", "old.db": fixture(1) });
  for (const shard of [1, 2]) await runIn(cwd, ["s", "--shard", `${shard}/2`, "--db", `${shard}.db`]);
  // The first shard's run, in the tables of format 1.
  execute(
    path.join(cwd, "old.db"),
    `DELETE FROM runs; DELETE FROM scripts; ATTACH '${path.join(cwd, "1.db")}' AS shard;
     INSERT INTO runs SELECT * FROM shard.runs; INSERT INTO scripts SELECT id, path FROM shard.scripts;
     INSERT INTO results SELECT run_id, script_id, status, attempts, tags FROM shard.results;
     INSERT INTO attempts SELECT run_id, script_id, number, status, lane, machine, worker, started_at,
       duration_ms, skip_reason, warnings, failure, output FROM shard.attempts`,
  );
  const before = fs.readFileSync(path.join(cwd, "old.db"));
  await mrl(cwd, ["merge", "old.db", "2.db", "--json", "all.json"]);
  expect(JSON.parse(readText(cwd, "all.json")).scripts).toMatchObject([{ output: ["a"] }, { output: ["b"] }]);
  expect(fs.readFileSync(path.join(cwd, "old.db")).equals(before)).toBe(true);
});

test("a migrated database has the schema of a new one, so no released migration was edited", async () => {
  const schemaAfterRun = async (files) => {
    const cwd = tempFolder({ ...files, "a.mrl": "ENR." });
    await runIn(cwd, ["."]);
    return query(cwd, "SELECT name, sql FROM sqlite_schema ORDER BY name");
  };
  expect(await schemaAfterRun({ ".mrl/results.db": fixture(1) })).toEqual(await schemaAfterRun({}));
});
