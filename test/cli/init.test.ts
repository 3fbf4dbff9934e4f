import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { mrl } from "../support/cli.js";
import { readText, tempFolder, writeFiles } from "../support/folder.js";

test("mrl init starts a strict project that passes, and whose schema knows its settings", async () => {
  const cwd = path.join(tempFolder(), "new");
  expect((await mrl(path.dirname(cwd), ["init", "new"])).code).toBe(0);
  expect((await mrl(cwd, ["check"])).stdout).toBe("2 scripts checked: 0 errors, 0 warnings\n");
  expect(await mrl(cwd, ["run"])).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^PASSED {2}2 passed/),
  });

  const config = JSON.parse(readText(cwd, "mrl.config.json"));
  const { properties } = JSON.parse(readText(cwd, config.$schema));
  expect(Object.keys(properties)).toEqual(expect.arrayContaining(Object.keys(config)));

  writeFiles(cwd, { "suite/typo.mrl": "PRT.$$NOPE" });
  expect((await mrl(cwd, ["run"])).code).toBe(1);
});

test("mrl init overwrites nothing, and adds no samples to a suite", async () => {
  const files = { "mrl.config.json": "{}", "mrl.schema.json": "mine", "suite/a.mrl": "PRT.a" };
  const cwd = tempFolder(files);
  const { code, stdout } = await mrl(cwd, ["init"]);
  expect([code, stdout.match(/^kept/gm)?.length]).toEqual([0, 3]);
  for (const [name, content] of Object.entries(files)) expect(readText(cwd, name)).toBe(content);
  expect(fs.readdirSync(path.join(cwd, "suite"))).toEqual(["a.mrl"]);
});
