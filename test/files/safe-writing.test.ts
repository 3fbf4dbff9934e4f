import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { borrowRegularFile, FileTooLargeError, readRegularFile } from "../../src/files/read-file.js";
import { replaceInFile } from "../../src/files/replace/replace-in-file.js";
import { withSourceFile } from "../../src/files/source-file.js";
import { appendText } from "../../src/files/writing/append.js";
import { AtomicFile, writeFileAtomic } from "../../src/files/writing/atomic-write.js";
import { readText, tempFolder } from "../support/folder.js";
import { needsUnix } from "../support/platform.js";

const OLD_TO_NEW = { find: "old", replacement: "new" };

function setUp(content = "old") {
  const folder = tempFolder({ "a.txt": content });
  return { folder, file: path.join(folder, "a.txt"), names: () => fs.readdirSync(folder).sort() };
}

test("reading refuses folders, pipes, devices and what is too large", () => {
  needsUnix("mkfifo, /dev");
  const { folder, file } = setUp("12345");
  execFileSync("mkfifo", [path.join(folder, "pipe")]);
  expect(readRegularFile(file, 5).toString()).toBe("12345");
  expect(() => readRegularFile(file, 4)).toThrow(FileTooLargeError);
  expect(() => readRegularFile(folder, 9)).toThrow("it is a folder, not a regular file");
  expect(() => readRegularFile(path.join(folder, "pipe"), 9)).toThrow("it is a pipe");
  expect(() => readRegularFile("/dev/zero", 9)).toThrow("it is a device");
  expect(() => appendText(path.join(folder, "pipe"), "x")).toThrow("it is a pipe");
  expect(() => writeFileAtomic(path.join(folder, "pipe"), Buffer.of())).toThrow("it is a pipe");
});

test("borrowing gives and refuses what reading does, at any size and with short reads", () => {
  needsUnix("mkfifo, /dev");
  const { folder, file } = setUp();
  execFileSync("mkfifo", [path.join(folder, "pipe")]);
  expect(() => borrowRegularFile(file, 2)).toThrow(FileTooLargeError);
  expect(() => borrowRegularFile(folder, 1e6)).toThrow("it is a folder, not a regular file");
  expect(() => borrowRegularFile(path.join(folder, "pipe"), 1e6)).toThrow("it is a pipe");
  for (const device of ["/dev/zero", "/dev/null"])
    expect(() => borrowRegularFile(device, 1e6)).toThrow("it is a device");

  // As some network file systems do.
  const { readSync } = fs;
  const shortReads = vi
    .spyOn(fs, "readSync")
    .mockImplementation((fd, buffer, at, length, position) =>
      readSync(fd, buffer, at, Math.min(length, 4096), position),
    );
  onTestFinished(() => shortReads.mockRestore());
  for (const size of [0, 1, 5000, 32_767, 32_768, 32_769, 100_000, 3]) {
    const content = Buffer.alloc(size, `${size},`);
    fs.writeFileSync(file, content);
    expect(borrowRegularFile(file, 1e6).equals(content), String(size)).toBe(true);
  }
});

test("a streamed file changes only at its commit", () => {
  const { folder, file, names } = setUp();
  const dropped = new AtomicFile(file);
  dropped.write("half");
  dropped.discard();
  const output = new AtomicFile(file);
  output.write("n");
  output.write(Buffer.from("ew"));
  expect(readText(folder, "a.txt")).toBe("old");
  output.commit();
  output.discard();
  expect([readText(folder, "a.txt"), names()]).toEqual(["new", ["a.txt"]]);
});

describe.each([
  ["writeFileAtomic", (file, text) => writeFileAtomic(file, Buffer.from(text))],
  [
    "replaceInFile",
    (file, replacement) => {
      const { error } = replaceInFile(file, { find: "old", replacement });
      if (error) throw error;
    },
  ],
])("%s", (_name, write) => {
  test("keeps mode and owner", () => {
    needsUnix("file modes");
    const { file } = setUp();
    if (process.getuid() === 0) fs.chownSync(file, 1234, 5678);
    fs.chmodSync(file, 0o4751);
    const { mode, uid, gid } = fs.statSync(file);
    write(file, "new");
    expect(fs.statSync(file)).toMatchObject({ mode, uid, gid });
  });

  test("refuses a read-only file", () => {
    needsUnix("file modes");
    const { folder, file } = setUp();
    fs.chmodSync(file, 0o444);
    expect(() => write(file, "new")).toThrow("it is read-only");
    expect(readText(folder, "a.txt")).toBe("old");
  });

  test("changes the target of a symlink", () => {
    needsUnix("symbolic links");
    const { folder } = setUp();
    const link = path.join(tempFolder(), "link");
    fs.symlinkSync(path.join("..", path.basename(folder), "a.txt"), link);
    write(link, "new");
    expect([fs.lstatSync(link).isSymbolicLink(), readText(folder, "a.txt")]).toEqual([true, "new"]);
  });

  test.each(["", "much longer"])("keeps hard links linked, writing %j", (text) => {
    const { folder, file, names } = setUp();
    fs.linkSync(file, path.join(folder, "b.txt"));
    write(file, text);
    expect([readText(folder, "b.txt"), fs.statSync(file).nlink, names()]).toEqual([
      text,
      2,
      ["a.txt", "b.txt"],
    ]);
  });

  test("removes the temporary files of dead writers only", () => {
    const { folder, file, names } = setUp();
    const [dead, alive] = [spawnSync("true").pid, process.ppid].map((pid) => `.mrl-${pid}-x1.tmp`);
    for (const name of [dead, alive]) fs.writeFileSync(path.join(folder, name), "");
    write(file, "new");
    expect(names()).toEqual([alive, "a.txt"]);
  });
});

test("writing through a dangling link creates its target, and a link loop is named", () => {
  needsUnix("symbolic links");
  const { folder } = setUp();
  fs.symlinkSync("target", path.join(folder, "link"));
  fs.symlinkSync("loop", path.join(folder, "loop"));
  writeFileAtomic(path.join(folder, "link"), Buffer.from("x"));
  expect(readText(folder, "target")).toBe("x");
  expect(() => writeFileAtomic(path.join(folder, "loop"), Buffer.of())).toThrow("form a loop");
});

test.each([
  ["has no match", { find: "absent", replacement: "x" }],
  ["would stay the same", { find: "OLD", replacement: "old", ignoreCase: true }],
])("a file that %s is not written", (_name, search) => {
  const { file } = setUp();
  fs.utimesSync(file, 1000, 1000);
  const before = fs.statSync(file);
  expect(replaceInFile(file, search).status).toBe("done");
  expect(fs.statSync(file)).toMatchObject({ ino: before.ino, mtimeMs: 1_000_000 });
});

test("a hard-linked file whose overwriting was interrupted is not worked on", () => {
  const { folder, file } = setUp();
  fs.linkSync(file, path.join(folder, "b.txt"));
  const recovery = path.join(folder, `.mrl-${fs.statSync(file, { bigint: true }).ino}.new`);
  fs.writeFileSync(recovery, "complete");
  expect(replaceInFile(file, OLD_TO_NEW).error.message).toContain(`copy ${recovery} over it`);
});

describe("another program's change is kept", () => {
  test.each([
    ["an append", (file) => fs.appendFileSync(file, "!"), "old!"],
    ["an edit of the same size", (file) => fs.writeFileSync(file, "OLD"), "OLD"],
    ["a save by rename", (file) => writeFileAtomic(file, Buffer.from("odd")), "odd"],
  ])("%s while we write", (_name, interfere, expected) => {
    const { folder, file, names } = setUp();
    const rewrite = (source) =>
      source.rewrite((write) => {
        write(Buffer.from("new"));
        interfere(file);
      });
    expect(() => withSourceFile(file, {}, rewrite)).toThrow("another program changed it meanwhile");
    expect([readText(folder, "a.txt"), names()]).toEqual([expected, ["a.txt"]]);
  });

  /** Has the other program strike in the instant before, and perhaps after, our rename. */
  function interfereAroundRename(file, after) {
    const rename = fs.renameSync;
    const spy = vi.spyOn(fs, "renameSync").mockImplementationOnce((from, to) => {
      fs.appendFileSync(file, " before");
      rename(from, to);
      if (after) fs.appendFileSync(file, after);
    });
    onTestFinished(() => spy.mockRestore());
  }

  test("a write after our last check", () => {
    const { folder, file, names } = setUp();
    interfereAroundRename(file);
    expect(replaceInFile(file, OLD_TO_NEW).status).toBe("unwritable");
    expect([readText(folder, "a.txt"), names()]).toEqual(["old before", ["a.txt"]]);
  });

  test("writes to both the old and the new file", () => {
    const { folder, file, names } = setUp();
    interfereAroundRename(file, " after");
    const { error } = replaceInFile(file, OLD_TO_NEW);
    expect(names().map((name) => readText(folder, name))).toEqual(["new after", "old before"]);
    expect(error.message).toContain(names()[1]);
  });
});

describe("appending", () => {
  const filler = "x".repeat(5000);
  test.each([
    ["nothing", "", "\xc3\xa9"],
    ["UTF-8", `\xc3\xbc${filler}`, "\xc3\xa9"],
    ["UTF-8 with a character across a block border", `\xe2\x82\xac${"x".repeat(1023)}`, "\xc3\xa9"],
    ["Windows-1252", `${filler}\xfc${filler}`, "\xe9"],
    ["UTF-16LE", "\xff\xfe", "\xe9\0"],
    ["UTF-16BE without a BOM", "\0a\0b\0\n", "\0\xe9"],
  ])("to %s keeps the encoding", (_name, before, added) => {
    const { file } = setUp(Buffer.from(before, "latin1"));
    appendText(file, "é");
    expect(fs.readFileSync(file, "latin1")).toBe(before + added);
  });

  test("reads a bounded part of a file that keeps growing", () => {
    const { file } = setUp(`${"x".repeat(1_000_000)}${"é".repeat(10)}`);
    const spy = vi.spyOn(fs, "readSync");
    onTestFinished(() => spy.mockRestore());
    appendText(file, "é");
    expect(spy.mock.results.reduce((sum, { value }) => sum + value, 0)).toBe(4096 + 1024);
  });
});
