import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { checkSource, runScript } from "../../src/library/index.js";
import { startMrl } from "../support/cli.js";
import { runEntries } from "../support/entries.js";
import { readText, tempFolder, writeFiles } from "../support/folder.js";
import { needsUnix } from "../support/platform.js";
import { PATIENT, waitForFile } from "../support/suite.js";
import { requireTools } from "../support/tools.js";

/** A set-up that logs `+name` and `-name`. */
const logging = (name, { header = "", up = "", down = "" } = {}) =>
  `${header}\n'@finally down\nFIL.Append|log|+${name}\n${up}\nENR.\n:down\nFIL.Append|log|-${name}\n${down}\nENR.`;

const NESTED = {
  "_db.mrl": logging("db", { up: "FIL.Write|?temp/x|kept\nVAF.$$KEPT=?temp/x\nTST.Export|$$KEPT" }),
  "_app.mrl": logging("app", { header: "'@setup _db.mrl", up: "$$APP=at $$KEPT\nTST.Export|$$APP" }),
  "a.mrl":
    "'@setup _app.mrl\n'@setup _db.mrl\nFIL.Read|$$KEPT|$$TEXT\nTST.Equal|$$APP|at $$KEPT\nFIL.Append|log| $$TEXT",
};

test("set-ups start once and in order, on one worker, and end in reverse", async () => {
  const cwd = tempFolder({
    ...NESTED,
    "b.mrl": "'@setup ./_db.mrl\nPRT.$$KEPT",
    "_setup.mrl": "END.1",
  });
  const { ok, entries } = await runEntries(cwd, { strict: true });
  expect([ok, Object.keys(entries).sort()]).toEqual([
    true,
    ["_app.mrl [set-up]", "_db.mrl [set-up]", "a.mrl", "b.mrl"],
  ]);
  expect(entries["_db.mrl [set-up]"]).toMatchObject({ path: "_db.mrl", setup: true, attempts: 1 });
  expect(readText(cwd, "log")).toBe("+db+app kept-app-db");
  expect(fs.existsSync(entries["b.mrl"].output[0])).toBe(false);
});

test("runScript does the same on its own thread", async () => {
  const cwd = tempFolder(NESTED);
  expect(await runScript("a.mrl", { cwd })).toMatchObject({
    status: "passed",
    diagnostics: [],
    results: [{ path: "a.mrl" }, { path: "_app.mrl", setup: true }, { path: "_db.mrl", setup: true }],
  });
  expect(readText(cwd, "log")).toBe("+db+app kept-app-db");
});

test("waiting for a set-up takes no worker, and its tear-down does not wait for the run's end", async () => {
  const cwd = tempFolder({
    "_up.mrl": logging("up", { up: waitForFile("go"), down: "FIL.Write|down|x" }),
    "a.mrl": "'@setup _up.mrl\nENR.",
    "b.mrl": "FIL.Write|go|x",
    "c.mrl": waitForFile("down"),
  });
  expect((await runEntries(cwd, { workers: 2 })).counts.passed).toBe(4);
  fs.rmSync(path.join(cwd, "go"));
  expect((await runEntries(cwd, { exclude: ["c.mrl"] })).counts.passed).toBe(3);
});

test("a set-up that fails or skips passes that on to its scripts, is torn down, and spares the others", async () => {
  const cwd = tempFolder({
    "_bad.mrl": logging("bad", { up: "TST.Fail|no database", down: "TST.Fail|nor this" }),
    "_child.mrl": logging("child", { header: "'@setup _bad.mrl" }),
    "_skip.mrl": "TST.Skip|not today",
    "_flaky.mrl": "'@retries 1\nNEF.tried\nFIL.Write|tried|x\nEND.1\nEIF.",
    "a.mrl": "'@retries 2\n'@setup _child.mrl\nENR.",
    "b.mrl": "'@setup _skip.mrl\nEND.1",
    "c.mrl": "'@setup _flaky.mrl\nENR.",
    "d.mrl": "ENR.",
  });
  const { statuses, entries } = await runEntries(cwd);
  expect(statuses).toEqual({
    "_bad.mrl [set-up]": "failed",
    "_skip.mrl [set-up]": "skipped",
    "_flaky.mrl [set-up]": "flaky",
    "a.mrl": "error",
    "b.mrl": "skipped",
    "c.mrl": "passed",
    "d.mrl": "passed",
  });
  expect(entries["a.mrl"]).toMatchObject({
    attempts: 1,
    failure: { file: "a.mrl", message: "the set-up _bad.mrl failed: _bad.mrl:4: no database" },
  });
  expect(entries["_bad.mrl [set-up]"].failure.later).toMatchObject([{ message: "in '@finally: nor this" }]);
  expect(readText(cwd, "log")).toBe("+bad-bad");
});

test("a failed tear-down fails the run, and a rerun takes the scripts that need it", async () => {
  const cwd = tempFolder({
    "_up.mrl": logging("up", { down: "END.1" }),
    "a.mrl": "'@setup _up.mrl\nENR.",
    "b.mrl": "ENR.",
  });
  expect(await runEntries(cwd)).toMatchObject({ ok: false, counts: { passed: 2, failed: 1 } });
  expect((await runScript("a.mrl", { cwd })).status).toBe("failed");
  writeFiles(cwd, { "_up.mrl": logging("up") });
  expect((await runEntries(cwd, { rerunFailed: true })).statuses).toEqual({
    "_up.mrl [set-up]": "passed",
    "a.mrl": "passed",
  });
  expect((await runEntries(cwd, { rerunFailed: true })).runId).toBeUndefined();
});

test("a resumed run sets up again, and does not forget a tear-down that failed", async () => {
  const cwd = tempFolder({
    "_up.mrl": logging("up", { down: "NEF.mended\nEND.1\nEIF." }),
    "a.mrl": "'@setup _up.mrl\nEND.1",
    "b.mrl": "'@setup _up.mrl\nENR.",
  });
  expect((await runEntries(cwd, { maxFailures: 1 })).statuses["b.mrl"]).toBe("not-run");
  writeFiles(cwd, { mended: "" });
  const { statuses } = await runEntries(cwd, { resume: true });
  expect([statuses["b.mrl"], statuses["_up.mrl [set-up]"], readText(cwd, "log")]).toEqual([
    "passed",
    "failed",
    "+up-up+up-up",
  ]);
});

test.each([
  [
    { "_a.mrl": "'@setup _b.mrl\nENR.", "_b.mrl": "'@setup _a.mrl\nENR." },
    "a circle: _a.mrl -> _b.mrl -> _a.mrl",
  ],
  [{}, "cannot read the set-up _a.mrl: no such file"],
  [{ "_a.mrl": "'@lock x\nENR." }, "the set-up _a.mrl has '@lock"],
])("the set-ups %j are an error", (files, message) => {
  expect(checkSource("'@setup _a.mrl\nENR.", { cwd: tempFolder(files) })).toMatchObject([
    { severity: "error", line: 1, message: expect.stringContaining(message) },
  ]);
});

test("a set-up outlives a crash of the workers, and its own crash is only its scripts' error", async () => {
  needsUnix("signals");
  const crash = "PRC.Check|$$OUT|sh|-c|kill -KILL $PPID";
  const cwd = tempFolder({
    "_up.mrl": logging("up"),
    "_crash.mrl": `PRT.so far\nPAU.0.1\n${crash}`,
    "a.mrl": `'@setup _up.mrl\n${crash}`,
    "b.mrl": "'@setup _up.mrl\nENR.",
    "c.mrl": "'@setup _crash.mrl\nENR.",
  });
  const { statuses, entries } = await runEntries(cwd);
  expect(statuses).toMatchObject({
    "_up.mrl [set-up]": "passed",
    "a.mrl": "error",
    "b.mrl": "passed",
    "c.mrl": "error",
  });
  expect(entries["_crash.mrl [set-up]"]).toMatchObject({
    output: ["so far"],
    failure: { message: expect.stringContaining("its process died (SIGKILL)") },
  });
  expect(readText(cwd, "log")).toBe("+up-up");
});

test.each([
  ["run", "SIGKILL", "+up a", { "a.mrl": "'@setup _up.mrl\nFIL.Append|log| a\nPAU.600" }],
  ["run", "SIGINT", "+up", { "_up.mrl": logging("up", { up: "PAU.600" }) }],
  ["exec", "SIGINT", "+up a", { "a.mrl": "'@setup _up.mrl\nFIL.Append|log| a\nPAU.600" }],
])("mrl %s tears down after %s at %j", async (command, signal, reached, files) => {
  needsUnix("signals");
  const cwd = tempFolder({ log: "", "_up.mrl": logging("up"), "a.mrl": "'@setup _up.mrl\nENR.", ...files });
  const { child, done } = startMrl(cwd, [command, "a.mrl"]);
  await expect.poll(() => readText(cwd, "log"), PATIENT).toBe(reached);
  child.kill(signal);
  expect((await done).code).toBe(signal === "SIGINT" ? 130 : null);
  await expect.poll(() => readText(cwd, "log"), PATIENT).toBe(`${reached}-up`);
});

test("--watch runs a script again when its set-up or its rows change", async () => {
  needsUnix("signals");
  const cwd = tempFolder({
    log: "",
    "_up.mrl": logging("1"),
    "rows.csv": "n\na",
    "a.mrl": "'@setup _up.mrl\n'@cases rows.csv\nFIL.Append|log|$$N",
  });
  const { child, done } = startMrl(cwd, ["run", ".", "--watch", "--no-html"]);
  await expect.poll(() => readText(cwd, "log"), PATIENT).toBe("+1a-1");
  writeFiles(cwd, { "_up.mrl": logging("2") });
  await expect.poll(() => readText(cwd, "log"), PATIENT).toBe("+1a-1+2a-2");
  writeFiles(cwd, { "rows.csv": "n\nb" });
  await expect.poll(() => readText(cwd, "log"), PATIENT).toBe("+1a-1+2a-2+2b-2");
  child.kill("SIGINT");
  await done;
});

describe("a set-up with desktop commands", () => {
  requireTools("Xvfb", "openbox", "dbus-daemon", "gtk3-widget-factory");
  const FILES = {
    "_app.mrl": logging("app", {
      up: "EXE.gtk3-widget-factory\n$$APP=#pid#\nFOR.Retry|60\nSTW.p|$$APP\nNEX.\nTST.Export|$$APP",
      down: "STW.p|$$APP",
    }),
    "a.mrl": "'@setup _app.mrl\nSTW.p|$$APP\nFIL.Append|log| a",
  };

  test("opens a window for its scripts on their desktop", async () => {
    const { statuses, cwd } = await runEntries(tempFolder(FILES), { desktops: 1 });
    expect([statuses, readText(cwd, "log")]).toEqual([
      { "_app.mrl [set-up]": "passed", "a.mrl": "passed" },
      "+app a-app",
    ]);
  });

  test.each([
    [{ desktops: 2 }, { status: "error", failure: { message: expect.stringContaining("use --desktops 1") } }],
    [{ noDesktop: true }, { status: "skipped" }],
  ])("does not start with %j", async (options, entry) => {
    expect((await runEntries(tempFolder(FILES), options)).entries["a.mrl"]).toMatchObject(entry);
  });
});
