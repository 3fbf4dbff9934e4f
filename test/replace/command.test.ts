import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import Sqlite from "better-sqlite3";
import { describe, expect, test } from "vitest";
import { mrl } from "../support/cli.js";
import { readText, tempFolder } from "../support/folder.js";
import { needsUnix } from "../support/platform.js";
import { requireTools } from "../support/tools.js";
import { readTree } from "../support/tree.js";

test("a run changes the files, sums up, and is stored", async () => {
  const cwd = tempFolder({ "a.txt": "old Old old", "b.txt": "none", "sub/.rc": "old", "c.bin": "old\0x" });
  fs.utimesSync(path.join(cwd, "b.txt"), 1000, 1000);
  const { code, stdout } = await mrl(cwd, ["replace", "old", "new", ".", "--json", ".mrl/out.json"]);

  expect(code).toBe(0);
  expect(readTree(cwd)).toEqual({
    "a.txt": "new Old new",
    "b.txt": "none",
    "sub/.rc": "new",
    "c.bin": "old\0x",
  });
  expect(fs.statSync(path.join(cwd, "b.txt")).mtimeMs).toBe(1_000_000);
  expect(stdout).toContain("a.txt: 2 matches\nsub/.rc: 1 match\nSkipped 1 file: binary");
  expect(stdout).toContain("Changed 2 of 4 files, 3 matches");
  expect(JSON.parse(readText(cwd, ".mrl/out.json")).run).toMatchObject({
    kind: "replace",
    state: "finished",
  });
  const db = new Sqlite(path.join(cwd, ".mrl/results.db"));
  expect(
    db.prepare("SELECT path, status, reason, matches FROM file_changes ORDER BY path").raw().all(),
  ).toEqual([
    ["a.txt", "changed", null, 2],
    ["c.bin", "skipped", "binary", 0],
    ["sub/.rc", "changed", null, 1],
  ]);
  db.close();
});

test.each([
  [["007", "1.10"], "7 007", "7 1.10"],
  [["-i", "true", "false"], "True", "false"],
  [["--", "-x", ""], "a -x b", "a  b"],
  [["a", "$& $' \\1"], "a", "$& $' \\1"],
  [["-w", "--first", "--start", "-9", "a", "b"], "a a a_ a. a a", "a a a_ b. a a"],
  [["--regex", "(\\w+)=(\\w+)", "$2=$1"], "k=v\r\n", "v=k\r\n"],
  [["--binary", "old", "new"], "\0\0\xff old", "\0\0\xff new"],
  [["--encoding", "cp1251", "да", "нет"], "\xe4\xe0 \x98", "\xed\xe5\xf2 \x98"],
])("%j", async (args, before, after) => {
  const cwd = tempFolder({ "a.txt": Buffer.from(before, "latin1") });
  expect((await mrl(cwd, ["replace", "--no-html", ...args, "a.txt"])).code).toBe(0);
  expect(readTree(cwd)).toEqual({ "a.txt": after });
});

test.each([
  [["", "x", "."], "the text to find is empty"],
  [["old", "x", ".", "missing"], "no file matches missing"],
  [["old", "x", ".git"], ".git: nothing in .git is ever changed"],
  [["--regex", "(", "x", "."], "the regular expression ( is not valid: unterminated group"],
  [["--encoding", "klingon", "old", "x", "."], '--encoding: the encoding "klingon" is not supported'],
  [["old", "x", ".", "--db", "a.txt/db"], "cannot make the folder of the database"],
])("%j is refused before anything changes", async (args, message) => {
  const files = { "a.txt": "old", ".git/config": "old" };
  const cwd = tempFolder(files);
  const { code, stderr } = await mrl(cwd, ["replace", ...args]);
  expect([code, stderr]).toEqual([2, expect.stringContaining(`mrl: ${message}`)]);
  expect(readTree(cwd)).toEqual(files);
});

test("a file that is reached by several names changes once, and its links stay", async () => {
  needsUnix("mkfifo, symbolic links");
  // The other files keep the names far enough apart to fall into different batches.
  const filler = Object.fromEntries(Array.from({ length: 300 }, (_, index) => [`m/${index}`, ""]));
  const cwd = tempFolder({ "a.txt": "x", "b.txt": "x", ...filler });
  fs.symlinkSync("a.txt", path.join(cwd, "y-symlink"));
  fs.linkSync(path.join(cwd, "b.txt"), path.join(cwd, "z-hard"));
  fs.symlinkSync("..", path.join(cwd, "m/loop"));
  fs.symlinkSync("nowhere", path.join(cwd, "broken"));
  execFileSync("mkfifo", [path.join(cwd, "pipe")]);
  const before = readTree(cwd);

  const { code, stdout } = await mrl(cwd, ["replace", "x", "xx", ".", "a.txt", "*.txt", "--workers", "1"]);
  expect([code, stdout]).toEqual([
    0,
    expect.stringContaining("Skipped 2 files: not a regular file\nChanged 2 of"),
  ]);
  expect(readTree(cwd)).toEqual({ ...before, "a.txt": "xx", "b.txt": "xx", "z-hard": "xx" });
  expect((await mrl(cwd, ["undo"])).code).toBe(0);
  expect(readTree(cwd)).toEqual(before);
  expect(fs.statSync(path.join(cwd, "b.txt")).nlink).toBe(2);
});

test("a runaway expression fails its file, and the rest goes on", async () => {
  const slow = `${"a".repeat(60)}!`;
  const cwd = tempFolder({ "a.txt": slow, "b.txt": "aa" });
  const { code, stdout } = await mrl(cwd, ["replace", "--regex", "--timeout", "1", "(a+)+$", "b", "."]);
  expect([code, stdout]).toEqual([1, expect.stringContaining("took more than 1 s (see --timeout)\n  a.txt")]);
  expect(readTree(cwd)).toEqual({ "a.txt": slow, "b.txt": "b" });
});

test("a file name cannot steer the terminal", async () => {
  const { stdout } = await mrl(tempFolder({ "a\x1b[2J\nb": "old" }), ["replace", "old", "new", "."]);
  expect(stdout).toContain("a\\x1b[2J\\nb: 1 match");
});

describe("--dry-run", () => {
  requireTools("git");

  test("writes nothing, and prints a diff that git applies", async () => {
    const files = {
      "a b.txt": "\ufeffold\r\nkeep\r\n",
      'quo"te.txt': "1\nold",
      ...Object.fromEntries(Array.from({ length: 100 }, (_, index) => [`m/${100 + index}`, "old é\n"])),
    };
    const [cwd, changed] = [tempFolder(files), tempFolder(files)];
    const before = readTree(cwd);
    const { code, stdout, stderr } = await mrl(cwd, ["replace", "old", "new\nline", ".", "--dry-run"]);
    expect([code, stderr]).toEqual([0, "Would change 102 of 102 files, 102 matches. Nothing was written.\n"]);
    expect([readTree(cwd), fs.existsSync(path.join(cwd, ".mrl"))]).toEqual([before, false]);
    expect(stdout.match(/^--- a\/m.*/gm)).toEqual(stdout.match(/^--- a\/m.*/gm).toSorted());

    execFileSync("git", ["-c", "core.autocrlf=false", "apply", "--whitespace=nowarn"], {
      cwd,
      input: stdout,
    });
    await mrl(changed, ["replace", "old", "new\nline", "."]);
    expect(readTree(cwd)).toEqual(readTree(changed));
    expect(readText(cwd, "m/100")).toBe("new\nline é\n");
  });
});
