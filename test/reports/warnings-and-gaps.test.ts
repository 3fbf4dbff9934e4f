import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { textsOf, useBrowser } from "../support/browser.js";
import { mrl } from "../support/cli.js";
import { readText, tempFolder } from "../support/folder.js";
import { runIn } from "../support/suite.js";

const open = useBrowser();

test("a pass with warnings shows in the terminal, the Markdown and on the page's first screen", async () => {
  const cwd = tempFolder({ "a.mrl": "PRT.fine", "b.mrl": "PRT.$$NOPE", "c.mrl": "PRT.fine" });
  const { code, stdout } = await mrl(cwd, ["run", ".", "--markdown", "out.md"]);
  expect(code).toBe(0);
  expect(stdout).toMatch(
    /^warning: b.mrl:1: \$\$NOPE is never set.*\[[a-z-]+\]\n1 script passed with warnings/m,
  );
  expect(readText(cwd, "out.md")).toMatch(
    /^## ✅ Passed: All 3 scripts passed, 1 with warnings\n.*### Passed with warnings \(1\)\n\n- `b.mrl:1: /s,
  );
  const page = await open(cwd);
  await textsOf(page.locator("#summary h1")).toEqual(["All 3 scripts passed, 1 with warnings"]);
  await page.locator("#summary").getByRole("button", { name: "Show it" }).click();
  await textsOf(page.locator("#list .row")).toEqual([expect.stringMatching(/^b.mrlline 1: .*1 warning/)]);
});

test("scripts that have vanished from the same suite are named, and a part of a suite names none", async () => {
  const cwd = tempFolder({ "s/a.mrl": "TST.Fail|x", "s/b.mrl": "PRT.b", "s/c.mrl": "PRT.c" });
  await runIn(cwd, ["s"]);
  for (const part of [["--rerun-failed"], ["s/a.mrl"], ["s", "--exclude", "c.mrl"], ["s", "--shard", "1/2"]])
    expect((await runIn(cwd, part)).report.run).not.toHaveProperty("vanished");

  fs.renameSync(path.join(cwd, "s/b.mrl"), path.join(cwd, "s/b.mrl.bak"));
  const { stdout } = await mrl(cwd, ["run", "./s/", "--markdown", "out.md", "--json", "out.json"]);
  expect(stdout).toContain("Gone since run 1: s/b.mrl\n");
  expect(readText(cwd, "out.md")).toContain("### Gone since run 1 (1)\n\n- `s/b.mrl`\n");
  expect(JSON.parse(readText(cwd, "out.json")).run.vanished).toEqual([{ path: "s/b.mrl" }]);
  await textsOf((await open(cwd)).locator(".gone :is(h3, li)")).toEqual(["1 Gone since run 1", "s/b.mrl"]);
});
