import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { excludeMatcher, findFiles } from "../../src/files/glob.js";
import { tempFolder } from "../support/folder.js";
import { needsUnix } from "../support/platform.js";

const treeOf = (...names) => tempFolder(Object.fromEntries(names.map((name) => [name, ""])));
const find = (cwd, argument) =>
  findFiles(argument, { cwd, inFolder: /\.(mrl|rem)$/i }).files.map((file) =>
    path.relative(cwd, file).replaceAll(path.sep, "/"),
  );

test("a folder is searched in any letter case, without tool folders", () => {
  const cwd = treeOf("a.MRL", "b.txt", ".hid/c.rem", ".git/d.mrl", "node_modules/e.mrl", "x/.mrl/f.mrl");
  expect(find(cwd, ".")).toEqual([".hid/c.rem", "a.MRL"]);
  expect(find(cwd, "**/*.mrl")).toEqual([]);
  expect(find(cwd, "**/node_modules/*.mrl")).toEqual(["node_modules/e.mrl"]);
  expect(find(cwd, "b.txt")).toEqual(["b.txt"]);
});

test.each(["my suite", "[old]", "Program Files (x86)", "{a,b}", "Übung é", "!first"])(
  "the folder %s",
  (name) => {
    const cwd = treeOf(`${name}/sub/a.mrl`, "o/sub/other.mrl");
    const absolute = path.join(cwd, name, "*/a.mrl");
    for (const argument of [name, `${name}/**/*.mrl`, `${name}\\sub\\a.mrl`, `.\\${name}\\*\\*`, absolute]) {
      expect(find(cwd, argument), argument).toEqual([`${name}/sub/a.mrl`]);
    }
  },
);

test("brackets and a leading ! beside a wildcard are text", () => {
  const cwd = treeOf("copy (2).mrl", "copy 2.mrl", "!a.mrl");
  expect(find(cwd, "copy (2)*")).toEqual(["copy (2).mrl"]);
  expect(find(cwd, "!*.mrl")).toEqual(["!a.mrl"]);
});

test.each(["", "missing", "missing/*.mrl", "a.mrl/*"])("%j names nothing", (argument) => {
  expect(findFiles(argument, { cwd: treeOf("a.mrl"), inFolder: /./ })).toEqual({
    files: [],
    unreadable: [],
  });
});

test("links are followed, and loops end", () => {
  needsUnix("symbolic links");
  const cwd = treeOf("suite/x/a.mrl", "shared/b.mrl");
  const links = {
    "suite/x/up": "..",
    "suite/alias": "x",
    "suite/lib": "../shared",
    "shared/back": "../suite",
  };
  for (const [link, target] of Object.entries({ ...links, "suite/self.mrl": "self.mrl" })) {
    fs.symlinkSync(target, path.join(cwd, link));
  }
  expect(find(cwd, "suite")).toEqual(["suite/lib/b.mrl", "suite/self.mrl", "suite/x/a.mrl"]);
  expect(find(cwd, "suite/l*/**/b.mrl")).toEqual(["suite/lib/b.mrl"]);
});

test("a folder that cannot be read is reported, and the scan goes on", () => {
  const cwd = treeOf("z/a.mrl");
  fs.mkdirSync(Buffer.concat([Buffer.from(`${cwd}/caf`), Buffer.of(0xe9)]));
  expect(findFiles(".", { cwd, inFolder: /\.mrl$/ })).toEqual({
    files: [path.join(cwd, "z/a.mrl")],
    unreadable: [{ path: path.join(cwd, "caf\ufffd"), reason: "its name is not valid UTF-8" }],
  });
});

test.each([
  ["*.min.js", ["lib/a.min.js"]],
  ["slow", ["suite/slow/b.mrl"]],
  ["slow/", ["suite/slow/b.mrl"]],
  ["suite\\slow", ["suite/slow/b.mrl"]],
  ["**/slow/**", ["suite/slow/b.mrl"]],
  ["./suite/*.mrl", ["suite/a.mrl"]],
  ["suite/s*", ["suite/slow/b.mrl"]],
  ["[old]", ["[old]/c.mrl"]],
  ["*.{js,txt}", ["lib/a.min.js"]],
  ["mrl-test-*", []],
  ["", []],
])("--exclude %s", (glob, excluded) => {
  const names = ["lib/a.min.js", "suite/a.mrl", "suite/slow/b.mrl", "[old]/c.mrl"];
  const cwd = treeOf(...names);
  const isExcluded = excludeMatcher([glob], cwd);
  expect(names.filter((name) => isExcluded(path.join(cwd, name)))).toEqual(excluded);
});
