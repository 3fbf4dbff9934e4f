import { execFile } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { MRL, PROJECT } from "../support/cli.js";
import { readText, tempFolder } from "../support/folder.js";
import { requireTools } from "../support/tools.js";

requireTools("nvim", "sh");

test("Neovim, set up as the docs say, shows, fixes, finds, renames and indents", async () => {
  const home = tempFolder({
    "init.lua": /```lua\n(.*?)```/s.exec(readText(PROJECT, "docs/editors.md"))[1],
    "bin/mrl": `#!/bin/sh\nexec "${process.execPath}" "${MRL}" "$@"\n`,
  });
  fs.chmodSync(path.join(home, "bin/mrl"), 0o755);
  const cwd = tempFolder({
    "main.mrl":
      "#INC:_lib.mrl\r\n$$TOTAL=0\r\nFOR.$$I|1|3\r\nPRT.Größe 😀 $$TOTLA\r\nSUB.Call|Show|$$I\r\nNEX.\r\n",
    "closed.mrl": "$$TOTAL=1\n#INC:_lib.mrl\nSUB.Call|Show|2\n",
    "_lib.mrl": "SUB.Define|Show|$$N\n  PRT.$$N of $$TOTAL\nSUB.End\n",
  });
  const env = { HOME: home, PATH: `${path.join(home, "bin")}${path.delimiter}${process.env.PATH}` };
  const session = `lua dofile(${JSON.stringify(path.join(import.meta.dirname, "neovim.lua"))})`;
  const args = ["--headless", "-n", "-i", "NONE", "-u", path.join(home, "init.lua"), "-c", session];
  await promisify(execFile)("nvim", args, { cwd, env, timeout: 100_000 });

  expect(JSON.parse(readText(cwd, "seen.json"))).toEqual({
    marked: ["$$TOTLA"],
    hover: "### FOR.",
    signature: "SUB.Call|Show|$$N",
    completion: ["Show"],
    outline: ["[File] _lib.mrl"],
    references: 3,
    definition: "_lib.mrl:1",
    markedForInclude: ["#INC:_lib.mrl"],
  });
  expect(["main.mrl", "closed.mrl", "_lib.mrl"].map((name) => readText(cwd, name))).toEqual([
    "#INC:_lib.mrl\r\n$$SUM=0\r\nFOR.$$I|1|3\r\n  PRT.Größe 😀 $$SUM\r\n  SUB.Call|Show|$$I\r\nNEX.\r\n",
    "$$SUM=1\n#INC:_lib.mrl\nSUB.Call|Show|2\n",
    "SUB.Define|Show|$$N\n  PRT.$$N of $$SUM\nSUB.End\n",
  ]);
});
