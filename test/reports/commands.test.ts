import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { mrl } from "../support/cli.js";
import { readText, tempFolder, writeFiles } from "../support/folder.js";
import { PATIENT } from "../support/suite.js";
import { EVERY_STATUS, replaceRun, runOf, runsOf } from "./runs.js";

/** The cells of a table's rows, without the start and the duration. */
const rowsOf = (stdout) =>
  stdout
    .split("\n")
    .filter((line) => /^\d/.test(line))
    .map((line) => line.split(/ {2,}/).filter((cell) => !/^\d{4}-|^[<\d.]+ m?s$/.test(cell)));

test("mrl report takes the latest run or a given one, and the configuration's reports", async () => {
  const cwd = await runsOf({ "a.mrl": "" }, { "a.mrl": "TST.Fail|x" });
  writeFiles(cwd, { "mrl.config.json": '{ "json": "out.json", "noHtml": true }' });
  expect(await mrl(cwd, ["report"])).toMatchObject({
    code: 0,
    stdout: "FAILED  1 of 1 script failed (run 2)\njson report: out.json\n",
  });
  await mrl(cwd, ["report", "1"]);
  expect(JSON.parse(readText(cwd, "out.json")).run).toMatchObject({ id: 1, verdict: "passed" });
});

test("the report of a replace leaves the suite's configured reports alone", async () => {
  const cwd = await replaceRun();
  writeFiles(cwd, { "mrl.config.json": '{ "junit": "suite.xml" }', "suite.xml": "the suite's" });
  expect((await mrl(cwd, ["report"])).stdout).toContain("html report");
  expect(readText(cwd, "suite.xml")).toBe("the suite's");
});

test.runIf(process.platform === "linux")("--open hands the page to the browser", async () => {
  // xdg-open asks run-mailcap before BROWSER. This one hides the machine's, which may have a viewer for HTML.
  const programs = { browser: '#!/bin/sh\nprintf %s "$1" > opened', "run-mailcap": "#!/bin/sh\nexit 1" };
  const cwd = await runOf({ "a.mrl": "", ...programs });
  for (const name of Object.keys(programs)) fs.chmodSync(path.join(cwd, name), 0o755);
  const desktop = { DISPLAY: "", WAYLAND_DISPLAY: "", XDG_CURRENT_DESKTOP: "X-Generic" };
  await mrl(cwd, ["report", "--open", "--html", "my #1 report"], {
    env: { ...desktop, BROWSER: "./browser", PATH: `${cwd}:${process.env.PATH}` },
  });
  await expect
    .poll(() => readText(cwd, "opened"), PATIENT)
    .toBe(pathToFileURL(path.join(cwd, "my #1 report/index.html")).href);
});

test("wrong calls say what is wrong", async () => {
  const cwd = await runOf({ "a/same.mrl": "", "b/same.mrl": "" });
  for (const [args, message] of [
    [["report", "9"], "holds no run 9"],
    [["report", "last"], "RUN needs a whole number"],
    [["report", "--no-html"], "no report is asked for"],
    [["report", "--no-html", "--open"], "leave out --no-html"],
    [["report", "--html", "a/same.mrl"], "a/same.mrl is a file, not a folder"],
    [["history", "other.mrl"], "holds no result of a script other.mrl"],
    [["history", "same.mrl"], "could be any of 2 scripts, such as a/same.mrl, b/same.mrl"],
  ]) {
    expect(await mrl(cwd, args)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  }
  expect((await mrl(tempFolder(), ["history"])).stderr).toContain("there is no database");
});

test("mrl history lists runs, and one script's results with its flakiness", async () => {
  const nights = ["", "TST.Fail|bad \x1b[2J", "TST.Skip|later", EVERY_STATUS["b/flaky.mrl"]];
  const cwd = await runsOf(...nights.map((source) => ({ "suite/a.mrl": source })));
  await mrl(cwd, ["replace", "early", "soon", "suite"]);
  const runs = (await mrl(cwd, ["history", "--limit", "4"])).stdout;
  expect(rowsOf(runs)).toEqual([
    ["5", "replace", "passed", "1 changed"],
    ["4", "scripts", "passed", "1 flaky"],
    ["3", "scripts", "passed", "1 skipped"],
    ["2", "scripts", "failed", "1 failed"],
  ]);
  expect(runs).toContain("There are older runs");

  const { stdout } = await mrl(cwd, ["history", "a.mrl"]);
  expect(rowsOf(stdout)).toEqual([
    ["4", "flaky", "2", "line 8: too early"],
    ["3", "skipped", "1"],
    ["2", "failed", "1", "line 1: bad \\x1b[2J"],
    ["1", "passed", "1"],
  ]);
  expect(stdout).toContain(
    "Failed in 1 of 3 runs (33%).\nFlakiness: flaky in 1 of 3 runs (33%); went between passing and failing 2 times.",
  );
  expect((await mrl(cwd, ["history", ".\\suite\\a.mrl"])).stdout).toBe(stdout);
});

test("a run that leaves a script out or skips it does not hide what changed", async () => {
  const cwd = await runsOf({ "a.mrl": "TST.Fail|x", "b.mrl": "TST.Fail|x" }, { "a.mrl": "TST.Skip|x" });
  await mrl(cwd, ["run", "a.mrl"]);
  writeFiles(cwd, { "a.mrl": "" });
  await mrl(cwd, ["run", ".", "--markdown", "out.md"]);
  expect(readText(cwd, "out.md")).toContain("### Fixed (1)\n\n- `a.mrl`");
  expect(readText(cwd, "out.md")).not.toContain("Newly failing");
});
