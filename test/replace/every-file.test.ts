import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { replaceInFiles, undoReplace } from "../../src/library/replace.js";
import { mrl } from "../support/cli.js";
import { readText, tempFolder, writeFiles } from "../support/folder.js";
import { requireTools } from "../support/tools.js";
import { readTree } from "../support/tree.js";

const replace = (cwd, find, replacement, options) =>
  replaceInFiles({ cwd, find, replacement, paths: ["."], ...options });
const pathsOf = (files) => files.map((file) => file.path);

test("guessed encodings are counted, and a file in doubt fails with the remedy", async () => {
  const ini = (folder) => iconv.encode(`title=表示ソフト\npath=${folder}\n`, "cp932");
  const cwd = tempFolder({
    "a.ini": ini("C:\\in"),
    short: iconv.encode("能\n", "cp932"),
    west: Buffer.from("caf\xe9", "latin1"),
  });
  const before = readTree(cwd);
  const { code, stdout } = await mrl(cwd, ["replace", "\\", "/", ".", "--no-html"]);
  expect(readTree(cwd)).toEqual({ ...before, "a.ini": ini("C:/in").toString("latin1") });
  expect(stdout).toContain("Read 2 files in a guessed encoding: 1 as shift_jis, 1 as windows-1252");
  expect([code, stdout]).toEqual([1, expect.stringContaining("(say which with --encoding)\n  short\n")]);
});

test("a search text that cannot occur in the guess gets a hint, and --encoding leaves UTF-8 as UTF-8", async () => {
  const cwd = tempFolder({ legacy: iconv.encode("ответ: да, конечно\n", "cp1251"), modern: "é old" });
  expect((await replace(cwd, "да", "нет")).warnings).toEqual([
    expect.stringMatching(/cannot occur in windows-1252.* legacy; .*--encoding/),
  ]);
  await replace(cwd, "да", "old", { encoding: "windows-1251" });
  await replace(cwd, "old", "нет", { encoding: "windows-1251" });
  expect(iconv.decode(fs.readFileSync(path.join(cwd, "legacy")), "cp1251")).toBe("ответ: нет, конечно\n");
  expect(readText(cwd, "modern")).toBe("é нет");
});

test("a binary format is known without a NUL byte, and text that starts alike is not taken for one", async () => {
  const binary = {
    "a.pdf": "%PDF-1.4\nold",
    "b.a": "!<arch>\nold",
    "c.pgm": "P5 3 1 255\nold",
    large: `%PDF-1.7\n${"old ".repeat(70_000)}`,
  };
  const text = { bmw: "BMW old", gif: "GIF89a is old", mz: "MZ old", tex: "%PDF is old" };
  const { changed, skipped } = await replace(tempFolder({ ...binary, ...text }), "old", "new");
  expect([pathsOf(changed), pathsOf(skipped)]).toEqual([Object.keys(text), Object.keys(binary)]);
});

test.each(["NFC", "NFD"])("a name in %s matches a glob in either form", async (form) => {
  const name = "docs/Büro (alt)/a.txt".normalize(form);
  const cwd = tempFolder({ [name]: "old" });
  const wouldChange = async (options) =>
    pathsOf((await replace(cwd, "old", "new", { check: true, ...options })).changed);
  for (const typed of ["NFC", "NFD"]) {
    for (const glob of ["Büro*", "B?ro*", "docs/Büro (alt)", "docs/Büro (alt)/*.txt", "**/Büro*/**"]) {
      expect(await wouldChange({ exclude: [glob.normalize(typed)] }), glob).toEqual([]);
    }
    expect(await wouldChange({ paths: ["docs/Büro*/*".normalize(typed)] })).toEqual([name]);
  }
});

test("line ends are the file's own, unless the search is exact", async () => {
  const cwd = tempFolder({ crlf: "[db]\r\nhost=old\r\n", lf: "[db]\nhost=old\n" });
  const texts = ["[db]\nhost=old", "[db]\nhost=new"];
  expect(pathsOf((await replace(cwd, ...texts, { exact: true, check: true })).changed)).toEqual(["lf"]);
  await replace(cwd, ...texts);
  expect(readTree(cwd)).toEqual({ crlf: "[db]\r\nhost=new\r\n", lf: "[db]\nhost=new\n" });
});

test.each([
  ["(a)", "\\1\\n", [/^\\1 .* write \$1$/, /^\\n .* \$'a\\nb' in bash/]],
  ["\\büber\\b", "x", [/ in a\.txt; add --unicode$/]],
  ["\\s+$", "", [/ in a\.txt; write \[ \\t\] /]],
  ["[ \\t]+$", "", []],
])("--regex %s with %j warns with what to write", async (find, replacement, expected) => {
  const { warnings } = await replace(tempFolder({ "a.txt": "a über \n\n" }), find, replacement, {
    regex: true,
    check: true,
  });
  expect(warnings).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
});

test("several threads change each file once, whatever its size or its number of names", async () => {
  const small = Object.fromEntries(
    Array.from({ length: 700 }, (_, n) => [`d${n % 7}/${n}`, n % 3 ? "x" : "-"]),
  );
  const cwd = tempFolder({ ...small, huge: Buffer.alloc(33 * 2 ** 20, `${"-".repeat(99_999)}x`) });
  for (let n = 1; n < 200; n += 21) fs.linkSync(path.join(cwd, `d1/${n}`), path.join(cwd, `d5/link${n}`));
  const before = readTree(cwd);
  const differing = (expected) =>
    Object.entries(readTree(cwd))
      .filter(([name, text]) => text !== expected(before[name]))
      .map(([name]) => name);
  const { changed, ok } = await replace(cwd, "x", "xx", { workers: 3 });
  expect([ok, changed.length, differing((text) => text.replaceAll("x", "xx"))]).toEqual([true, 467, []]);
  expect([(await undoReplace({ cwd, workers: 3 })).ok, differing((text) => text)]).toEqual([true, []]);
});

describe("--pairs", () => {
  test("swaps names in one pass and one undo, and leaves its own table alone", async () => {
    const files = {
      "renames.csv": 'left,right\nright,left\nleftmost,"first, of all"\n',
      "a.txt": "left right leftmost",
    };
    const cwd = tempFolder(files);
    const check = () => mrl(cwd, ["replace", "--pairs", "renames.csv", ".", "--check"]);
    expect(await check()).toMatchObject({ code: 1, stdout: "a.txt: 3 matches\n" });
    expect([readTree(cwd), fs.existsSync(path.join(cwd, ".mrl"))]).toEqual([files, false]);
    expect((await mrl(cwd, ["replace", "--pairs", "renames.csv", ".", "--no-html"])).code).toBe(0);
    expect(readTree(cwd)).toEqual({ ...files, "a.txt": "right left first, of all" });
    await undoReplace({ cwd });
    expect(readTree(cwd)).toEqual(files);
    fs.writeFileSync(path.join(cwd, "a.txt"), "neither");
    expect((await check()).code).toBe(0);
  });

  test.each([
    ["a,b\nc,d\na,e\n", {}, "p.csv:3: line 1 gives the same text another replacement"],
    ["a,b\nA,c\n", { ignoreCase: true }, "p.csv:2: line 1 gives"],
    ["a,b\n,c\n", {}, "p.csv:2: the text to find is empty"],
    ["a,b,c\n", {}, "p.csv:1: a pair is the text to find and its replacement, but this row has 3 fields"],
    ["a,b\nc\n", {}, "p.csv:2: the record has 1 field"],
    ["From,To\na,b\n", {}, "p.csv:1: this row looks like headings; add --header"],
    ["", {}, "p.csv: it has no pairs"],
    ["&auml;,ä\n&ouml;,ö\n", {}, "more than one way; add --delimiter semicolon or --delimiter comma"],
    ["&auml;,ä\n&ouml;,ö,x\n", {}, "more than one way"],
    ["Renames,\nAlt,Neu\na,b\n", {}, "p.csv:1: this row looks like a title"],
    ["Renames,\nbisher,künftig\na,b\n", { header: true }, "p.csv:1: this row looks like a title"],
    ["Renames, April 2031\nbisher,künftig\na,b\n", { header: true }, "p.csv:1: this row looks like a title"],
    ["Renames,2031\nold,new\na,b\n", { header: true }, "p.csv:1: this row looks like a title"],
    ["a,b\n", { regex: true }, "does not go with --regex"],
  ])("%j with %j is refused", async (table, options, message) => {
    const cwd = tempFolder({ "p.csv": table });
    await expect(replaceInFiles({ cwd, pairs: "p.csv", paths: ["."], ...options })).rejects.toThrow(message);
  });

  test.each([
    ["&auml;,ä\n&ouml;,ö\n", { delimiter: "comma" }],
    ["sep=,\n&auml;,ä\n", {}],
    ["&auml;,ä\nx,y\n", {}],
    ['"&auml;",ä\n', {}],
  ])("%j with %j can be read in one way only", async (table, options) => {
    const cwd = tempFolder({ "p.csv": table, "a.txt": "K&auml;se" });
    await replaceInFiles({ cwd, pairs: "p.csv", paths: ["a.txt"], ...options });
    expect(readText(cwd, "a.txt")).toBe("Käse");
  });

  test("a space after the comma counts, and gets a warning", async () => {
    const cwd = tempFolder({ "p.csv": "a, b\n", "a.txt": "a" });
    const { warnings } = await replaceInFiles({ cwd, pairs: "p.csv", paths: ["a.txt"] });
    expect([readText(cwd, "a.txt"), warnings]).toEqual([" b", [expect.stringContaining('as in " b"')]]);
  });

  test.each([
    [{ header: true }, "from ü"],
    [{ noHeader: true }, "to ü"],
  ])("a spreadsheet's table with %j", async (options, after) => {
    const cwd = tempFolder({ "p.csv": "\ufefffrom;to\r\nä;ü\r\n", "a.txt": "from ä" });
    await replaceInFiles({ cwd, pairs: "p.csv", paths: ["a.txt"], ...options });
    expect(readText(cwd, "a.txt")).toBe(after);
  });
});

describe("with git", () => {
  requireTools("git");
  const git = (cwd, args, input) =>
    execFileSync("git", ["-c", "user.name=test", "-c", "user.email=test@example.com", ...args], {
      cwd,
      input,
      stdio: "pipe",
    });

  test("a worktree follows its repository's info/exclude", async () => {
    const top = tempFolder();
    git(top, ["init", "-q", "main"]);
    git(top, ["-C", "main", "commit", "--allow-empty", "-m", "first"]);
    git(top, ["-C", "main", "worktree", "add", "../other"]);
    writeFiles(top, { "main/.git/info/exclude": "secret\n", "other/secret": "old", "other/a.txt": "old" });
    expect(pathsOf((await replace(path.join(top, "other"), "old", "new")).changed)).toEqual(["a.txt"]);
  });

  test("a file outside the current folder does not spoil the patch", async () => {
    const top = tempFolder({ "here/a.txt": "old\n", "b.txt": "old\n" });
    const cwd = path.join(top, "here");
    const { stdout, stderr } = await mrl(cwd, ["replace", "old", "new", "../b.txt", ".", "--dry-run"]);
    expect([stdout, stderr]).toEqual([
      expect.stringContaining("# -old\n# +new\n"),
      expect.stringContaining("the diff of ../b.txt is a comment"),
    ]);
    git(cwd, ["apply"], stdout);
    expect(readTree(top)).toEqual({ "here/a.txt": "new\n", "b.txt": "old\n" });
  });
});
