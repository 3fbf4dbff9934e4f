import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { beforeAll, expect, test } from "vitest";
import { stage } from "../../scripts/wine/stage.mjs";
import { PROJECT } from "../support/cli.js";
import { readText, tempFolder } from "../support/folder.js";
import { requireTools } from "../support/tools.js";

// Ahead of the tests, as a first staging may take longer than a test is given.
if (requireTools("wine", "Xvfb")) beforeAll(() => stage());

function mrlWine(cwd, ...args) {
  const env = { ...process.env, DISPLAY: "", NO_COLOR: "1" };
  return spawnSync("npm", ["run", "--prefix", PROJECT, "-s", "mrl:wine", "--", ...args], {
    cwd,
    env,
    encoding: "utf8",
    timeout: 100_000,
  });
}

test("mrl:wine passes on the folder, arguments, both outputs and the exit code", () => {
  const folder = tempFolder({ "größe.mrl": "VAF.$$SYS=?ws\nPRT.$$SYS $$NAME\nGPC.0,0\nTST.Fail|on purpose" });
  expect(mrlWine(folder, "exec", "größe.mrl", "--var", 'NAME=東京 "a b"')).toMatchObject({
    status: 1,
    stdout: 'C:\\windows\\system32 東京 "a b"\n',
    stderr: expect.stringMatching(/größe\.mrl:4.*on purpose/),
  });
});

test("the examples that need no desktop pass under Wine", () => {
  const folder = tempFolder();
  fs.cpSync(path.join(PROJECT, "examples/suite"), folder, { recursive: true });
  const scripts = fs
    .readdirSync(folder, { recursive: true })
    .filter((name) => /(^|\/)[^_/][^/]*\.(mrl|rem)$/.test(name));
  const { status, stdout, stderr } = mrlWine(folder, "run", ".", "--json", "run.json");
  expect(status, stdout + stderr).toBe(0);
  expect(JSON.parse(readText(folder, "run.json")).run.counts.passed).toBe(scripts.length);
});
