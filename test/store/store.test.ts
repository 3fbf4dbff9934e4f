import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import Database from "better-sqlite3";
import { describe, expect, onTestFinished, test } from "vitest";
import { mrl, PROJECT, WITHOUT_PRIVILEGES, withFileSizeLimit } from "../support/cli.js";
import { tempFolder, writeFiles } from "../support/folder.js";
import { needsLinux, needsUnix } from "../support/platform.js";
import { numberedScripts, query, runIn } from "../support/suite.js";
import { requireTools } from "../support/tools.js";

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
  needsUnix("file modes");
  const cwd = tempFolder({ "a.mrl": "ENR." });
  await runIn(cwd, ["."]);
  fs.chmodSync(path.join(cwd, DB), 0o444);
  const { code, stderr } = await mrl(cwd, ["run", "."], { through: WITHOUT_PRIVILEGES });
  expect([code, stderr]).toEqual([2, expect.stringContaining("read-only")]);
});

test("a full disk stops the run with a clear error, and it can be resumed", async () => {
  needsLinux("prlimit");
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

test("mrl prune does not wait for a reader, and a run goes on beside both", async () => {
  const cwd = tempFolder({ "a.mrl": "TST.Attach|big.bin", "big.bin": randomBytes(3_000_000) });
  await runIn(cwd, ["."]);
  const reader = new Database(path.join(cwd, DB));
  const cursor = reader.prepare("SELECT * FROM sqlite_schema").iterate();
  cursor.next();
  writeFiles(cwd, { "a.mrl": "PRT.small" });
  await runIn(cwd, ["."]);
  // The reader stays until both have ended, so waiting for it would outlast the test.
  const [pruned, run] = await Promise.all([mrl(cwd, ["prune", "--keep", "1"]), runIn(cwd, ["."])]);
  expect(pruned).toMatchObject({ code: 0, stdout: expect.stringContaining("Another program is reading") });
  expect(run.code).toBe(0);
  cursor.return();
  reader.close();
  expect(fs.statSync(path.join(cwd, DB)).size).toBeLessThan(200_000);
}, 50_000);

describe("a database in a read-only folder", () => {
  requireTools("chmod", ...WITHOUT_PRIVILEGES.slice(0, 1));
  function protect(folder) {
    execFileSync("chmod", ["-R", "a-w", folder]);
    onTestFinished(() => void execFileSync("chmod", ["-R", "u+w", folder]));
  }
  const unprivileged = (cwd, ...args) =>
    mrl(cwd, args, { through: WITHOUT_PRIVILEGES, env: { TMPDIR: cwd } });

  test("is merged, listed and reported, and no copy stays behind", async () => {
    needsUnix("file modes");
    const cwd = tempFolder({ "s/a.mrl": "PRT.a", "s/b.mrl": "PRT.b" });
    for (const shard of [1, 2]) await runIn(cwd, ["s", "--shard", `${shard}/2`, "--db", `kept/${shard}.db`]);
    protect(path.join(cwd, "kept"));
    expect((await unprivileged(cwd, "merge", "kept")).stdout).toContain("PASSED  2 passed");
    expect((await unprivileged(cwd, "history", "--db", "kept/1.db")).stdout).toContain("1 passed");
    expect((await unprivileged(cwd, "report", "--db", "kept/2.db")).code).toBe(0);
    expect(fs.readdirSync(cwd).sort()).toEqual([".mrl", "kept", "out.json", "s"]);
  });

  test("shows what is only in its log", async () => {
    needsUnix("file modes");
    const cwd = tempFolder({ "a.mrl": "PRT.a" });
    await runIn(cwd, ["."]);
    const reader = new Database(path.join(cwd, DB));
    reader.prepare("SELECT 1 FROM runs").get();
    await runIn(cwd, ["."]);
    fs.mkdirSync(path.join(cwd, "kept"));
    execFileSync("cp", [DB, `${DB}-wal`, "kept"], { cwd });
    reader.close();
    protect(path.join(cwd, "kept"));
    expect((await unprivileged(cwd, "history", "--db", "kept/results.db")).stdout).toMatch(/^2 .*\n1 /m);
  });

  test.each([true, false])(
    "of an older format is read, and left as it is (protected: %s)",
    async (isProtected) => {
      needsUnix("file modes");
      const old = fs.readFileSync(path.join(PROJECT, "test/fixtures/format-1.db"));
      const cwd = tempFolder({ "kept/old.db": old });
      if (isProtected) protect(path.join(cwd, "kept"));
      const { stdout } = await unprivileged(cwd, "history", "suite/flaky.mrl", "--db", "kept/old.db");
      expect(stdout).toContain("flaky in 1 of");
      expect(fs.readFileSync(path.join(cwd, "kept/old.db")).equals(old)).toBe(true);
      expect(fs.readdirSync(path.join(cwd, "kept"))).toEqual(["old.db"]);
    },
  );
});
