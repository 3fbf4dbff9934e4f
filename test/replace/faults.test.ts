import fs from "node:fs";
import path from "node:path";
import { setTimeout } from "node:timers/promises";
import Sqlite from "better-sqlite3";
import fc from "fast-check";
import { expect, test } from "vitest";
import { withFileLock } from "../../src/files/writing/file-lock.js";
import { mrl, startMrl } from "../support/cli.js";
import { readText, tempFolder } from "../support/folder.js";
import { needsUnix } from "../support/platform.js";
import { readTree, restrictedMrl } from "../support/tree.js";

const REPLACE = ["replace", "old", "brand new", ".", "--no-html"];
const UNDO = ["undo", "--no-html"];

const manyFiles = (count, content = (index) => `old ${index}\n`.repeat(50)) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`f${index}`, content(index)]));

/** Sends the signal at the nth change in the folder, which unlike a delay suits a machine of any speed. */
async function interruptAt(cwd, args, nthEvent, signal, counts = (_name) => true) {
  let events = 0;
  const watcher = fs.watch(cwd, (_event, name) => {
    if (counts(name) && ++events === nthEvent) child.kill(signal);
  });
  const { child, done } = startMrl(cwd, args);
  return done.finally(() => watcher.close());
}

test("twenty kills at random moments, each followed by undo, leave the tree as it was", async () => {
  const cwd = tempFolder(manyFiles(150, (index) => `old ${index}\n`.repeat(index % 30 ? 50 : 50_000)));
  const hardLinked = ["f0", "f7", "f60", "f99"];
  for (const name of hardLinked) fs.linkSync(path.join(cwd, name), path.join(cwd, `${name}-link`));
  const before = readTree(cwd);
  const differing = () => {
    const now = readTree(cwd);
    return Object.keys({ ...before, ...now }).filter((name) => now[name] !== before[name]);
  };
  let halfDone = 0;
  const moments = fc.sample(fc.noBias(fc.integer({ min: 1, max: 500 })), { seed: 7, numRuns: 20 });
  for (const [round, moment] of moments.entries()) {
    await interruptAt(cwd, REPLACE, moment, "SIGKILL");
    const changed = differing().filter((name) => name in before);
    for (const name of changed.filter((name) => !hardLinked.includes(name.replace("-link", "")))) {
      expect(readText(cwd, name) === before[name].replaceAll("old", "brand new"), name).toBe(true);
    }
    if (changed.length > 0 && changed.length < 150) halfDone++;
    if (round % 5 === 4) await interruptAt(cwd, UNDO, 1 + (moment % 20), "SIGKILL");
    await mrl(cwd, UNDO);
    expect(differing(), `killed at change ${moment}`).toEqual([]);
  }
  expect(halfDone).toBeGreaterThan(0);
});

test("Ctrl+C ends with 130, a true count and no stray file", async () => {
  needsUnix("signals");
  const cwd = tempFolder(manyFiles(1500));
  const before = readTree(cwd);
  const { code, stdout } = await interruptAt(cwd, REPLACE, 20, "SIGINT");
  const after = readTree(cwd);
  const changed = Object.keys(after).filter((name) => after[name] !== before[name]).length;
  expect(code).toBe(130);
  expect(stdout).toContain(`Changed ${changed.toLocaleString("en")} of`);
  expect((await mrl(cwd, UNDO)).code).toBe(0);
  expect(readTree(cwd)).toEqual(before);
});

test("bad files are named by reason, do not stop the rest, and make the exit code 1", () => {
  needsUnix("file modes");
  const names = ["good", "read-only", "unreadable", "closed/in", "fixed/in", "others"];
  const cwd = tempFolder({
    ...Object.fromEntries(names.map((name) => [name, "old"])),
    latin: Buffer.from("old \xe9", "latin1"),
  });
  const modes = { "read-only": 0o444, unreadable: 0, closed: 0, fixed: 0o555, others: 0o666 };
  const setModes = (modeOf) => {
    for (const name of Object.keys(modes)) fs.chmodSync(path.join(cwd, name), modeOf(name));
  };
  // Only root can set up a file whose owner the writer is unable to keep.
  if (process.getuid() === 0) fs.chownSync(path.join(cwd, "others"), 1234, 1234);
  setModes((name) => modes[name]);
  const { code, stdout } = restrictedMrl(cwd, ["replace", "old", "→", "."]);
  expect(fs.statSync(path.join(cwd, "others")).mode & 0o777).toBe(0o666);
  setModes(() => 0o755);

  expect(code).toBe(1);
  expect(stdout).toContain("Failed on 2 files: permission denied\n  closed\n  unreadable\n");
  expect(stdout).toContain("Failed on 1 file: it is read-only\n  read-only\n");
  expect(stdout).toContain('windows-1252 cannot hold the character "→" (U+2192)\n  latin\n');
  expect(names.filter((name) => readText(cwd, name) !== "old")).toEqual(["good", "fixed/in", "others"]);
  expect(restrictedMrl(cwd, UNDO).stdout).toContain("Restored 3 files of run 1 (run 2)");
});

test("when writes fail as on a full disk, each file stays wholly old or becomes wholly new", () => {
  const grows = "old".repeat(2000);
  const files = { grows, linked: grows, "too-large-to-store": `old${"x".repeat(3_000_000)}`, small: "old" };
  const cwd = tempFolder(files);
  fs.linkSync(path.join(cwd, "linked"), path.join(cwd, "link"));
  const before = readTree(cwd);
  const long = "n".repeat(2000);
  // Blocks of 512 or 1,024 bytes, depending on the shell.
  const { code, stdout } = restrictedMrl(cwd, ["replace", "old", long, ".", "--no-html"], "ulimit -f 2000");
  expect(code).toBe(1);
  expect(stdout).toContain("Failed on 2 files: file too large\n  grows\n  link\n");
  expect(stdout).toMatch(/its original cannot be stored for undo: .*disk is full.*\n {2}too-large-to-store/);
  expect(readTree(cwd)).toEqual({ ...before, small: long });
  expect(restrictedMrl(cwd, UNDO).code).toBe(0);
  expect(readTree(cwd)).toEqual(before);
});

test("a low descriptor limit is no problem", () => {
  const cwd = tempFolder(manyFiles(400, () => "old"));
  for (const args of [REPLACE, UNDO]) {
    const { code, stdout } = restrictedMrl(cwd, [...args, "--workers", "8"], "ulimit -n 40");
    expect([code, stdout]).toEqual([0, expect.stringMatching(/(Changed|Restored) 400 /)]);
  }
});

test("the original is stored before the write, and a file that is edited between the two is planned again", async () => {
  const cwd = tempFolder({ "a.txt": "old" });
  await mrl(cwd, ["replace", "only to make the database", "", ".", "--no-html"]);
  const db = new Sqlite(path.join(cwd, ".mrl/results.db"));
  const stored = db.prepare("SELECT CAST(data AS TEXT) FROM original_chunks").pluck();
  // Holding the file's lock keeps the run from its last step.
  const { done } = await withFileLock(path.join(cwd, "a.txt"), setTimeout, () => {
    const started = startMrl(cwd, REPLACE);
    const pause = new Int32Array(new SharedArrayBuffer(4));
    for (let tries = 0; tries < 6000 && !stored.get(); tries++) Atomics.wait(pause, 0, 0, 10);
    expect([stored.all(), readText(cwd, "a.txt")]).toEqual([["old"], "old"]);
    fs.writeFileSync(path.join(cwd, "a.txt"), "odd and old");
    return started;
  });
  const { code, stdout } = await done;
  expect([code, stdout]).toEqual([0, expect.stringContaining("Changed 1 of 1 file, 1 match")]);
  expect([stored.all(), readTree(cwd)]).toEqual([["odd and old"], { "a.txt": "odd and brand new" }]);
  db.close();
});

test("replaces that work on one tree at once each change every file", async () => {
  const words = ["one", "two", "three"];
  const cwd = tempFolder(manyFiles(600, () => words.join(" ")));
  const runs = await Promise.all(
    words.map((word) => mrl(cwd, ["replace", word, `<${word}>`, ".", "--no-html"])),
  );
  for (const { code, stdout } of runs)
    expect([code, stdout]).toEqual([0, expect.stringContaining("Changed 600 of 600")]);
  expect(new Set(Object.values(readTree(cwd)))).toEqual(new Set(["<one> <two> <three>"]));
});

test.each([[[]], [["--no-undo"]]])(
  "after a kill, the page and mrl report tell what happened %j",
  async (flags) => {
    const cwd = tempFolder(manyFiles(700, () => "old"));
    await mrl(cwd, ["replace", "only to make a green page", "", "."]);
    await interruptAt(cwd, ["replace", "old", "new", ".", ...flags], 100, "SIGKILL");
    // The kill may leave a finished temporary file that has not yet taken its original's place.
    const files = Object.entries(readTree(cwd)).filter(([name]) => !name.endsWith(".tmp"));
    const count = files.filter(([, text]) => text === "new").length;
    expect(readText(cwd, ".mrl/report/index.html")).toContain("<title>RUNNING: Changing files (run 2)");
    const headline = `INTERRUPTED  ${count} files changed (run 2)`;
    expect((await mrl(cwd, ["report"])).stdout).toContain(headline);
    await mrl(cwd, UNDO);
    expect((await mrl(cwd, ["report", "2"])).stdout).toContain(headline);
  },
);

test("kills while names are swapped and lines replaced, each followed by undo, leave the tree as it was", async () => {
  const tree = Array.from({ length: 25 }, (_, n) => [
    [`a-b${n}`, `a-b ${n}\n`],
    [`b-a${n}`, `b-a ${n}\n`],
    [`c-d${n}/e-f`, `g-h ${n}\n`],
  ]);
  const cwd = tempFolder(Object.fromEntries(tree.flat()));
  const before = readTree(cwd);
  const swap = ["replace", "--regex", "--lines", "--rename", "^(.)-(.)", "$2-$1", ".", "--no-html"];
  const namesOf = (files) => Object.keys(files).sort().join();
  let amidRenames = 0;
  for (const [round, moment] of [40, 1, 8, 20, 35, 50, 70, 100].entries()) {
    // The first round strikes among the contents, and the others among the names.
    await interruptAt(cwd, swap, moment, "SIGKILL", (name) => round === 0 || /^d-c|renaming$/.test(name));
    const now = readTree(cwd);
    expect(Object.keys(now).filter((name) => !name.endsWith(".tmp"))).toHaveLength(75);
    if (/renaming/.test(namesOf(now))) amidRenames++;
    if (round % 2) await interruptAt(cwd, UNDO, moment, "SIGKILL");
    await mrl(cwd, UNDO);
    expect(readTree(cwd), `killed at change ${moment}`).toEqual(before);
  }
  expect(amidRenames).toBeGreaterThan(0);
});
