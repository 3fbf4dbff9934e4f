import { expect, test } from "vitest";
import { isFarFewer } from "../../src/store/check-counts.js";
import { textsOf, useChromium } from "../support/browser.js";
import { mrl } from "../support/cli.js";
import { readText, tempFolder, writeFiles } from "../support/folder.js";

const open = useChromium();

test.each([
  [0, [900], true],
  [0, [1], true],
  [0, [900, 0, 880], false],
  [80, [900], true],
  [200, [900], false],
  [400, [900, 880, 910], true],
  [500, [900, 880, 910], false],
  [40, [900, 880, 910, 60, 55], false],
  [1, [4, 4, 4], false],
])("%i checks after %j are far fewer: %s", (checks, earlier, expected) => {
  expect(isFarFewer(checks, earlier)).toBe(expected);
});

test("passes with far fewer checks, or none, show in the terminal, the Markdown, the JSON and the page", async () => {
  const cwd = tempFolder({
    "log.mrl": "FOR.Lines|a.log|$$L\n  IVV.$$L=row\n    TST.NotEqual|$$L|x\n  EIF.\nNEX.\nTST.Equal|1|1",
    "usual.mrl": "FOR.Lines|b.log|$$L\n  TST.NotEqual|$$L|x\nNEX.",
    "work.mrl": "PRT.no check",
    "a.log": "row\n".repeat(900),
    "b.log": "row\n".repeat(900),
  });
  const run = () => mrl(cwd, ["run", ".", "--strict", "--markdown", "out.md", "--json", "out.json"]);
  expect((await run()).stdout).not.toContain("fewer");
  writeFiles(cwd, { "a.log": "Row\n".repeat(900), "b.log": "row\n".repeat(310) });

  const { code, stdout } = await run();
  expect(code).toBe(0);
  expect(stdout).toContain(
    "Passed with far fewer checks than before:\n  log.mrl: 1 check ran, 901 before\n1 script passed without running a check.\n",
  );
  expect(readText(cwd, "out.md")).toContain(
    "1 script passed without running a check.\n\n### Passed with far fewer checks than before (1)\n\n- `log.mrl`: 1 check ran, 901 before\n",
  );
  const report = JSON.parse(readText(cwd, "out.json"));
  expect(report.run).toMatchObject({
    passedWithoutChecks: 1,
    fewerChecks: [{ path: "log.mrl", checks: 1, usual: [901, 901] }],
  });
  expect(report.scripts.map(({ checks }) => checks)).toEqual([1, 310, 0]);
  expect(report.scripts[0].checkLines).toEqual([
    { file: "log.mrl", line: 3, times: 0 },
    { file: "log.mrl", line: 6, times: 1 },
  ]);

  const page = await open(cwd);
  await page.locator("#summary .message", { hasText: "without running a check" }).getByRole("button").click();
  await textsOf(page.locator("#list .row")).toEqual([expect.stringMatching(/^work.mrl/)]);
  await page.locator("#summary").getByRole("link", { name: "log.mrl" }).click();
  await textsOf(page.locator("dialog .checks div:has(em)")).toEqual([
    "3    TST.NotEqual|$$L|xnever ran",
    "6TST.Equal|1|1ran 1×",
  ]);
});
