import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { useWine } from "../desktop/support/systems.js";
import { readText, tempFolder } from "../support/folder.js";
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

test.each([
  ["INI.Set", "INI.Set|../app.ini|main|round|$$I"],
  ["FIL.Move", "FIL.Write|new.ini|[main]$crlf$name=here$crlf$round=$$I\nFIL.Move|new.ini|../app.ini"],
])("a file that %s keeps replacing is never absent for a reader", async (_name, step) => {
  const cwd = tempFolder({
    "app.ini": "[main]\r\nname=here\r\nround=0\r\n",
    "writer/a.mrl": `:Wait\nPAU.0.01\nFIL.List|../*.ready|1\nPOP.$$N\nJIV.$$N=0|Wait\nFOR.$$I|1|60\n${step}\nNEX.`,
    "reader/a.mrl":
      "'@timeout 100\nFIL.Write|../reader.ready|x\n:Read\nINI.Get|../app.ini|main|name|$$NAME|absent\nTST.Equal|$$NAME|here\n" +
      "INI.Get|../app.ini|main|round|$$ROUND\nJIV.$$ROUND<60|Read",
  });
  const runs = await Promise.all(
    ["writer", "reader"].map((name) => wine.mrl(cwd, ["exec", `${name}/a.mrl`])),
  );
  for (const { code, stdout, stderr } of runs) expect(code, stdout + stderr).toBe(0);
});

test("a replaced file keeps its attributes and its access rights on Windows", async () => {
  const cwd = tempFolder({ "hidden.txt": "old", "private.txt": "old" });
  const file = (name) => path.join(cwd, name);
  fs.chmodSync(file("private.txt"), 0o600);
  await wine.run(cwd, "attrib", ["+h", "hidden.txt"]);
  const inodes = () => ["hidden.txt", "private.txt"].map((name) => fs.statSync(file(name)).ino);
  const before = inodes();
  const { code, stdout, stderr } = await wine.mrl(cwd, ["replace", "old", "new", "."]);
  expect(code, stdout + stderr).toBe(0);
  expect(readTree(cwd)).toEqual({ "hidden.txt": "new", "private.txt": "new" });
  expect(inodes().map((inode, index) => inode === before[index])).toEqual([false, false]);
  // Wine keeps "Everyone" in the mode's last digit. A new file would have 4 there.
  expect(fs.statSync(file("private.txt")).mode & 0o007).toBe(0);
  expect((await wine.run(cwd, "attrib", ["hidden.txt"])).stdout).toMatch(/\bH\b/);
});

test("a kill on Windows leaves no file missing, and undo restores them all", async () => {
  const names = Array.from({ length: 60 }, (_, index) => `f${index}`);
  const cwd = tempFolder(Object.fromEntries(names.map((name) => [name, "old"])));
  const before = readTree(cwd);
  for (const nthEvent of [9, 46, 83]) {
    let events = 0;
    const watcher = fs.watch(cwd, (_event, name) => {
      if (name.endsWith(".tmp") && ++events === nthEvent) child.kill("SIGKILL");
    });
    const { child, done } = wine.startMrl(cwd, ["replace", "old", "new", ".", "--no-html"]);
    await done.finally(() => watcher.close());
    for (const name of names) expect(["old", "new"]).toContain(readText(cwd, name));
    expect((await wine.mrl(cwd, ["undo", "--no-html"])).code).toBe(0);
    expect(readTree(cwd)).toEqual(before);
  }
});

test("--rename changes the case of a name on Windows, and takes another case for a taken name", async () => {
  const cwd = tempFolder({ "cart/cart.txt": "cart", "old.txt": "1", "NEW.txt": "2" });
  const before = readTree(cwd);
  expect((await wine.mrl(cwd, ["replace", "--rename", "--keep-time", "cart", "Cart", "."])).code).toBe(0);
  const renamed = { "Cart/Cart.txt": "Cart", "old.txt": "1", "NEW.txt": "2" };
  expect(readTree(cwd)).toEqual(renamed);
  expect(readText(cwd, ".mrl/report/index.html")).toContain('["cart","Cart"],""]');
  const { code, stdout } = await wine.mrl(cwd, ["replace", "--rename", "old", "new", "."]);
  expect([code, stdout, readTree(cwd)]).toEqual([
    1,
    expect.stringContaining("its new name is taken"),
    renamed,
  ]);
  expect((await wine.mrl(cwd, ["undo"])).code).toBe(0);
  expect(readTree(cwd)).toEqual(before);
});
