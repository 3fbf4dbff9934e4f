import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import zlib from "node:zlib";
import { describe, expect, test } from "vitest";
import { packFolder, pathWithin, unpackBundle } from "../../src/queue/bundle.js";
import { packSuite } from "../../src/queue/coordinator/packed-suite.js";
import { readText, tempFolder } from "../support/folder.js";
import { needsUnix } from "../support/platform.js";

const pack = (folder) => packFolder(folder, new Set());
const listing = (folder) => fs.readdirSync(folder, { recursive: true }).sort();

async function unpacked(bundle) {
  const copy = path.join(tempFolder(), "copy");
  await unpackBundle(bundle, copy);
  return copy;
}

function bundleOf(entries) {
  const bytes = zlib.gzipSync(`${JSON.stringify(entries)}\nxx`);
  return { bytes, sha256: createHash("sha256").update(bytes).digest("hex") };
}

describe("a bundle", () => {
  test("is addressed by its content alone", async () => {
    const hashOf = async (text) => (await pack(tempFolder({ "a/b.txt": text }))).sha256;
    expect(await hashOf("one")).toBe(await hashOf("one"));
    expect(await hashOf("one")).not.toBe(await hashOf("two"));
    await expect(unpacked({ ...bundleOf([]), sha256: await hashOf("one") })).rejects.toThrow("checksum");
  });

  test("keeps empty folders and programs, and holds copies in place of links", async () => {
    needsUnix("file modes, symbolic links");
    const outside = tempFolder({ "shared.txt": "shared" });
    const folder = tempFolder({ "run.sh": "", "line\nbreak": "x", ".git/config": "", ".mrl/results.db": "" });
    fs.chmodSync(path.join(folder, "run.sh"), 0o755);
    fs.mkdirSync(path.join(folder, "empty"));
    const links = { lib: outside, loop: ".", up: "..", broken: "nowhere", self: "self" };
    for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, path.join(folder, name));
    const copy = await unpacked(await pack(folder));
    expect(listing(copy)).toEqual(["empty", "lib", "lib/shared.txt", "line\nbreak", "run.sh"]);
    expect(fs.lstatSync(path.join(copy, "lib")).isDirectory()).toBe(true);
    expect(readText(copy, "lib/shared.txt")).toBe("shared");
    expect(fs.statSync(path.join(copy, "run.sh")).mode & 0o100).toBe(0o100);
  });

  test("is refused past its size limit, before anything is read", async () => {
    const folder = tempFolder({ "huge.bin": "" });
    fs.truncateSync(path.join(folder, "huge.bin"), 256 * 1024 * 1024 + 1);
    await expect(pack(folder)).rejects.toThrow(/more than the 256 MiB .*huge\.bin.*--root/);
  });

  test.each(["../out", "a/../../out", "/out", "a//out", "./out"])("cannot write to %s", async (name) => {
    const parent = tempFolder();
    const unpacking = unpackBundle(bundleOf([{ name: "a" }, { name, size: 1 }]), path.join(parent, "copy"));
    await expect(unpacking).rejects.toThrow("leads out of the suite's folder");
    expect(listing(parent)).toEqual(["copy", "copy/a"]);
  });

  test("never overwrites one of its files with another", async () => {
    const twice = { name: "a", size: 1 };
    await expect(unpacked(bundleOf([twice, twice]))).rejects.toThrow("another name is the same");
  });

  test.each(["..\\out", "C:out", "a:stream", "NUL", "sub/com1.txt", ".. ", "dot.", "tab\t"])(
    "cannot hold %j on Windows",
    (name) => expect(() => pathWithin("copy", name, "win32")).toThrow("not possible on Windows"),
  );
});

describe("the suite's folder", () => {
  const FILES = {
    "lib/_a.mrl": "",
    "suite/x/a.mrl": "#INC:../../lib/_a.mrl",
    "suite/y/b.mrl": "",
    "own.db": "",
  };
  const ship = (scripts, options) => {
    const cwd = tempFolder(FILES);
    return packSuite(scripts, { cwd, ...options }, path.join(cwd, "own.db"));
  };

  test("is the common folder of all scripts, even if only some run", async () => {
    expect((await ship(["suite/y/b.mrl"], { paths: ["suite"] })).manifest.root).toBe("suite");
    expect((await ship(["suite/y/b.mrl"], { paths: ["suite/y"] })).manifest.root).toBe("suite/y");
  });

  test("must hold the scripts and their includes, but never the database", async () => {
    await expect(ship(["suite/x/a.mrl"])).rejects.toThrow(/a\.mrl includes lib\/_a\.mrl, .* with --root/);
    await expect(ship(["suite/y/b.mrl"], { root: "lib" })).rejects.toThrow("lies outside --root");
    await expect(ship(["suite/y/b.mrl"], { root: "own.db" })).rejects.toThrow("is not a folder");
    const { bundle } = await ship(["suite/x/a.mrl"], { root: "." });
    expect(fs.readdirSync(await unpacked(bundle)).sort()).toEqual(["lib", "suite"]);
  });
});
