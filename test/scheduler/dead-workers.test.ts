import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { resultOf } from "../../src/scheduler/children/unfinished-job.js";
import { scriptSettings } from "../../src/scheduler/script-settings.js";
import { startMrl } from "../support/cli.js";
import { readText, tempFolder } from "../support/folder.js";
import { needsLinux } from "../support/platform.js";
import { PATIENT, query, runIn, waitForFile } from "../support/suite.js";

// No script can hang or kill its thread on purpose, so a preload does it when one looks at these paths.
const SABOTAGE = `
  const fs = require("node:fs");
  const { statSync } = fs;
  fs.statSync = (file, ...rest) => {
    if (String(file).endsWith("HANG")) for (;;);
    if (String(file).endsWith("EXIT")) process.exit(7);
    if (String(file).endsWith("HEAP")) for (const heap = []; ; ) heap.push(new Array(1e6).fill(1));
    return statSync(file, ...rest);
  };`;

// Starts a grandchild in a session of its own, which outlives its parent.
const DAEMON = `
  const options = { detached: true, stdio: "ignore" };
  const child = require("node:child_process").spawn(process.execPath, ["-e", "setTimeout(() => {}, 120000)"], options);
  require("node:fs").writeFileSync("draft", String(child.pid));
  require("node:fs").renameSync("draft", "pid");
  child.unref();`;
const START_DAEMON = `EXE.node|daemon.cjs\n${waitForFile("pid")}`;

function daemonLives(cwd) {
  const stat = `/proc/${readText(cwd, "pid")}/stat`;
  return fs.existsSync(stat) && !/\) Z /.test(fs.readFileSync(stat, "utf8"));
}

test.each([
  ["HANG", "timeout", "the time limit of 4 s ran out, and the worker had to be ended"],
  ["EXIT", "error", "the worker died"],
  ["HEAP", "error", "memory limit of 32 MiB"],
])(
  "after %s in a worker, its script has a verdict, nothing stays behind, and the rest runs",
  async (word, status, message) => {
    needsLinux("/proc");
    const cwd = tempFolder({
      "a.mrl": `'@timeout ${word === "HANG" ? 4 : 100}\n'@lock x\nVAF.$$T=?temp\nFIL.Write|temp|$$T\n${START_DAEMON}#INC:_b.mrl`,
      "_b.mrl": `PRT.last words\nIEF.${word}\nEIF.`,
      "c.mrl": "'@lock x\nENR.",
      "daemon.cjs": DAEMON,
      "sabotage.cjs": SABOTAGE,
    });
    const env = { NODE_OPTIONS: "--require ./sabotage.cjs" };
    const { code, report } = await runIn(cwd, [".", "--workers", "1", "--memory", "32"], { env });
    const failure = { file: "_b.mrl", line: 2, message: expect.stringContaining(message) };
    expect([code, report.scripts]).toMatchObject([1, [{ status, failure }, { status: "passed" }]]);
    expect(query(cwd, "SELECT output FROM attempts WHERE status != 'passed'")).toEqual([
      { output: "last words\n" },
    ]);
    expect([daemonLives(cwd), fs.existsSync(readText(cwd, "temp"))]).toEqual([false, false]);
  },
);

test("a worker that hangs in '@finally is not said to have used up the script's time", () => {
  const job = { path: "a.mrl", settings: scriptSettings({ cwd: tempFolder({ "a.mrl": "PRT.x" }) }) };
  const snapshot = { position: 0, phaseSeconds: 10, output: "" };
  const unfinished = { job, cause: { kind: "overran" }, snapshot, runningMs: 1 };
  const { attempt } = resultOf(unfinished, { lane: "pool", worker: 1 });
  expect(attempt.failure.message).toContain("'@finally or the clean-up took more than its 10 s");
});

test("a script that kills its worker while it compiles does not kill the run", async () => {
  const preload = `
    const fs = require("node:fs");
    const { openSync } = fs;
    fs.openSync = (file, ...rest) => (String(file).endsWith("_fatal.mrl") ? process.exit(7) : openSync(file, ...rest));`;
  // The padding keeps it from the main thread's look at waiting scripts.
  const fatal = `#INC:_fatal.mrl\n'${"x".repeat(300_000)}`;
  const cwd = tempFolder({ "a.mrl": fatal, "_fatal.mrl": "ENR.", "b.mrl": "ENR.", "preload.cjs": preload });
  const { code, statuses } = await runIn(cwd, ["."], { env: { NODE_OPTIONS: "--require ./preload.cjs" } });
  expect([code, statuses]).toEqual([1, { "a.mrl": "error", "b.mrl": "passed" }]);
});

test("a worker that cannot start stops the run with a clear message", async () => {
  const preload = 'if (!require("node:worker_threads").isMainThread) throw new Error("no threads today");';
  const cwd = tempFolder({ "a.mrl": "ENR.", "preload.cjs": preload });
  const { code, stderr } = await runIn(cwd, ["."], { env: { NODE_OPTIONS: "--require ./preload.cjs" } });
  expect([code, stderr]).toEqual([2, "mrl: a worker thread cannot start: no threads today\n"]);
});

describe("a script's whole process tree", () => {
  test.each([
    ["its end", "", "", "passed"],
    ["a timeout, even with '@keep-programs", "'@timeout 4\n'@keep-programs\n", "PAU.600", "timeout"],
  ])("ends at %s", async (_, header, rest, status) => {
    needsLinux("/proc");
    const cwd = tempFolder({ "a.mrl": header + START_DAEMON + rest, "daemon.cjs": DAEMON });
    expect([(await runIn(cwd, ["."])).statuses, daemonLives(cwd)]).toEqual([{ "a.mrl": status }, false]);
  });

  test.each([
    ["run", "SIGTERM"],
    ["exec", "SIGINT"],
    ["run", "SIGKILL"],
  ])("ends when mrl %s gets %s", async (command, signal) => {
    needsLinux("/proc");
    const cwd = tempFolder({ "a.mrl": `${START_DAEMON}:busy\nJMP.busy`, "daemon.cjs": DAEMON });
    const { child, done } = startMrl(cwd, [command, "a.mrl"]);
    await expect.poll(() => fs.existsSync(path.join(cwd, "pid")), PATIENT).toBe(true);
    expect(daemonLives(cwd)).toBe(true);
    child.kill(signal);
    await done;
    await expect.poll(() => daemonLives(cwd), PATIENT).toBe(false);
  });

  test("lives on with '@keep-programs", async () => {
    needsLinux("/proc");
    const cwd = tempFolder({ "a.mrl": `'@keep-programs\n${START_DAEMON}`, "daemon.cjs": DAEMON });
    await runIn(cwd, ["."]);
    expect(daemonLives(cwd)).toBe(true);
    process.kill(Number(readText(cwd, "pid")));
  });
});
