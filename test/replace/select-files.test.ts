import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { selectFiles } from "../../src/replace/select-files.js";
import { tempFolder } from "../support/folder.js";
import { needsUnix } from "../support/platform.js";
import { requireTools } from "../support/tools.js";

const empty = (...names) => Object.fromEntries(names.map((name) => [name, ""]));

function select(cwd, paths, options) {
  const defaults = { cwd, exclude: [], useIgnoreFiles: true, cleanUp: true, untouchable: [] };
  const { files } = selectFiles(paths, { ...defaults, ...options });
  return files.map((file) => path.relative(cwd, file)).sort();
}

test("version-control folders, .mrl and the database are never entered, even through a link", () => {
  needsUnix("symbolic links");
  const cwd = tempFolder(
    empty("a", ".env", ".git/config", "x/.hg/b", "x/.svn/c", "x/.git", ".mrl/d", "my.db"),
  );
  fs.symlinkSync(".git", path.join(cwd, "folder-link"));
  fs.symlinkSync(".git/config", path.join(cwd, "file-link"));
  fs.symlinkSync("my.db", path.join(cwd, "db-link"));
  const options = { useIgnoreFiles: false, untouchable: [path.join(cwd, "my.db")] };
  for (const argument of [".", "**", "{.git/*,.env,a,my.db}"]) {
    expect(select(cwd, [argument], options), argument).toEqual([".env", "a"]);
  }
  expect(() => select(cwd, ["my.db"], options)).toThrow("that is mrl's own database");
  expect(() => select(cwd, ["folder-link/*"], options)).toThrow("nothing in .git is ever changed");
});

test("what is named outright is not ignored", () => {
  const cwd = tempFolder({
    ".gitignore": "*.log\ndist\n",
    ...empty("a.log", "a.js", "dist/b.js", "dist/b.log"),
  });
  expect(select(cwd, ["."])).toEqual([".gitignore", "a.js"]);
  expect(select(cwd, ["**/*.js"])).toEqual(["a.js"]);
  expect(select(cwd, ["a.log", "dist"])).toEqual(["a.log", "dist/b.js"]);
  expect(select(cwd, ["**/*.log"], { useIgnoreFiles: false })).toEqual(["a.log", "dist/b.log"]);
  expect(() => select(cwd, ["*.log"])).toThrow("(see --no-ignore)");
});

test("--exclude also holds for named files and for links", () => {
  needsUnix("symbolic links");
  const cwd = tempFolder(empty("a.js", "a.min.js", "vendor/b.js"));
  fs.symlinkSync("vendor/b.js", path.join(cwd, "link.js"));
  expect(select(cwd, [".", "a.min.js", "**/*.js"], { exclude: ["*.min.js", "vendor"] })).toEqual(["a.js"]);
});

test("stray temporary files are never selected, and are removed unless it is a dry run", () => {
  const stray = `.mrl-${spawnSync("true").pid}-x.tmp`;
  const cwd = tempFolder(empty("a", stray));
  expect([select(cwd, ["."], { cleanUp: false }), fs.readdirSync(cwd)]).toEqual([["a"], [stray, "a"]]);
  expect([select(cwd, ["."]), fs.readdirSync(cwd)]).toEqual([["a"], ["a"]]);
});

describe("ignore files", () => {
  requireTools("git");

  test.each([".", "sub"])("agree with git, from %s", (below) => {
    const top = tempFolder({
      ".gitignore": "\ufeff*.log\r\n!keep.log\r\n/top\r\nbuild/\r\nsub/deep/*.tmp\r\n# note\r\n",
      "sub/.gitignore": "!build\n!b.log\nlocal\n",
      ...empty("a.log", "A.LOG", "keep.log", "top", "local", "build/keep.log", "secret", "..."),
      ...empty(
        "sub/top",
        "sub/a.log",
        "sub/b.log",
        "sub/local",
        "sub/secret",
        "sub/deep/x.tmp",
        "sub/deep/x",
      ),
      ...empty("sub/build/in", "sub/build/in.log", "sub/[x]/build/in", "other/build"),
    });
    const git = (cwd, ...args) =>
      execFileSync("git", ["-c", "core.excludesFile=", ...args], { cwd, encoding: "utf8" });
    git(top, "init", "-q", "--template=");
    fs.mkdirSync(path.join(top, ".git/info"));
    fs.writeFileSync(path.join(top, ".git/info/exclude"), "secret\n");
    const cwd = path.join(top, below);
    const listed = git(cwd, "ls-files", "-z", "--others", "--exclude-standard").split("\0").filter(Boolean);
    expect(select(cwd, ["."])).toEqual(listed.sort());
    expect(select(cwd, ["**/*"])).toEqual(listed);
  });
});
