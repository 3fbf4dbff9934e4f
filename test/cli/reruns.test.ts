import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { replaceInFiles } from "../../src/library/index.js";
import { mrl } from "../support/cli.js";
import { runEntries } from "../support/entries.js";
import { readText, tempFolder, writeFiles } from "../support/folder.js";
import { runIn } from "../support/suite.js";

const SUITE = {
  "a.mrl": "END.1",
  "b.mrl": "END.1",
  "c.mrl": "TST.Attach|c.mrl",
  "d.mrl": "'@tag own\nPRT.d",
};

async function afterFailures(files = SUITE) {
  const cwd = tempFolder(files);
  await runEntries(cwd);
  return cwd;
}

test("a rerun's reports say that it is a part", async () => {
  const cwd = await afterFailures();
  await mrl(cwd, ["run", "--rerun-failed", "--junit", "j", "--markdown", "m", "--json", "o"]);
  for (const file of ["j", "m", "o", ".mrl/report/index.html"])
    expect(readText(cwd, file)).toContain("only a part of the suite: a rerun of what failed in run 1");
});

test("--combine reports the whole suite, marks the reruns, and gives the whole's exit code", async () => {
  const cwd = await afterFailures();
  writeFiles(cwd, { "a.mrl": "PRT.mended" });
  const part = await runIn(cwd, ["--rerun-failed", "--combine", "--exclude", "b.mrl", "--junit", "j"]);
  expect([part.code, part.report.run]).toMatchObject([1, { id: 2, verdict: "failed", combinedRuns: [1, 2] }]);
  expect(part.scripts).toMatchObject({
    "a.mrl": { status: "passed", tags: ["rerun"], output: ["mended"] },
    "b.mrl": { status: "failed", tags: [], failure: { line: 1 } },
    "c.mrl": { artifacts: [{ name: "c.mrl" }] },
    "d.mrl": { tags: ["own"], output: ["d"] },
  });
  expect(readText(cwd, "j").match(/<testcase |<property name="rerun"/g)).toHaveLength(5);

  writeFiles(cwd, { "b.mrl": "PRT.mended" });
  expect((await runIn(cwd, ["--rerun-failed"])).statuses).toEqual({ "b.mrl": "passed" });
  const headlineOf = async (...args) => (await mrl(cwd, ["report", ...args])).stdout.split("\n")[0];
  expect(await headlineOf("--combine")).toMatch(/^PASSED {2}All 4 scripts passed.*\(run 3\)/);
  expect(await headlineOf("1")).toBe("FAILED  2 of 4 scripts failed (run 1)");

  await mrl(cwd, ["prune", "--keep", "2"]);
  expect((await mrl(cwd, ["report", "--combine"])).stderr).toContain("--combine needs run 1");
});

test("--combine with nothing to run again is green only if the whole is", async () => {
  const cwd = await afterFailures({ "a.mrl": "END.1", "b.mrl": "" });
  const again = () => mrl(cwd, ["run", "--rerun-failed", "--combine"]);
  fs.rmSync(path.join(cwd, "a.mrl"));
  expect(await again()).toMatchObject({ code: 2, stderr: expect.stringContaining("1 of 2 scripts failed") });
  await runEntries(cwd);
  expect((await again()).code).toBe(0);
});

test.each([
  ["script", (cwd) => fs.rmSync(path.join(cwd, "b.mrl"))],
  ["case", (cwd) => writeFiles(cwd, { "r.csv": "case,n\ny,0\n" })],
])("--combine says why a failed %s that was deleted keeps the whole red", async (_, remove) => {
  const cwd = await afterFailures({
    "a.mrl": "END.1",
    "b.mrl": "'@cases r.csv\nEND.$$n",
    "r.csv": "case,n\nx,1\n",
  });
  const again = () => mrl(cwd, ["run", "--rerun-failed", "--combine", "--markdown", "m"]);
  const why = "whose script or case was deleted, counts until";
  expect((await again()).stderr + readText(cwd, "m")).not.toContain(why);

  remove(cwd);
  writeFiles(cwd, { "a.mrl": "" });
  expect(await again()).toMatchObject({ code: 1, stderr: expect.stringContaining(why) });
  for (const file of ["m", ".mrl/report/index.html"])
    expect(readText(cwd, file)).toMatch(new RegExp(`left out 1 failure.*${why}`));
  expect(await again()).toMatchObject({ code: 2, stderr: expect.stringContaining(why) });
});

test("a script that has gained its cases replaces its error in the whole", async () => {
  const cwd = await afterFailures({ "a.mrl": "'@cases rows.csv\nPRT.$$n", "b.mrl": "" });
  writeFiles(cwd, { "rows.csv": "case,n\nx,1\ny,2\n" });
  const { code, report } = await runIn(cwd, ["--rerun-failed", "--combine"]);
  expect([code, report.scripts.map((each) => each.case)]).toEqual([0, ["x", "y", undefined]]);
});

test("a rerun says which run it looked at, and what still fails in earlier ones", async () => {
  const cwd = await afterFailures();
  writeFiles(cwd, { "a.mrl": "" });
  await runEntries(cwd, { paths: ["a.mrl"] });
  const { stderr } = await mrl(cwd, ["run", "--rerun-failed"]);
  expect(stderr).toMatch(/^Looking at run 2.\nWarning: still failing in earlier runs: b.mrl \(run 1\)\. /);
});

test("a failed script or case that was deleted is no longer due", async () => {
  const cwd = await afterFailures({
    "a.mrl": "END.1",
    "b.mrl": "'@cases r.csv\nEND.$$n",
    "r.csv": "case,n\nx,1\ny,0\n",
  });
  fs.rmSync(path.join(cwd, "a.mrl"));
  writeFiles(cwd, { "r.csv": "case,n\ny,0\n" });
  const { code, stderr } = await mrl(cwd, ["run", "--rerun-failed"]);
  expect([code, stderr.match(/deleted since: .*/g)]).toEqual([
    0,
    ["deleted since: a.mrl.", "deleted since: b.mrl [x]."],
  ]);
});

test("a rerun is not green if the whole suite is away", async () => {
  const cwd = await afterFailures({ "drive/a.mrl": "END.1" });
  fs.rmSync(path.join(cwd, "drive"), { recursive: true });
  expect((await runEntries(cwd, { rerunFailed: true })).statuses).toEqual({ "drive/a.mrl": "error" });
});

test("the report of a replace does not hide a red run of scripts", async () => {
  const cwd = await afterFailures({ "a.mrl": "END.1", "note.txt": "old" });
  await replaceInFiles({
    cwd,
    find: "old",
    replacement: "new",
    paths: ["note.txt"],
    reports: { junit: "own" },
  });
  const junitOf = async (...args) => {
    await mrl(cwd, ["report", "--no-html", "--junit", "j", ...args]);
    return readText(cwd, "j");
  };
  expect(readText(cwd, "own")).toMatch(/errors="0".*run 1, is not green: failed/s);
  expect(await junitOf()).toMatch(/errors="1".*name="the latest run of scripts"/s);
  expect(await junitOf("--kind", "replace")).toContain('errors="0"');
  expect(await junitOf("--kind", "scripts")).toContain('name="a.mrl"');
});
