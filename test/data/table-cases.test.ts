import { expect, test } from "vitest";
import { mrl } from "../support/cli.js";
import { tempFolder } from "../support/folder.js";

const TABLE = "item;price\ntea;3\nmilk;2\nTotal;5\n";
const suite = (options) =>
  tempFolder({ "a.csv": TABLE, "a.mrl": `'@cases a.csv${options}\nTST.True|$$PRICE>0` });

test.each(["run", "exec", "check"])("mrl %s tells of a doubt about the table of cases", async (command) => {
  const { code, stdout, stderr } = await mrl(suite(""), [command, "a.mrl"]);
  expect([code, stdout + stderr]).toEqual([0, expect.stringContaining('a row labelled "Total" on line 4')]);
});

test("'@cases takes the options of FOR.Rows", async () => {
  const { code, stdout } = await mrl(suite("|Footer=1"), ["run", "a.mrl", "--no-html"]);
  expect([code, stdout]).toEqual([0, expect.stringContaining("2 passed")]);
  expect(stdout).not.toContain("warning");
});
