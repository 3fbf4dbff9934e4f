import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { replaceInFiles, undoReplace } from "../../src/library/index.js";
import { mrl } from "../support/cli.js";
import { readText, tempFolder } from "../support/folder.js";
import { needsLinux, needsUnix } from "../support/platform.js";
import { requireTools } from "../support/tools.js";
import { readTree } from "../support/tree.js";

const rename = (cwd, find, replacement, options) =>
  replaceInFiles({ cwd, paths: ["."], rename: true, find, replacement, ...options });

const SHOP = {
  "main.js": "import './cart/Cart.js'\n",
  "cart/Cart.js": "export const CART = 1\n",
  "cart/my cart.png": "\x89PNG\0cart",
  "cart/other.txt": "nothing\n",
};
const RENAMED_SHOP = {
  "main.js": "import './basket/Basket.js'\n",
  "basket/Basket.js": "export const BASKET = 1\n",
  "basket/my basket.png": Buffer.from(SHOP["cart/my cart.png"]).toString("latin1"),
  "basket/other.txt": "nothing\n",
};
const CALL = ["replace", "--rename", "--preserve-case", "cart", "basket", "."];

test("contents, files and folders change as one run, and one undo takes all back", async () => {
  const cwd = tempFolder(SHOP);
  fs.mkdirSync(path.join(cwd, "empty-cart"));
  const before = readTree(cwd);
  const { code, stdout } = await mrl(cwd, [...CALL, "--json", ".mrl/out.json"]);
  expect([code, readTree(cwd)]).toEqual([0, RENAMED_SHOP]);
  expect(stdout).toContain("cart -> basket\ncart/Cart.js -> Basket.js\n");
  expect(stdout).toContain("Changed 2 of 4 files, 3 matches, and 4 names");
  const { run, files } = JSON.parse(readText(cwd, ".mrl/out.json"));
  expect(run.fileCounts).toMatchObject({ changed: 2, renamed: 4 });
  expect(files).toContainEqual({
    path: "empty-cart",
    status: "renamed",
    newName: "empty-basket",
    matches: 0,
    reason: null,
  });
  expect((await mrl(cwd, ["undo"])).stdout).toContain("Restored 2 files and 4 names of run 1");
  expect([readTree(cwd), fs.existsSync(path.join(cwd, "empty-cart"))]).toEqual([before, true]);
  expect((await mrl(cwd, ["undo"])).stderr).toContain("nothing to undo");
});

test("in JUnit, a file's content and its name are cases of different names", async () => {
  const cwd = tempFolder({ "old.txt": "old" });
  await rename(cwd, "old", "new", { reports: { junit: "out.xml" } });
  const cases = readText(cwd, "out.xml").matchAll(/<testcase [^>]*? name="(.*?)"/g);
  expect(Array.from(cases, ([, name]) => name)).toEqual(["old.txt", "old.txt [renamed]"]);
});

describe("a dry run", () => {
  requireTools("git");
  test("lists the names, and prints a diff with which git does the same", async () => {
    const cwd = tempFolder(SHOP);
    const before = readTree(cwd);
    const { stdout, stderr } = await mrl(cwd, [...CALL, "--dry-run"]);
    expect([readTree(cwd), stderr]).toEqual([before, expect.stringContaining("cart -> basket\n")]);
    execFileSync("git", ["apply", "-"], { cwd, input: stdout });
    expect(readTree(cwd)).toEqual(RENAMED_SHOP);
  });

  test("with --check is red for a name alone", async () => {
    const { code, stdout } = await mrl(tempFolder({ "cart.txt": "" }), [...CALL, "--check"]);
    expect([code, stdout]).toEqual([1, "cart.txt -> basket.txt\n"]);
  });
});

test("any table of names either moves each file or fails it, loses none, and is undone", async () => {
  const letter = fc.constantFrom(..."abcd");
  const file = fc.oneof(
    letter,
    fc.tuple(letter, letter).map(([folder, name]) => `${folder}_/${name}`),
  );
  let renames = 0;
  const holds = fc.asyncProperty(
    fc.uniqueArray(file, { minLength: 2, maxLength: 10 }),
    fc.dictionary(letter, letter, { minKeys: 1 }),
    async (files, table) => {
      const rows = Object.entries(table).map((pair) => `${pair}\n`);
      const root = tempFolder({
        ...Object.fromEntries(files.map((name, n) => [`t/${name}`, `${n}`])),
        "p.csv": rows.join(""),
      });
      const tree = path.join(root, "t");
      const before = readTree(tree);
      const call = { cwd: root, paths: ["t"], pairs: "p.csv", noHeader: true, rename: true };
      const preview = await replaceInFiles({ ...call, dryRun: true });
      const { failed, renamed = [] } = await replaceInFiles(call);
      expect([preview.failed, preview.renamed ?? []]).toEqual([failed, renamed]);
      const stays = new Set(failed.map((each) => each.path));
      const expectedPath = (name) =>
        name
          .split("/")
          .map((part, at, parts) =>
            stays.has(["t", ...parts.slice(0, at + 1)].join("/"))
              ? part
              : part.replace(/^./, (old) => table[old] ?? old),
          )
          .join("/");
      const after = readTree(tree);
      expect(after).toEqual(Object.fromEntries(files.map((name, n) => [expectedPath(name), `${n}`])));
      expect(Object.keys(after)).toHaveLength(files.length);
      renames += renamed.length;
      if (renamed.length > 0) expect((await undoReplace({ cwd: root })).ok).toBe(true);
      expect(readTree(tree)).toEqual(before);
    },
  );
  await fc.assert(holds, { seed: 25, numRuns: 60 });
  expect(renames).toBeGreaterThan(40);
});

test("names can go round in a circle, and along a chain", async () => {
  const cwd = tempFolder({
    "t/a": "1",
    "t/b": "2",
    "t/c": "3",
    "t/x": "4",
    "t/y": "5",
    "p.csv": "a,b\nb,c\nc,a\nx,y\ny,z\n",
  });
  const { ok, renamed } = await replaceInFiles({ cwd, paths: ["t"], pairs: "p.csv", rename: true });
  expect([ok, renamed.length, readTree(path.join(cwd, "t"))]).toEqual([
    true,
    5,
    { b: "1", c: "2", a: "3", y: "4", z: "5" },
  ]);
});

test.each([
  [{ old: "1", new: "2" }, "old", "new", "its new name is taken"],
  [{ old: "1" }, "old", "", "its new name would be empty, or only dots"],
  [{ old: "1" }, "old", "../out", "its new name would hold a / or a NUL"],
  [{ old: "1" }, "old", "n".repeat(256), "its new name would be too long"],
  [{ old: "1" }, "old", ".git", "its new name is reserved for version control or mrl"],
  [{ old: "1" }, "old", "out.json", "its new name is taken"],
  [
    { "data/x": "1" },
    "data",
    "new",
    expect.stringContaining("holds the current folder, the database or a report"),
  ],
])("%j is not renamed from %s to %j", async (files, find, replacement, reason) => {
  const cwd = tempFolder(files);
  const { failed } = await rename(cwd, find, replacement, { db: "data/r.db", reports: { json: "out.json" } });
  expect([failed, readTree(cwd)]).toEqual([[{ path: find, reason }], expect.objectContaining(files)]);
});

test("only what was selected is renamed, and a given folder keeps its name with a warning", async () => {
  const cwd = tempFolder({
    ".gitignore": "*.log\n",
    "old/old.txt": "",
    "old/old.log": "",
    "old/old.tmp": "",
    "old.md": "",
    "lib/old/old.js": "",
    "lib/old.css": "",
  });
  const { warnings } = await rename(cwd, "old", "new", {
    paths: ["old", "old.md", "lib/**/*.js"],
    exclude: ["*.tmp"],
  });
  expect(Object.keys(readTree(cwd)).sort().join(" ")).toBe(
    ".gitignore lib/new/new.js lib/old.css new.md old/new.txt old/old.log old/old.tmp",
  );
  expect(warnings).toEqual([expect.stringContaining("so old keeps its own")]);
});

test("a name that gets its replacement twice has a warning, which counts each file once", async () => {
  const cwd = tempFolder({ "a.jpg": "\0", "b.txt": "text" });
  const { warnings } = await rename(cwd, "(.*)", "old-$1", { regex: true });
  expect(warnings).toEqual([expect.stringContaining("followed a full one in a.jpg and 1 other, so")]);
});

test("a forgotten replacement has a warning also if only names change", async () => {
  const cwd = tempFolder({ "a.txt": "", "old.txt": "" });
  const { stderr } = await mrl(cwd, ["replace", "--rename", "old", "a.txt", "old.txt"]);
  expect(stderr).toContain("if you left the replacement out");
});

test("a name that is not UTF-8 fails once, and the dry run promises no rename of it", async () => {
  needsLinux("names that are not UTF-8");
  const cwd = tempFolder({});
  fs.writeFileSync(Buffer.concat([Buffer.from(path.join(cwd, "old")), Buffer.of(0xe9)]), "");
  for (const dryRun of [true, false]) {
    const { renamed, failed } = await rename(cwd, "old", "new", { dryRun });
    expect([renamed, failed]).toEqual([
      undefined,
      [{ path: "old\ufffd", reason: "its name is not valid UTF-8" }],
    ]);
  }
});

test("the current folder is named where it cannot be renamed", async () => {
  const cwd = path.join(tempFolder({ "old/a": "" }), "old");
  const { failed } = await rename(cwd, "old", "new", { paths: [".."] });
  expect(failed).toEqual([{ path: ".", reason: expect.stringContaining("holds the current folder") }]);
});

test("a link is renamed itself, and one that loses its target gets a warning", async () => {
  needsUnix("symbolic links");
  const cwd = tempFolder({ "old/a": "", b: "" });
  fs.symlinkSync("b", path.join(cwd, "old-link"));
  fs.symlinkSync("old", path.join(cwd, "current"));
  const { warnings } = await rename(cwd, "old", "new");
  expect(readTree(cwd)).toEqual({ "new/a": "", b: "", "new-link": "-> b", current: "-> old" });
  expect(warnings).toEqual([expect.stringMatching(/symbolic link .*: current$/)]);
});

test("an undo overwrites nothing that has taken an old name, and goes on once that is gone", async () => {
  const cwd = tempFolder({ "old/old.txt": "old" });
  await rename(cwd, "old", "new");
  fs.mkdirSync(path.join(cwd, "old"));
  fs.writeFileSync(path.join(cwd, "old/new.txt"), "mine");
  const before = readTree(cwd);
  const { failed } = await undoReplace({ cwd, force: true });
  expect([failed[0], readTree(cwd)]).toEqual([{ path: "new", reason: "its old name is taken" }, before]);
  fs.rmSync(path.join(cwd, "old"), { recursive: true });
  expect([(await undoReplace({ cwd })).ok, readTree(cwd)]).toEqual([true, { "old/old.txt": "old" }]);
});

test("a renamed file that was deleted since comes back with --force", async () => {
  const cwd = tempFolder({ "old.txt": "old" });
  await rename(cwd, "old", "new");
  fs.rmSync(path.join(cwd, "new.txt"));
  expect((await undoReplace({ cwd })).failed).toEqual([
    { path: "new.txt", reason: "it was deleted or moved since" },
  ]);
  expect([(await undoReplace({ cwd, force: true })).ok, readTree(cwd)]).toEqual([true, { "old.txt": "old" }]);
});

test("--keep-time keeps the time of last change, through the undo too", async () => {
  const cwd = tempFolder({ "a.txt": "old", "linked.txt": "old" });
  const files = ["a.txt", "linked.txt"].map((name) => path.join(cwd, name));
  fs.linkSync(files[1], path.join(cwd, "second-name.txt"));
  for (const file of files) fs.utimesSync(file, 1e9, 1_234_567_890.123456);
  const times = () => files.map((file) => fs.statSync(file, { bigint: true }).mtimeNs);
  const before = times();
  await replaceInFiles({ cwd, paths: ["."], find: "old", replacement: "new", keepTime: true });
  expect([readText(cwd, "a.txt"), readText(cwd, "linked.txt"), times()]).toEqual(["new", "new", before]);
  await undoReplace({ cwd });
  expect([readText(cwd, "a.txt"), times()]).toEqual(["old", before]);
});
