import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { textsOf, useBrowser } from "../support/browser.js";
import { mrl } from "../support/cli.js";
import { readText, tempFolder, writeFiles } from "../support/folder.js";
import { runOf, runsOf } from "./runs.js";

const open = useBrowser();

test("trends leave out other suites and reruns", async () => {
  const cwd = tempFolder({ "night/a.mrl": "TST.Fail|no", "night/b.mrl": "", "other/c.mrl": "" });
  for (const args of [["night"], ["--rerun-failed"], ["other"], ["./night/"]])
    await mrl(cwd, ["run", ...args]);
  const page = await open(cwd, { hash: "#script=night/a.mrl" });
  await textsOf(page.locator("#trends .section-head p")).toEqual(["The last 2 runs of this suite"]);
  await textsOf(page.locator("#trends .span").first()).toEqual(["Run 1Run 4"]);
  const marks = await page
    .locator("dialog .history .mark")
    .evaluateAll((all) => all.map(({ title }) => title));
  expect(marks).toEqual(["Run 1: Failed", "Run 2: Failed", "Run 4: Failed"]);
});

test("a script that went from failed to skipped is a change, once", async () => {
  const cwd = await runsOf({ "a.mrl": "TST.Fail|no", "b.mrl": "" }, { "a.mrl": "TST.Skip|later" });
  const group = async () => textsOf((await open(cwd)).getByRole("region", { name: "Failed, now skipped" }));
  await (await group()).toEqual(["1 Failed, now skippeda.mrl"]);
  await mrl(cwd, ["report", "--no-html", "--markdown", "out.md"]);
  expect(readText(cwd, "out.md")).toContain("### Failed, now skipped (1)\n\n- `a.mrl`");
  await mrl(cwd, ["run", "."]);
  await (await group()).toEqual([]);
});

test("a set-up is not counted as a case", async () => {
  const cwd = await runOf({
    "_up.mrl": "PRT.up",
    "n.csv": "n\n1\n2",
    "a.mrl": "'@setup _up.mrl\n'@cases n.csv\nTST.True|$$n>0",
  });
  const counted = async () =>
    textsOf((await open(cwd)).locator("h1, #summary .quiet, #list .section-head p"));
  await (await counted()).toEqual([
    "All 2 cases passed",
    "The counts include 1 set-up.",
    "2 cases and 1 set-up",
  ]);
  writeFiles(cwd, { "_up.mrl": "'@finally down\nEND.\n:down\nTST.Fail|stuck" });
  await mrl(cwd, ["run", "."]);
  await (await counted()).toContain("1 set-up failed; all 2 cases passed");
});

test("the summary tells of vanished scripts", async () => {
  const cwd = await runOf({ "a.mrl": "", "b.mrl": "" });
  fs.rmSync(path.join(cwd, "b.mrl"));
  await mrl(cwd, ["run", "."]);
  await textsOf((await open(cwd)).locator("#summary .message")).toContain(
    "1 script of run 1 is gone. See which",
  );
});
