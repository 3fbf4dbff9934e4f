import { expect, test } from "vitest";
import { ERRORS } from "../../src/interpreter/error-codes.js";
import { WARNING_TOPICS, WARNINGS } from "../../src/interpreter/warnings/index.js";
import { withWarningTables } from "../../src/interpreter/warnings/reference.js";
import { checkSource, runScript } from "../../src/library/index.js";
import { PROJECT } from "../support/cli.js";
import { readText, tempFolder } from "../support/folder.js";
import { useExampleServer } from "../support/http-server.js";

const page = readText(PROJECT, "docs/warnings.md").replaceAll("\r", "");
const GIVEN = Object.assign(useExampleServer(), { N: "1", TEXT: "a" });

function folderWith(files = {}) {
  return tempFolder(
    Object.fromEntries(Object.entries(files).map(([name, data]) => [name, Buffer.from(data)])),
  );
}

const canRun = ({ needs }) => needs === undefined || (needs !== "desktop" && process.platform !== "win32");

test("docs/warnings.md is current: run `npm run docs`", () => {
  expect(page).toBe(withWarningTables(page));
});

test("docs/warnings.md lists every code once, and no other", () => {
  const declared = WARNING_TOPICS.flatMap(({ warnings }) => warnings.map(({ code }) => code));
  const listed = Array.from(page.matchAll(/^\| `([a-z-]+)` \|/gm), ([, code]) => code);
  expect(listed.sort()).toEqual([...new Set([...declared, ...Object.keys(ERRORS)])].sort());
});

test("level 1 is released, and gains no warning", () => {
  expect([...WARNINGS.values()].filter(({ strictLevel }) => strictLevel === 1)).toHaveLength(38);
});

test.each([...WARNINGS])(
  "the examples of %s are as the page says",
  async (code, { example, strictLevel }) => {
    if (!canRun(example)) {
      const codes = [example.bad, example.good].flatMap((source) => checkSource(source, { var: GIVEN }));
      expect(codes).toEqual([]);
      return;
    }
    const run = (source) => runScript("example.mrl", { source, cwd: folderWith(example.files), var: GIVEN });
    const [bad, good] = await Promise.all([run(example.bad), run(example.good)]);
    expect([...new Set(bad.diagnostics.map((found) => found.code))]).toEqual([code]);
    expect(good.diagnostics).toEqual([]);
    expect(good.status === "passed", good.failure?.message).toBe(!example.goodFails);
    if (strictLevel === 2 && bad.status === "passed") {
      expect((await run(`'@strict\n${example.bad}`)).status).toBe("passed");
      expect((await run(`'@strict 2\n${example.bad}`)).status).toBe("failed");
    }
  },
);

test("the page's example of '@allow has no warning left", () => {
  expect(checkSource(/```\n(.*?)```/s.exec(page)[1])).toEqual([]);
});
