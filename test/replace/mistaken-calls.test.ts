import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { forgottenReplacementWarnings } from "../../src/cli/replace/forgotten-replacement.js";
import { replaceInFiles, undoReplace } from "../../src/library/index.js";
import { mrl } from "../support/cli.js";
import { readText, tempFolder } from "../support/folder.js";
import { readTree } from "../support/tree.js";

const FORMATS = ["json", "junit", "markdown", "csv"];
const TREE = { "src/a.txt": "old", "src/settings": '{"host":"old"}' };
const replace = (cwd, options) =>
  replaceInFiles({ cwd, find: "old", replacement: "new", paths: ["src"], ...options });

test.each(FORMATS)("a %s report may not overwrite a file of the replace or the undo", async (format) => {
  const cwd = tempFolder(TREE);
  const reports = { [format]: "src/settings" };
  const refusal = `the ${format} report would overwrite src/settings`;
  await expect(replace(cwd, { reports })).rejects.toThrow(refusal);
  expect(readTree(cwd)).toEqual(TREE);

  await replace(cwd);
  await expect(undoReplace({ cwd, reports })).rejects.toThrow(refusal);
  expect(readTree(cwd)).toEqual({ "src/a.txt": "new", "src/settings": '{"host":"new"}' });
});

test("the command refuses it with 2, also under another name of the file", async () => {
  const cwd = tempFolder(TREE);
  fs.linkSync(path.join(cwd, "src/settings"), path.join(cwd, "out.json"));
  const { code, stderr } = await mrl(cwd, ["replace", "old", "new", "--json", "out.json", "src"]);
  expect([code, stderr]).toEqual([2, expect.stringContaining("would overwrite out.json")]);
  expect(readTree(cwd)).toMatchObject(TREE);
});

test("a report may not overwrite the table of pairs", async () => {
  const cwd = tempFolder({ ...TREE, "p.csv": "old,new\n" });
  const call = replaceInFiles({
    cwd,
    pairs: "p.csv",
    noHeader: true,
    paths: ["src"],
    reports: { csv: "p.csv" },
  });
  await expect(call).rejects.toThrow("would overwrite p.csv");
});

test("a call can be repeated and undone with its reports in the tree", async () => {
  const cwd = tempFolder({ "src/a.txt": "a.txt", "src/json": "" });
  const reports = Object.fromEntries(FORMATS.map((format) => [format, `src/${format}`]));
  const clean = { ok: true, changed: [{ path: "src/a.txt" }], warnings: [] };
  const call = { find: "a.txt", replacement: "a.txt!", reports };
  expect(await replace(cwd, call)).toMatchObject(clean);
  expect(await replace(cwd, call)).toMatchObject(clean);
  expect(await undoReplace({ cwd, reports })).toMatchObject(clean);
  expect(readText(cwd, "src/a.txt")).toBe("a.txt!");
});

test("a report over a file outside the search gets a warning", async () => {
  const cwd = tempFolder({ ...TREE, "notes.md": "## Notes\n" });
  const { warnings } = await replace(cwd, { reports: { markdown: "notes.md" } });
  expect(warnings).toEqual(["the markdown report overwrites notes.md, which was not one of mrl's reports"]);
});

test("a forgotten replacement gets a warning", async () => {
  const cwd = tempFolder({ "c/1.txt": "foo", "c/2.txt": "foo" });
  const { code, stderr } = await mrl(cwd, ["replace", "--no-html", "foo", "c/1.txt", "c/2.txt"]);
  expect([code, stderr]).toEqual([0, expect.stringContaining('warning: the replacement is "c/1.txt"')]);
});

test.each([
  ["c/1.txt", ["c/2.txt"], 1],
  ["c/0.md", ["c/1.txt", "c/2.txt", "c/sub"], 1],
  ["c/0.md", ["c/1.txt"], 0],
  ["c/1.txt", ["c/1.txt", "c/2.txt"], 0],
  ["c/1.txt", ["c/sub/3.txt"], 0],
  ["c/1.txt", ["c/*.txt"], 0],
  ["c/9.txt", ["c/2.txt"], 0],
])("the replacement %s before %j gets %i warnings", (replacement, paths, count) => {
  const cwd = tempFolder({ "c/0.md": "", "c/1.txt": "", "c/2.txt": "", "c/sub/3.txt": "" });
  const inFolder = (name) => path.join(cwd, name);
  expect(forgottenReplacementWarnings(inFolder(replacement), paths.map(inFolder))).toHaveLength(count);
});
