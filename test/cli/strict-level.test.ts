import { expect, test } from "vitest";
import { mrl } from "../support/cli.js";
import { tempFolder } from "../support/folder.js";

const OF_LEVEL_2 = "$$N=1\nIVV.$$N=2\nTST.Equal|$$N|1\nEIF.";

test.each([
  [["run", "a.mrl", "--strict"], {}, 0],
  [["run", "a.mrl", "--strict-level", "2"], {}, 1],
  [["exec", "a.mrl", "--strict"], { strictLevel: 2 }, 1],
  [["exec", "a.mrl"], { strict: true }, 0],
  [["exec", "a.mrl", "--strict-level", "3"], {}, 2],
])("mrl %j with the settings %j exits with %i", async (args, config, expected) => {
  const cwd = tempFolder({ "a.mrl": OF_LEVEL_2, "mrl.config.json": JSON.stringify(config) });
  const { code, stdout, stderr } = await mrl(cwd, args);
  expect(code).toBe(expected);
  expect(stdout + stderr).toContain(expected === 2 ? "--strict-level" : "nothing-checked");
  if (args[0] === "run" && code === 0) expect(stdout).toContain("which --strict-level 2 does not accept");
});

test.each([
  ["no-rounds", 0, /strict level 1\n.*Such as:\n\n {4}FOR.Files\|\*.cvs.*Write instead:.*'@allow no-rounds/s],
  ["[Bad-Block]", 0, /an error.*A block is not closed/s],
  ["no-round", 2, /no warning or error has the code "no-round"; did you mean no-rounds/],
])("mrl check --explain %s exits with %i", async (written, expected, text) => {
  const { code, stdout, stderr } = await mrl(tempFolder({}), ["check", "--explain", written]);
  expect([code, stdout + stderr]).toEqual([expected, expect.stringMatching(text)]);
});
