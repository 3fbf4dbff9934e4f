import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { findFiles } from "../../src/files/glob.js";
import { realPath } from "../../src/files/real-path.js";
import { sha256 } from "../../src/files/sha256.js";
import { writeFileAtomic } from "../../src/files/writing/atomic-write.js";
import { MRL, mrl } from "../support/cli.js";
import { readText, tempFolder } from "../support/folder.js";
import { needsUnix } from "../support/platform.js";
import { requireTools } from "../support/tools.js";
import { restrictedMrl } from "../support/tree.js";

const REPLACE = ["replace", "old", "newer", "tree", "--no-html"];
const UNDO = ["undo", "--no-html"];

describe("access control lists and extended attributes", () => {
  requireTools("setfacl", "getfacl", "setfattr", "getfattr");
  const metadataOf = (file) =>
    execFileSync("getfacl", ["-pn", file]) + execFileSync("getfattr", ["-d", "--absolute-names", file]);

  test("outlast a write, a replace and its undo", async () => {
    const cwd = tempFolder({ "tree/a.txt": "first" });
    const file = path.join(cwd, "tree/a.txt");
    fs.chmodSync(file, 0o600);
    execFileSync("setfacl", ["-m", "u:1234:rw", file]);
    execFileSync("setfattr", ["-n", "user.origin", "-v", "0x00ff01", file]);
    execFileSync("setfattr", ["-n", "user.empty", file]);
    const before = metadataOf(file);
    expect(before).toMatch(/user:1234:rw-\ngroup::---.*user\.origin/s);
    const { ino } = fs.statSync(file);
    writeFileAtomic(file, Buffer.from("old"));
    expect([metadataOf(file), fs.statSync(file).ino === ino]).toEqual([before, false]);
    await mrl(cwd, REPLACE);
    expect([metadataOf(file), readText(cwd, "tree/a.txt")]).toEqual([before, "newer"]);
    await mrl(cwd, UNDO);
    expect([metadataOf(file), readText(cwd, "tree/a.txt")]).toEqual([before, "old"]);
  });

  test("a file does not gain its folder's default list", () => {
    const folder = tempFolder({ "a.txt": "old" });
    const file = path.join(folder, "a.txt");
    execFileSync("setfacl", ["-d", "-m", "u:1234:rw", folder]);
    const before = metadataOf(file);
    writeFileAtomic(file, Buffer.from("new"));
    expect(metadataOf(file)).toBe(before);
  });
});

describe("a file that cannot be renamed over", () => {
  requireTools("sh", "setpriv", "unshare", "mount");

  test("in a read-only folder, it is overwritten, and restored after a kill", () => {
    const cwd = tempFolder({ "tree/a.txt": "old old" });
    const state = tempFolder();
    const file = path.join(cwd, "tree/a.txt");
    const run = (args) => restrictedMrl(cwd, args, `export XDG_STATE_HOME='${state}'`);
    fs.chmodSync(path.join(cwd, "tree"), 0o555);
    onTestFinished(() => fs.chmodSync(path.join(cwd, "tree"), 0o755));
    expect([run(REPLACE).code, readText(cwd, "tree/a.txt")]).toEqual([0, "newer newer"]);

    const spare = path.join(state, "mrl/recovery");
    expect(fs.readdirSync(spare)).toEqual([]);
    fs.writeFileSync(
      path.join(spare, `${sha256(file).slice(0, 16)}-${fs.statSync(file).ino}.new`),
      "newer newer",
    );
    fs.writeFileSync(file, "newoldnewer");
    expect(run(REPLACE).stdout).toContain("an earlier write to it was interrupted");
    expect([run(UNDO).code, readText(cwd, "tree/a.txt"), fs.readdirSync(spare)]).toEqual([0, "old old", []]);
  });

  test("bind-mounted, it is overwritten", ({ skip }) => {
    const inOwnNamespace = [
      "--mount",
      "--propagation=private",
      ...(process.getuid() === 0 ? [] : ["--map-root-user"]),
    ];
    skip(spawnSync("unshare", [...inOwnNamespace, "true"]).status !== 0, "needs a mount namespace");
    const cwd = tempFolder({ "tree/a.txt": "hidden", real: "old" });
    const script = `mount --bind real tree/a.txt && "$@" ${REPLACE.join(" ")} && cp real between && "$@" ${UNDO.join(" ")}`;
    const { status } = spawnSync(
      "unshare",
      [...inOwnNamespace, "sh", "-c", script, "sh", process.execPath, MRL],
      { cwd },
    );
    expect([status, readText(cwd, "between"), readText(cwd, "real")]).toEqual([0, "newer", "old"]);
    expect([fs.readdirSync(path.join(cwd, "tree")), readText(cwd, "tree/a.txt")]).toEqual([
      ["a.txt"],
      "hidden",
    ]);
  });
});

test("a link whose target is missing is named, as it may have led to a folder", () => {
  needsUnix("symbolic links");
  const cwd = tempFolder({ "a.mrl": "" });
  fs.symlinkSync("unmounted", path.join(cwd, "shared"));
  for (const argument of [".", "**/*.mrl"]) {
    expect(findFiles(argument, { cwd, inFolder: /\.mrl$/ }).brokenLinks).toEqual([path.join(cwd, "shared")]);
  }
  expect(findFiles("*.mrl", { cwd, inFolder: /\.mrl$/ }).brokenLinks).toBeUndefined();
});

// Neither Linux nor Wine has these, so the calls answer here as libuv's do on Windows.
describe("on Windows", () => {
  test("a OneDrive folder, which a listing calls a link, is scanned", () => {
    const cwd = tempFolder({ "cloud/a.mrl": "" });
    const list = fs.readdirSync;
    const asLink = { isSymbolicLink: () => true, isDirectory: () => false, isFile: () => false };
    const spy = vi
      .spyOn(fs, "readdirSync")
      .mockImplementation((...args) => list(...args).map((entry) => Object.assign(entry, asLink)));
    const found = [".", "**/*.mrl"].map((argument) => findFiles(argument, { cwd, inFolder: /\.mrl$/ }).files);
    spy.mockRestore();
    expect(found).toEqual([[path.join(cwd, "cloud/a.mrl")], [path.join(cwd, "cloud/a.mrl")]]);
  });

  test("a path on a RAM disk is resolved", () => {
    const folder = tempFolder();
    const spy = vi.spyOn(fs.realpathSync, "native").mockImplementation(() => {
      throw Object.assign(new Error("illegal operation on a directory"), { code: "EISDIR" });
    });
    onTestFinished(() => spy.mockRestore());
    expect(realPath(folder)).toBe(folder);
  });
});
