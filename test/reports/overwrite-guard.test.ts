import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { runSuite } from "../../src/library/index.js";
import { mrl } from "../support/cli.js";
import { readText, tempFolder } from "../support/folder.js";
import { needsUnix } from "../support/platform.js";

const SUITE = {
  "a.mrl": "'@cases rows.csv\n#INC:shared.inc\nFIL.Write|ran|yes",
  "shared.inc": "PRT.shared",
  "rows.csv": "name,size\nfirst,1\n",
  "other/b.mrl": "",
};

function expectUntouched(cwd) {
  for (const [name, text] of Object.entries(SUITE)) expect(readText(cwd, name)).toBe(text);
  expect(fs.existsSync(path.join(cwd, "ran"))).toBe(false);
}

test.each(Object.keys(SUITE))("the library refuses a report over %s before the run", async (file) => {
  const cwd = tempFolder(SUITE);
  await expect(runSuite({ cwd, paths: ["a.mrl"], reports: { json: file } })).rejects.toThrow(
    new RegExp(`json report would overwrite .*${file}`),
  );
  expectUntouched(cwd);
});

test.each([
  [["--json", "a.mrl"], {}, "what seems to be a script, a.mrl"],
  [[], { json: "a.mrl" }, "what seems to be a script, a.mrl"],
  [[], { csv: "rows.csv" }, "rows.csv, one of the files to work on"],
  [["--json", "mrl.config.json"], {}, "the configuration"],
  [["--json", "-"], {}, "writes a file, and not to -"],
])("mrl run with %j and the config %j is refused before the run", async (flags, config, message) => {
  const cwd = tempFolder({ ...SUITE, "mrl.config.json": JSON.stringify(config) });
  const { code, stderr } = await mrl(cwd, ["run", "a.mrl", ...flags]);
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
  expectUntouched(cwd);
});

test("a link does not hide a script", async () => {
  needsUnix("symbolic links");
  const cwd = tempFolder(SUITE);
  fs.symlinkSync("other/b.mrl", path.join(cwd, "out.json"));
  await expect(runSuite({ cwd, paths: ["a.mrl"], reports: { json: "out.json" } })).rejects.toThrow(
    "a script",
  );
});

test("a report's forgotten name is noticed", async () => {
  const cwd = tempFolder({ "1.txt": "PRT.1", "2.txt": "PRT.2" });
  const { code, stderr } = await mrl(cwd, ["run", "--json", "1.txt", "2.txt"]);
  expect([code, stderr]).toEqual([2, expect.stringContaining("one of the files named, 1.txt")]);
});

test("mrl report spares the stored run's inputs, warns of another file, and not of its own report", async () => {
  const cwd = tempFolder({ ...SUITE, "notes.csv": "mine" });
  await runSuite({ cwd, paths: ["a.mrl"] });
  const reportTo = async (file) => (await mrl(cwd, ["report", "--no-html", "--csv", file])).stderr;
  expect(await reportTo("rows.csv")).toContain("would overwrite rows.csv");
  expect(await reportTo("notes.csv")).toContain("warning: the csv report overwrites notes.csv");
  expect(await reportTo("notes.csv")).toBe("");
});
