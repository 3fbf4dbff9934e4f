import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { textsOf, useBrowser } from "../support/browser.js";
import { mrl } from "../support/cli.js";
import { readText, tempFolder } from "../support/folder.js";
import { needsUnix } from "../support/platform.js";

const open = useBrowser();
const PAGE = ".mrl/report/index.html";

async function withAllLines(cwd, options) {
  const page = await open(cwd, options);
  await page.getByRole("button", { name: "Show all changed lines" }).click();
  return page;
}

test("it shows the call, each change, what an undo takes back, and later that it was undone", async () => {
  const cwd = tempFolder({
    "t/old.txt": Buffer.from("\ufefffirst\r\n<b>old</b> and old\r\n", "utf16le"),
    "p.csv": "old,new\nx,y\n",
  });
  await mrl(cwd, ["replace", "--pairs", "p.csv", "--no-header", "-w", "--rename", "--exclude", "*.log", "t"]);
  const page = await open(cwd);
  await textsOf(page.locator("h1, .pairs li, .call code, .notice")).toEqual([
    "1 file changed, 1 renamed",
    "old with new",
    "x with y",
    "t",
    "--no-header",
    "--word",
    "--exclude *.log",
    "--rename",
    "mrl undo 1 takes it back: the content of 1 file, and 1 name.",
  ]);
  await page.locator("#list summary").click();
  const lines = ["2", "<b>old</b> and old", "<b>new</b> and new"];
  await textsOf(page.locator(".changed-lines li > *")).toEqual(lines);
  await textsOf(page.locator("#list li.row")).toEqual(["t/old.txt→ new.txt"]);

  await mrl(cwd, ["undo"]);
  await textsOf((await withAllLines(cwd)).locator(".changed-lines code")).toEqual([lines[2], lines[1]]);
  await mrl(cwd, ["report", "1"]);
  await textsOf((await open(cwd)).locator(".notice")).toEqual([
    expect.stringMatching(/^Undone since, by run 2\./),
  ]);
});

test("it keeps to its budget, and nothing is cut off on a phone", async () => {
  const name = `${"a-long-folder-name/".repeat(4)}${"n".repeat(90)}.txt`;
  const cwd = tempFolder({
    [name]: `${"x".repeat(5000)}old${"y".repeat(5000)}\n`.repeat(30),
    "b.txt": "old",
  });
  fs.chmodSync(path.join(cwd, "b.txt"), 0o444);
  await mrl(cwd, ["replace", "old", "new".repeat(30), ".", "--exclude", "e".repeat(80)]);
  const page = await withAllLines(cwd, { viewport: { width: 360, height: 700 } });
  await textsOf(page.locator(".changed-lines .quiet")).toEqual([
    "These are only the first of its 30 matches.",
  ]);
  const lines = await page.locator(".changed-lines code").allTextContents();
  expect([lines.length, lines[0]]).toEqual([40, expect.stringMatching(/^x{80}…x{80}oldy{80}…y{80}$/)]);
  const cutOff = await page
    .locator("main *")
    .evaluateAll((all) =>
      all
        .filter(
          (each) =>
            each.getBoundingClientRect().right > 360 ||
            (each.clientWidth > 0 && each.scrollWidth > each.clientWidth + 1),
        )
        .map((each) => each.outerHTML.slice(0, 80)),
    );
  expect(cutOff).toEqual([]);
});

test("the lines of all files share one budget", async () => {
  const text = `${"x".repeat(200)}old${"y".repeat(200)}\n`.repeat(20);
  const cwd = tempFolder(Object.fromEntries(Array.from({ length: 700 }, (_, n) => [`f${n}`, text])));
  await mrl(cwd, ["replace", "old", "new", "."]);
  expect(fs.statSync(path.join(cwd, PAGE)).size).toBeLessThan(5_000_000);
  await textsOf((await open(cwd)).locator(".budget")).toEqual([
    expect.stringMatching(/left no room for 1\d\d files/),
  ]);
});

test("what not everyone may read does not reach the page", async () => {
  needsUnix("file modes");
  const files = {
    "t/public": "old open",
    "t/mode": "old secret",
    "t/closed/in": "old secret",
    "p.csv": "old,new\nsecret!,x\n",
  };
  const cwd = tempFolder(files);
  for (const [name, mode] of [
    ["t/mode", 0o640],
    ["t/closed", 0o700],
    ["p.csv", 0o600],
    [".", 0o700],
  ])
    fs.chmodSync(path.join(cwd, name), mode);
  await mrl(cwd, ["replace", "--pairs", "p.csv", "--no-header", "t"]);
  expect(readText(cwd, PAGE)).toContain('" open"');
  expect(readText(cwd, PAGE)).not.toMatch(/ secret"|secret!/);
  await textsOf((await open(cwd)).locator("#list li.row .note")).toEqual(
    Array(2).fill(expect.stringContaining("not everyone may read it")),
  );

  const outside = tempFolder();
  await mrl(cwd, ["report", "--html", outside]);
  expect(readText(outside, "index.html")).not.toContain('" open"');
});

test("an earlier page inside the tree is not searched", async () => {
  const cwd = tempFolder({ "a.txt": "old" });
  await mrl(cwd, ["replace", "old", "older", ".", "--html", "page"]);
  const { code, stdout } = await mrl(cwd, ["replace", "old", "new", ".", "--html", "page"]);
  expect([code, stdout]).toEqual([0, expect.stringContaining("Changed 1 of 1 file")]);
});
