import { expect, test } from "vitest";
import { textsOf, useBrowser } from "../support/browser.js";
import { mrl } from "../support/cli.js";
import { readText, tempFolder } from "../support/folder.js";
import { query } from "../support/suite.js";

const open = useBrowser();

const SHARED_CHECK = {
  "_lib.mrl": "SUB.Define|Expect|$$TEXT|$$N\nTST.Equal|$$TEXT|a$lf$b$lf$c$lf$d|part $$N differs\nSUB.End",
  "a.mrl": "#INC:_lib.mrl\n$$N=3\nCAL.$$N=$$N*2\nPRT.<b>$$N\nSUB.Call|Expect|A$lf$b$lf$c$lf$D|$$N",
};

test("a failure shows its callers, its variables and every changed line, in the terminal and the page", async () => {
  const cwd = tempFolder(SHARED_CHECK);
  const { stdout } = await mrl(cwd, ["run", ".", "--junit", "out.xml"]);
  const diff = ["1   - a", "  1 + A", "2 2   b", "3 3   c", "4   - d", "  4 + D"];
  const lines = [...diff, '$$N = "6"', "called from a.mrl:5"];
  expect(stdout).toContain(lines.map((line) => `    ${line}\n`).join(""));
  expect(readText(cwd, "out.xml")).toContain(lines.join("\n"));

  const dialog = (await open(cwd, { hash: "#script=a.mrl" })).getByRole("dialog");
  await textsOf(dialog.locator('.diff [class*="is-"] code')).toEqual(["- a", "+ A", "- d", "+ D"]);
  await textsOf(dialog.locator(".route li, .variables li")).toEqual(["called from a.mrl:5", '$$N = "6"']);
});

test("mrl check underlines the span, also after wide letters and tabs", async () => {
  const { stdout } = await mrl(tempFolder({ "a.mrl": "\tPRT.東京\t$$NOPE." }), ["check", "."]);
  expect(stdout).toContain("  1 | PRT.東京 $$NOPE.\n    |          ^^^^^^ [unset-variable]\n");
});

test("a trace opens at its failure and can be walked through, and mrl prune removes it", async () => {
  const cwd = tempFolder(SHARED_CHECK);
  await mrl(cwd, ["run", ".", "--trace", "failed"]);
  const trace = (await open(cwd, { hash: "#script=a.mrl" })).getByRole("region", { name: "Trace" });
  const current = () => textsOf(trace.locator('.source [aria-current="true"] code'));
  await current().toEqual([expect.stringMatching(/^TST.Equal/)]);
  await textsOf(trace.locator(".message")).toEqual(["part 6 differs"]);

  await trace.getByRole("listbox").press("Home");
  await trace.getByRole("listbox").press("ArrowDown");
  await current().toEqual(["CAL.$$N=$$N*2"]);
  await textsOf(trace.locator("pre")).toEqual(['$$N = "3"', '$$N = "6"']);
  await trace.getByRole("button", { name: "Next step" }).click();
  await textsOf(trace.locator("pre").last()).toEqual(["<b>6"]);

  await mrl(cwd, ["prune", "--keep", "0"]);
  expect(query(cwd, "SELECT 1 FROM blobs")).toEqual([]);
});

test("cases stand under their script, and each has its own JUnit case, CSV row and history", async () => {
  const cwd = tempFolder({
    "s/a.mrl": "'@cases rows.csv\n'@setup _up.mrl\n'@continue\nTST.True|$$N<5|big\nTST.True|$$N<6|huge",
    "s/_up.mrl": "PRT.up",
    "s/b.mrl": "PRT.b",
    "s/rows.csv": "case,n\nrow 10,1\nrow 9,2\n<row> 11,7\n",
  });
  await mrl(cwd, ["run", "s", "--junit", "out.xml", "--csv", "out.csv"]);
  expect(readText(cwd, "out.xml")).toContain(
    'classname="s.a" name="s/a.mrl [&#60;row&#62; 11]" file="s/a.mrl"',
  );
  expect(readText(cwd, "out.csv")).toMatch(
    /,actual,case,setup\r\ns\/_up.mrl,.*,,1\r\ns\/a.mrl,failed,.*,<row> 11,0\r\n/,
  );
  expect((await mrl(cwd, ["history", "a.mrl"])).stdout).toMatch(/^<row> 11 +failed +1 +1 +0$/m);
  expect((await mrl(cwd, ["history", "a.mrl", "--case", "row 9"])).stdout).toMatch(
    /^s\/a.mrl \[row 9\]\n.*\n1 .* passed/,
  );

  const page = await open(cwd);
  await textsOf(page.locator("#list .path")).toEqual([
    "s/a.mrl",
    "<row> 11",
    "row 9",
    "row 10",
    "s/_up.mrl [set-up]",
    "s/b.mrl",
  ]);
  await textsOf(page.locator(".case-group > .row .note")).toEqual(["2 passed, 1 failed"]);
  await page.locator(".case-group a").first().click();
  await textsOf(page.getByRole("dialog").locator("h2, .message")).toEqual([
    "s/a.mrl [<row> 11]",
    "big",
    "huge",
  ]);
});

test("a comparison's differences are lines in the terminal and JUnit, and a table on the page", async () => {
  const cwd = tempFolder({
    "a.mrl": "TST.Folder|out|want",
    "out/a": "<b>1 ",
    "want/a": "<b>1",
    "want/b": "",
  });
  const { stdout } = await mrl(cwd, ["run", "a.mrl", "--junit", "out.xml"]);
  expect(stdout).toContain('a, line 1: expected <b>1, actual "<b>1 "\n');
  expect(readText(cwd, "out.xml")).toContain("b: expected a file of 0 bytes, actual (nothing)");

  const dialog = (await open(cwd, { hash: "#script=a.mrl" })).getByRole("dialog");
  const cells = ["a, line 1", "<b>1", "<b>1·", "b", "a file of 0 bytes", "(nothing)"];
  await textsOf(dialog.locator(".differences tbody tr > *")).toEqual(cells);
});
