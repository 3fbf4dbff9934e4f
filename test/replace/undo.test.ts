import fs from "node:fs";
import path from "node:path";
import Sqlite from "better-sqlite3";
import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { mrl } from "../support/cli.js";
import { readText, tempFolder, writeFiles } from "../support/folder.js";
import { needsUnix } from "../support/platform.js";
import { readTree } from "../support/tree.js";

const replace = (cwd, ...args) => mrl(cwd, ["replace", "--no-html", ...args, "."]);
const undo = (cwd, ...args) => mrl(cwd, ["undo", "--no-html", ...args]);

function inDatabase(cwd, use) {
  const db = new Sqlite(path.join(cwd, ".mrl/results.db"));
  try {
    return use(db);
  } finally {
    db.close();
  }
}

test("replace then undo is the identity, whatever the bytes", async () => {
  const content = fc
    .tuple(
      fc.constantFrom("utf-8", "utf-16le", "utf-16be", "windows-1252"),
      fc.boolean(),
      fc.array(
        fc.oneof(fc.constantFrom("old", "OLD", "né", " ", "\r\n", "\n"), fc.uint8Array({ maxLength: 2 })),
      ),
    )
    .map(([encoding, addBOM, pieces]) =>
      Buffer.concat([
        iconv.encode("an old file ", encoding, { addBOM }),
        ...pieces.map((piece) => (typeof piece === "string" ? iconv.encode(piece, encoding) : piece)),
      ]),
    );
  const samples = fc.sample(content, { seed: 6, numRuns: 300 });
  const cwd = tempFolder({ ...samples, whole: "old" });
  const before = readTree(cwd);

  expect((await replace(cwd, "--binary", "-i", "old", "né")).stdout).toMatch(
    /Changed (29\d|30\d) of 301 files/,
  );
  expect((await replace(cwd, "né", "")).code).toBe(0);
  expect(readText(cwd, "whole")).toBe("");
  expect((await replace(cwd, "matches nothing", "")).code).toBe(0);
  expect((await undo(cwd)).stdout).toContain("of run 2");
  expect((await undo(cwd)).stdout).toContain("of run 1");
  expect(readTree(cwd)).toEqual(before);
  expect(await undo(cwd)).toMatchObject({ code: 2, stderr: expect.stringContaining("nothing to undo") });
});

test("a file that needs several chunks and commits is restored, and pruning frees its copy", async () => {
  const big = Buffer.alloc(17 * 2 ** 20, `${"x".repeat(997)}old`);
  const cwd = tempFolder({ big, small: "old" });
  expect((await replace(cwd, "old", "newer")).stdout).toContain("big: 17,825 matches");
  expect(readText(cwd, "big") === big.toString().replaceAll("old", "newer")).toBe(true);
  expect((await undo(cwd)).code).toBe(0);
  expect(fs.readFileSync(path.join(cwd, "big")).equals(big)).toBe(true);

  const databaseSize = () => fs.statSync(path.join(cwd, ".mrl/results.db")).size;
  expect(databaseSize()).toBeGreaterThan(big.length);
  await mrl(cwd, ["prune", "--keep", "1"]);
  expect(databaseSize()).toBeLessThan(2 ** 20);
});

test("what was edited or deleted since is named and left alone, and --force loses no edit", async () => {
  const files = { "a.txt": "old", "edited.txt": "old", "sub/gone.txt": "old" };
  const cwd = tempFolder(files);
  await replace(cwd, "old", "new");
  writeFiles(cwd, { "edited.txt": "mine" });
  fs.rmSync(path.join(cwd, "sub"), { recursive: true });

  const { code, stdout } = await undo(cwd);
  expect(code).toBe(1);
  expect(stdout).toContain("it was edited since\n  edited.txt\n");
  expect(stdout).toContain("it was deleted or moved since\n  sub/gone.txt\n");
  expect(readTree(cwd)).toEqual({ "a.txt": "old", "edited.txt": "mine" });

  writeFiles(cwd, { "a.txt": "later work" });
  expect((await undo(cwd, "--force")).stdout).toContain(
    "1 file had other content, which `mrl undo 3` brings back",
  );
  expect(readTree(cwd)).toEqual({ ...files, "a.txt": "later work" });
  expect((await undo(cwd, "3")).code).toBe(0);
  expect(readText(cwd, "edited.txt")).toBe("mine");
});

test("it does not pass over a run without originals to undo an older one", async () => {
  const cwd = tempFolder({ "a.txt": "a", "b.txt": "b" });
  await replace(cwd, "a", "A");
  await replace(cwd, "b", "B", "--no-undo");
  expect(await undo(cwd)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("run 2 was made with --no-undo"),
  });
  expect((await undo(cwd, "1")).code).toBe(0);
  expect(readTree(cwd)).toEqual({ "a.txt": "a", "b.txt": "B" });
});

test("a copy of the project undoes its own files", async () => {
  const [first, copy] = [tempFolder({ "a.txt": "old" }), tempFolder()];
  await replace(first, "old", "new");
  fs.cpSync(first, copy, { recursive: true });
  await undo(copy);
  expect([readText(first, "a.txt"), readText(copy, "a.txt")]).toEqual(["new", "old"]);
});

test("a damaged original is not written", async () => {
  const cwd = tempFolder({ "a.txt": "old" });
  await replace(cwd, "old", "new");
  inDatabase(cwd, (db) => db.exec("UPDATE original_chunks SET data = x'6f6c'"));
  expect(await undo(cwd)).toMatchObject({
    code: 1,
    stdout: expect.stringContaining("original is incomplete"),
  });
  expect(readTree(cwd)).toEqual({ "a.txt": "new" });
});

test("a hard-linked file that a kill left half written is restored", async () => {
  const cwd = tempFolder({ "a.txt": "old old" });
  fs.linkSync(path.join(cwd, "a.txt"), path.join(cwd, "b.txt"));
  await replace(cwd, "old", "new");
  const { ino } = fs.statSync(path.join(cwd, "a.txt"), { bigint: true });
  writeFiles(cwd, { "a.txt": "new old", [`.mrl-${ino}.new`]: "new new" });
  expect((await undo(cwd)).code).toBe(0);
  expect(readTree(cwd)).toEqual({ "a.txt": "old old", "b.txt": "old old" });
});

test("the database becomes private once it holds a private file", async () => {
  needsUnix("file modes");
  const cwd = tempFolder({ secret: "old" });
  fs.chmodSync(path.join(cwd, "secret"), 0o600);
  await replace(cwd, "old", "new");
  expect(fs.statSync(path.join(cwd, ".mrl/results.db")).mode & 0o777).toBe(0o600);
});
