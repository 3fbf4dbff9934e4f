import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import Database from "better-sqlite3";
import { expect, test } from "vitest";
import { MRL, mrl, startMrl } from "../support/cli.js";
import { tempFolder, writeFiles } from "../support/folder.js";
import { needsLinux, needsUnix } from "../support/platform.js";
import { PATIENT, query, runIn, waitForFile } from "../support/suite.js";

const exists = (cwd, name) => fs.existsSync(path.join(cwd, name));

test("a run goes on while nobody reads its output, and loses no line", async () => {
  const rows = Array.from({ length: 3000 }, (_, index) => `${"x".repeat(150)}${index}`);
  const cwd = tempFolder({ "a.mrl": "'@cases rows.csv\nPRT.x", "rows.csv": `case\n${rows.join("\n")}` });
  const { child, done } = startMrl(cwd, ["run", ".", "-v", "--csv", "out.csv"]);
  child.stderr.pause();
  const owners = () => exists(cwd, "out.csv") && query(cwd, "SELECT state, owner_pid FROM runs");
  await expect.poll(owners, PATIENT).toEqual([{ state: "finished", owner_pid: null }]);
  child.stderr.resume();
  const { code, stderr } = await done;
  expect([code, stderr.match(/^passed /gm).length]).toEqual([0, 3000]);
});

test("a suspended run is neither resumed nor pruned, however long it is silent", async () => {
  needsUnix("signals");
  const cwd = tempFolder({ "a.mrl": `FIL.Write|started|x\n${waitForFile("go")}` });
  const { child, done } = startMrl(cwd, ["run", ".", "--no-html"]);
  await expect.poll(() => exists(cwd, "started"), PATIENT).toBe(true);
  const db = new Database(path.join(cwd, ".mrl/results.db"));
  // With the write lock held here, the run cannot be stopped in the middle of a commit.
  db.exec("BEGIN IMMEDIATE; UPDATE runs SET heartbeat_at = heartbeat_at - 3600000");
  child.kill("SIGSTOP");
  db.exec("COMMIT").close();
  expect((await mrl(cwd, ["run", "--resume"])).stderr).toContain("run 1 is still going on");
  expect((await mrl(cwd, ["prune", "--keep", "0"])).stdout).toContain("Removed 0 runs");
  writeFiles(cwd, { go: "" });
  child.kill("SIGCONT");
  expect([(await done).code, exists(cwd, ".mrl/results.db-run-1")]).toEqual([0, false]);
});

test("a hang-up says what to use instead of nohup", async () => {
  needsUnix("signals");
  const cwd = tempFolder({ "a.mrl": `FIL.Write|started|x\n${waitForFile("go")}` });
  const { child, done } = startMrl(cwd, ["run", ".", "--no-html"]);
  await expect.poll(() => exists(cwd, "started"), PATIENT).toBe(true);
  child.kill("SIGHUP");
  expect(await done).toMatchObject({ code: 129, stdout: expect.stringContaining("use setsid") });
});

test("a database that is deleted during the run is mentioned", async () => {
  needsUnix("deleting an open file");
  const { stderr } = await runIn(tempFolder({ "a.mrl": "FIL.Delete|.mrl/results.db" }), ["."]);
  expect(stderr).toContain("was deleted during the run");
});

test("on a full disk, a run removes last night's report, and prune needs little room", ({ skip }) => {
  needsLinux("a mount namespace");
  const cwd = tempFolder({
    "a.mrl": `'@cases rows.csv\nFOR.$$I|1|500\nPRT.${"x".repeat(60)}\nNEX.\n`,
    "rows.csv": `case\n${[...Array(100).keys()].join("\n")}`,
    "disk/.keep": "",
  });
  const onSmallDisk = (script) =>
    spawnSync(
      "unshare",
      ["-rm", "sh", "-c", `mount -t tmpfs -o size=20m none disk && ${script}`, process.execPath, MRL],
      { cwd, encoding: "utf8" },
    );
  skip(onSmallDisk("true").status !== 0, "needs a mount namespace");
  const { stdout } = onSmallDisk(`exec 2>&1; m() { "$0" "$MRL" "$@" --db disk/r.db; }; MRL=$1
    m run a.mrl --no-html >/dev/null; m run a.mrl --no-html --junit out.xml >/dev/null
    cat /dev/zero >disk/filler 2>/dev/null
    m run a.mrl --no-html --junit out.xml; echo "exit $?"; m prune --keep 1
    truncate -s -1M disk/filler; m prune --keep 1; m history`);
  expect(stdout).toMatch(
    /^Removed out.xml, .*\nmrl: .*disk is full.*\nexit 2\nmrl: .* No run was removed\. Free 1 MB/,
  );
  expect(stdout).toMatch(/\nRemoved 1 run\. .*\nrun .*\n2 .* 100 passed\n$/);
  expect(exists(cwd, "out.xml")).toBe(false);
}, 180_000);
