import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { useWine } from "../desktop/support/systems.js";
import { tempFolder } from "../support/folder.js";
import { expectNoLostUpdate } from "../support/shared-file.js";
import { readTree } from "../support/tree.js";

const wine = useWine();

test("replace and undo work on Windows", async () => {
  const cwd = tempFolder({
    ".gitignore": "/tree*/skipped.txt\n",
    "tree [1]/a.txt": "old\r\n",
    "tree [1]/skipped.txt": "old",
    "tree [1]/read-only.txt": "old",
    "tree [1]/Übung/wide.txt": Buffer.from("\ufeffold é", "utf16le"),
    "tree [1]/Übung/large.txt": "old ".repeat(100_000),
    "tree [1]/linked.txt": "old",
  });
  fs.linkSync(path.join(cwd, "tree [1]/linked.txt"), path.join(cwd, "tree [1]/second-name.txt"));
  fs.chmodSync(path.join(cwd, "tree [1]/read-only.txt"), 0o444);
  const before = readTree(cwd);

  const excluded = ["TREE [1]\\übung", "Tree [1]/LINKED.*", "tree [1]/SECOND-name.txt"];
  const check = await wine.mrl(cwd, [
    "replace",
    "old",
    "older",
    ".",
    "--check",
    ...excluded.flatMap((glob) => ["--exclude", glob]),
  ]);
  expect([check.code, check.stdout]).toEqual([1, "tree [1]/a.txt: 1 match\n"]);
  const preview = await wine.mrl(cwd, ["replace", "old", "older", "tree [1]\\A*.TXT", "--dry-run"]);
  expect(preview.stdout).toContain("+++ b/tree [1]/a.txt\t\n@@ -1 +1 @@\n-old\r\n+older\r\n");
  const { code, stdout } = await wine.mrl(cwd, ["replace", "old", "older", ".\\tree [1]"]);
  expect([code, stdout]).toEqual([1, expect.stringContaining("it is read-only\n  tree [1]/read-only.txt")]);
  expect(readTree(cwd)).toEqual({
    ...before,
    "tree [1]/a.txt": "older\r\n",
    "tree [1]/Übung/wide.txt": Buffer.from("\ufeffolder é", "utf16le").toString("latin1"),
    "tree [1]/Übung/large.txt": "older ".repeat(100_000),
    "tree [1]/linked.txt": "older",
    "tree [1]/second-name.txt": "older",
  });
  expect((await wine.mrl(cwd, ["undo"])).code).toBe(0);
  expect(readTree(cwd)).toEqual(before);
});

test("scripts that write one file lose no update on Windows", () => expectNoLostUpdate(wine.mrl, 15));
