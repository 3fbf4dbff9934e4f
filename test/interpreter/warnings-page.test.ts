import { expect, test } from "vitest";
import { ERRORS, WARNINGS } from "../../src/interpreter/codes/index.js";
import { checkSource } from "../../src/library/index.js";
import { PROJECT } from "../support/cli.js";
import { readText, tempFolder } from "../support/folder.js";

const page = readText(PROJECT, "docs/warnings.md").replaceAll("\r", "");
const rows = Array.from(page.matchAll(/^\| `([a-z-]+)` \| (.*) \|$/gm), ([, code, rest]) => [
  code,
  ...rest.split(" | "),
]);

/** Their own families' tests raise these. */
const FOUND_WHILE_RUNNING = [
  "stray-line-end",
  "unset-map",
  "unread-exit-code",
  "unread-result",
  "program-failed",
  "missing-folder",
  "no-rounds",
];

/** The script of a cell that holds nothing but code. */
const scriptIn = (cell) =>
  /^`[^`]*`(<br>`[^`]*`)*$/.test(cell)
    ? cell.slice(1, -1).replaceAll("`<br>`", "\n").replaceAll("\\|", "|")
    : undefined;

function codesOf(source) {
  const cwd = source.includes("#INC") ? tempFolder({ "_helpers.mrl": "ENR." }) : undefined;
  return checkSource(source, { cwd, var: { N: "1", TEXT: "a" } }).map(({ code }) => code);
}

test("docs/warnings.md lists every code once, and no other", () => {
  expect(rows.map(([code]) => code).sort()).toEqual(
    [...Object.keys(WARNINGS), ...Object.keys(ERRORS)].sort(),
  );
});

test.each(rows.filter(([code, example]) => code in WARNINGS && example !== ""))(
  "the example of %s is as the page says",
  (code, example, _, instead) => {
    const isSilent =
      FOUND_WHILE_RUNNING.includes(code) || (code === "drive-path" && process.platform === "win32");
    expect(codesOf(scriptIn(example))).toEqual(isSilent ? [] : [code]);
    if (/[|=\n]/.test(scriptIn(instead) ?? "")) expect(codesOf(scriptIn(instead))).toEqual([]);
  },
);

test("the page's example of '@allow has no warning left", () => {
  expect(codesOf(/```\n(.*?)```/s.exec(page)[1])).toEqual([]);
});
