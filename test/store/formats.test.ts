import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { FORMAT_VERSION } from "../../src/store/schema.js";
import { mrl, PROJECT } from "../support/cli.js";
import { readText, tempFolder } from "../support/folder.js";
import { query, runIn } from "../support/suite.js";

// The fixtures are frozen. Each holds a finished run, a replace of config/a.ini and a stopped run.
const fixture = (version) => fs.readFileSync(path.join(PROJECT, `test/fixtures/format-${version}.db`));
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
  await mrl(cwd, ["undo"]);
  expect(readText(cwd, "config/a.ini")).toBe("host = old\r\n");
  expect((await runIn(cwd, ["a.mrl"])).report.run).toMatchObject({ id: 5, verdict: "passed" });
});

test("a migrated database has the schema of a new one, so no released migration was edited", async () => {
  const schemaAfterRun = async (files) => {
    const cwd = tempFolder({ ...files, "a.mrl": "ENR." });
    await runIn(cwd, ["."]);
    return query(cwd, "SELECT name, sql FROM sqlite_schema ORDER BY name");
  };
  expect(await schemaAfterRun({ ".mrl/results.db": fixture(1) })).toEqual(await schemaAfterRun({}));
});
