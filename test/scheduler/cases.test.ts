import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { checkSource, runScript } from "../../src/library/index.js";
import { selectCases } from "../../src/scheduler/case-filter.js";
import { mrl } from "../support/cli.js";
import { runEntries } from "../support/entries.js";
import { readText, tempFolder, writeFiles } from "../support/folder.js";
import { needsUnix } from "../support/platform.js";
import { numberedScripts } from "../support/suite.js";

const EQUAL = "'@cases rows.csv\nTST.Equal|$$A|$$B";

async function namesOf(rows) {
  const cwd = tempFolder({ "rows.csv": rows });
  const { results } = await runScript("a.mrl", { cwd, source: "'@cases rows.csv\nENR." });
  return results.map((result) => result.case);
}

describe("a case's name", () => {
  test.each([
    ["a,Case\n1,one\n2,two", ["one", "two"]],
    ['a,b\n007,x\n" two\n lines",y\n,z', ["007", "two lines", "(no name)"]],
    [Buffer.from("\ufeffa;b\r\nGröße;1\r\n", "utf16le"), ["Größe"]],
  ])("of %j is %j", async (rows, names) => {
    expect(await namesOf(rows)).toEqual(names);
  });

  test("is told apart from its repeats, and follows its row when they are reordered", async () => {
    const [first, second, third] = await namesOf("a,b\nx,1\nx,2\nx,2");
    expect([first, third]).toEqual([expect.stringMatching(/^x #\w{6}$/), `${second} (2)`]);
    expect(await namesOf("a,b\nx,2\ny,0\nx,1")).toEqual([second, "y", first]);
  });
});

test("columns become variables with their exact text, and go before --var", async () => {
  const cwd = tempFolder({
    "rows.csv": "Order no.,%,Größe\n007,1.50,$$X",
    "a.mrl": "'@cases rows.csv\nPRT.$$Order_no $$COLUMN2 $$größe",
  });
  expect(await runScript("a.mrl", { cwd, var: { order_no: "other" } })).toMatchObject({
    output: ["007 1.50 $$X"],
    diagnostics: [],
  });
});

test.each([
  ["'@cases rows.csv", "a,b\n", "rows.csv has no records"],
  ["'@cases gone.csv", "", "cannot take cases from gone.csv: no such file"],
  ["'@cases rows.csv", "a,b\n1,2\n3", "rows.csv:3: the record has 1 field"],
  ["'@cases rows.csv", "a b,A-B\n1,2", "would both be $$A_B"],
  ["'@each data/*.txt", "", "no file matches data/*.txt"],
  ["'@each ?temp/*", "", "?temp exists only while a script runs"],
])("%s with %j is an error", (option, rows, message) => {
  const diagnostics = checkSource(`${option}\nENR.`, { cwd: tempFolder({ "rows.csv": rows }) });
  expect(diagnostics).toMatchObject([
    { severity: "error", line: 1, message: expect.stringContaining(message) },
  ]);
});

test.each([
  [["ann"], ["Ann"]],
  [["an*"], ["Ann", "anna"]],
  [["nn"], ["Ann", "anna"]],
  [
    ["*.CSV", "?nn"],
    ["in/[a].csv", "Ann"],
  ],
  [["in\\[a].csv"], ["in/[a].csv"]],
])("--case %j selects %j", (patterns, names) => {
  expect([...selectCases(["Ann", "anna", "in/[a].csv"], patterns)]).toEqual(names);
});

test("each case has its own result and retries; a rerun takes the failed ones, wherever they are now", async () => {
  const cwd = tempFolder({
    "rows.csv": "case,a,b\nsame,1,1\nother,1,2",
    "a.mrl": EQUAL,
    "in/x.txt": "x",
    "in/deep/y.txt": "y",
    "each.mrl": "'@each in/**/*.txt\nFIL.Read|$$FILE|$$TEXT\nPRT.$$TEXT",
    "none.mrl": "'@each *.gone\nENR.",
  });
  const { entries } = await runEntries(cwd, { retries: 1 });
  expect(entries).toEqual({
    "a.mrl [same]": expect.objectContaining({ path: "a.mrl", case: "same", status: "passed", attempts: 1 }),
    "a.mrl [other]": expect.objectContaining({ status: "failed", attempts: 2 }),
    "each.mrl [in/x.txt]": expect.objectContaining({ output: ["x"] }),
    "each.mrl [in/deep/y.txt]": expect.objectContaining({ output: ["y"] }),
    "none.mrl": expect.objectContaining({ status: "error", attempts: 1 }),
  });
  expect(entries["a.mrl [other]"].failure.data).toEqual({ file: "rows.csv", line: 3 });

  writeFiles(cwd, { "rows.csv": "case,a,b\nnew,1,1\nother,2,2\nsame,1,1", "found.gone": "" });
  expect((await runEntries(cwd, { rerunFailed: true })).statuses).toEqual({
    "a.mrl [other]": "passed",
    "none.mrl [found.gone]": "passed",
  });
  expect((await runEntries(cwd, { rerunFailed: true })).runId).toBeUndefined();
  expect((await runEntries(cwd, { rerunFailed: true, paths: ["."] })).statuses).toEqual({
    "a.mrl [new]": "passed",
  });
});

test("a resumed run has the cases that it began with, and one that is gone is an error", async () => {
  const cwd = tempFolder({ "rows.csv": "case,a,b\n1,x,y\n2,x,x\n3,x,x", "a.mrl": EQUAL });
  await runEntries(cwd, { maxFailures: 1 });
  writeFiles(cwd, { "rows.csv": "case,a,b\n4,x,x\n2,x,x\n1,x,x" });
  const { runId, statuses, entries } = await runEntries(cwd, { resume: true, maxFailures: 9 });
  expect([runId, statuses]).toEqual([
    1,
    { "a.mrl [1]": "failed", "a.mrl [2]": "passed", "a.mrl [3]": "error" },
  ]);
  expect(entries["a.mrl [3]"].failure.message).toContain("no longer has this case");
});

test("a file from a named folder is named by its path from the script", async () => {
  const cwd = tempFolder({
    "data/x.txt": "x",
    "suite/a.mrl": "'@each ?data/*.txt\nFIL.Read|$$FILE|$$TEXT\nPRT.$$TEXT",
  });
  expect(await runScript("suite/a.mrl", { cwd, folder: { data: "data" } })).toMatchObject({
    output: ["x"],
    results: [{ case: "../data/x.txt" }],
  });
});

test("--case leaves other scripts out, and must select something", async () => {
  const cwd = tempFolder({ "rows.csv": "case,a,b\none,1,1\ntwo,1,2", "a.mrl": EQUAL, "b.mrl": "END.1" });
  expect((await runEntries(cwd, { case: ["o*"] })).statuses).toEqual({ "a.mrl [one]": "passed" });
  await expect(runEntries(cwd, { case: ["tow"] })).rejects.toThrow("no case matches tow; did you mean two?");
});

test("a large suite finds its cases and set-ups while it runs", async () => {
  const plain = numberedScripts(600, (index) =>
    index % 100 === 50 ? "'@setup _up.mrl\nTST.Equal|$$UP|1" : "ENR.",
  );
  const cwd = tempFolder({
    ...plain,
    "s300.mrl": Buffer.from(`\ufeff'@setup _up.mrl\n${EQUAL}`, "utf16le"),
    "rows.csv": "case,a,b\none,1,1\ntwo,1,2",
    "_up.mrl": "FIL.Append|log|up\n$$UP=1\nTST.Export|$$UP",
  });
  const { counts, statuses } = await runEntries(cwd, { workers: 2 });
  expect(counts).toMatchObject({ passed: 601, failed: 1, error: 0, "not-run": 0 });
  expect([statuses["s300.mrl"], statuses["s300.mrl [two]"], readText(cwd, "log")]).toEqual([
    undefined,
    "failed",
    "up",
  ]);
});

test("shards share out the cases of one script, and each has the set-up", async () => {
  const cwd = tempFolder({
    "rows.csv": "a,b\n1,1\n2,2\n3,3",
    "a.mrl": `'@setup _up.mrl\n${EQUAL}`,
    "_up.mrl": "ENR.",
  });
  const shards = await Promise.all([1, 2].map((n) => runEntries(cwd, { shard: `${n}/2`, db: `${n}.db` })));
  expect(shards.map(({ statuses }) => Object.keys(statuses).sort())).toEqual([
    ["_up.mrl [set-up]", "a.mrl [1]", "a.mrl [3]"],
    ["_up.mrl [set-up]", "a.mrl [2]"],
  ]);
  expect(await mrl(cwd, ["merge", "1.db", "2.db", "--no-html"])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("5 passed"),
  });
});

test("a worker compiles a script once for all its cases, as MRL_DEBUG shows", async () => {
  const cwd = tempFolder({ "rows.csv": "a,b\n1,1\n2,2\n3,3", "a.mrl": EQUAL });
  const env = { MRL_DEBUG: "worker,scheduler" };
  const { stderr } = await mrl(cwd, ["run", ".", "--workers", "1", "--no-html"], { env });
  expect(stderr.match(/mrl:worker .* compiled a.mrl/g)).toHaveLength(1);
  expect(stderr).toMatch(/mrl:scheduler .* a.mrl \[3\], attempt 1: "passed"/);
});

test("mrl exec runs every case, and fails if one does", async () => {
  const cwd = tempFolder({
    "rows.csv": "a,b\n1,2\n3,3",
    "a.mrl": "'@cases rows.csv\nPRT.$$A\nTST.Equal|$$A|$$B",
  });
  const { code, stdout, stderr } = await mrl(cwd, ["exec", "a.mrl"]);
  expect([code, stdout]).toEqual([1, "1\n3\n"]);
  expect(stderr).toMatch(/^failed {2}a.mrl \[1\]\n.*passed {2}a.mrl \[3\]\n1 passed, 1 failed\n$/s);
});

test("a dangling link is named, and fails the run if it looks like a folder", async () => {
  needsUnix("symbolic links");
  const cwd = tempFolder({ "suite/a.mrl": "ENR." });
  for (const name of ["shared", "notes.txt"])
    fs.symlinkSync(path.join(cwd, "gone"), path.join(cwd, "suite", name), "junction");
  for (const selection of ["suite", "suite/*", "suite/**/*.mrl"]) {
    const { code, stdout, stderr } = await mrl(cwd, ["check", selection]);
    expect([code, stdout]).toEqual([1, expect.stringMatching(/^suite\/shared: error: .*2 scripts checked/s)]);
    expect(stderr).toContain("The link suite/shared leads nowhere");
  }
});
