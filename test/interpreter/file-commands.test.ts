import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { withFileLock } from "../../src/files/writing/file-lock.js";
import { MRL, mrl } from "../support/cli.js";
import { readText, tempFolder } from "../support/folder.js";
import { needsUnix } from "../support/platform.js";
import { runSource } from "../support/script.js";
import { expectNoLostUpdate } from "../support/shared-file.js";
import { readTree, restrictedMrl } from "../support/tree.js";

const bytes = (latin1) => Buffer.from(latin1, "latin1");

test.each([
  ["", "x x x.x_x"],
  ["|0|1", "x A x.x_x"],
  ["|0|2", "x x a.a_a"],
  ["|0|4", "x A a.a_a"],
  ["|0|8", "x x x.a_a"],
  ["|3|5", "a A x.a_a"],
  ["|-3", "a A a.x_x"],
  ["|-99|4", "x A a.a_a"],
  ["|99", "a A a.a_a"],
  ["||1", "x A x.x_x"],
])("FIL.Rif|a.txt|a|x%s", async (rest, after) => {
  const { cwd, status } = await runSource(`FIL.Rif|a.txt|a|x${rest}`, {
    files: { "a.txt": "\ufeffa A a.a_a" },
  });
  expect([status, readText(cwd, "a.txt")]).toEqual(["passed", `\ufeff${after}`]);
});

test("FIL.Rif gives 0, 1 or 2", () => {
  needsUnix("file modes");
  const paths = ["fine", "missing", "C:\\missing", ".", "unreadable", "read-only"];
  const source = paths.map((name) => `FIL.Rif|${name}|old|new|0|0|$$RES\nPRT.$$RES`).join("\n");
  const cwd = tempFolder({ "main.mrl": source, fine: "old", unreadable: "old", "read-only": "old" });
  fs.chmodSync(path.join(cwd, "unreadable"), 0);
  fs.chmodSync(path.join(cwd, "read-only"), 0o444);
  expect(restrictedMrl(cwd, ["exec", "main.mrl"])).toMatchObject({ code: 0, stdout: "0\n1\n1\n1\n1\n2\n" });
  expect([readText(cwd, "fine"), readText(cwd, "read-only")]).toEqual(["new", "old"]);
});

test.each([
  ["FIL.Rif|missing|a|b", /cannot read .*missing: no such file/],
  ["FIL.Rif|latin|caf|→", /cannot write .*latin: .* cannot hold the character "→"/],
  ["FIL.Rif|latin||b|0|0|$$RES", /the search text is empty/],
  ["FIL.Rif|latin|a|b|0|16", /flags must be a sum of 1, 2, 4 and 8, not 16/],
  ["FIL.Read|sub|$$TXT", /cannot read .*sub: it is a folder/],
  ["FIL.Write|no/a|x", /cannot write .*a: its folder does not exist/],
  ["FIL.Append|latin|→", /cannot append to .*latin: .* cannot hold/],
  ["FIL.Delete|sub", /it is a folder/],
  ["FIL.Delete|*.txt", /one file, not a pattern/],
  ["FIL.MakeDir|latin", /cannot make the folder .*latin: file already exists/],
  ["COP.missing|latin", /cannot copy .*missing to .*latin: no such file/],
  ["TXT.Save", /came from no file/],
  ["TXT.Load|latin\nTXT.Set|→\nTXT.Save", /cannot write .*latin: .* cannot hold/],
])("%j is an error that changes nothing", async (source, message) => {
  const { cwd, status, failure } = await runSource(source, {
    files: { latin: bytes("caf\xe9"), "sub/a": "" },
  });
  expect([status, failure.message]).toEqual(["error", expect.stringMatching(message)]);
  expect(readTree(cwd)).toEqual({ latin: "caf\xe9", "sub/a": "", "main.mrl": expect.any(String) });
});

test.each([
  ["FIL.Append|a|é", "\xff\xfex\0", "\xff\xfex\0\xe9\0"],
  ["FIL.Append|a|é", "\xfc", "\xfc\xe9"],
  ["FIL.Write|a|é$nul$", "\xfc", "\xc3\xa9\0"],
  ["TXT.Load|a\nTXT.Set|é$crlf$\nTXT.Save", "\xfe\xff\0x\0\n", "\xfe\xff\0\xe9\0\n"],
  ["TXT.Load|a\nTXT.Save", "\xef\xbb\xbfx\xff\r\n", "\xef\xbb\xbfx\xff\r\n"],
  ["FIL.MakeDir|sub\nCOP.a|sub\nFIL.Delete|a\nFIL.Delete|a\nCOP.sub\\a|a\nCOP.a|a", "\0\xff\r", "\0\xff\r"],
])("%j writes the right bytes", async (source, before, after) => {
  const { cwd, status } = await runSource(source, { files: { a: bytes(before) } });
  expect([status, readTree(cwd).a]).toEqual(["passed", after]);
});

test.each([
  ["data [1]\\*.csv", "2 data [1]/B.csv,data [1]/a.csv"],
  ["data [1]", "2 data [1]/B.csv,data [1]/a.csv"],
  ["**/c.*", "1 data [1]/deep/c.csv"],
  ["none/*", "0 "],
  ["?path/*.mrl", "1 CWD/main.mrl"],
])("FIL.List|%s", async (glob, printed) => {
  const files = { "data [1]/a.csv": "", "data [1]/B.csv": "", "data [1]/deep/c.csv": "" };
  const { cwd, output } = await runSource(`FIL.List|${glob}|1\nARR.Join|1|,|$$TXT\nPRT.$tos$ $$TXT`, {
    files,
  });
  expect(output).toEqual([printed.replace("CWD", cwd)]);
});

test("scripts that write one file lose no update", () => expectNoLostUpdate(mrl, 60));

test("a script that waits for a file's lock keeps to its time limit", async () => {
  const cwd = tempFolder({ "main.mrl": "FIL.Write|held|x" });
  const { stderr } = await withFileLock(path.join(cwd, "held"), setTimeout, () =>
    spawnSync(process.execPath, [MRL, "exec", "main.mrl", "--timeout", "0.2"], {
      cwd,
      encoding: "utf8",
      timeout: 60_000,
    }),
  );
  expect(stderr).toContain("the time limit of 0.2 s ran out");
  expect(fs.readdirSync(cwd)).toEqual(["main.mrl"]);
});
