import fc from "fast-check";
import { expect, test } from "vitest";
import { diffLines } from "../../reports/failure-wording.js";
import { lineDiff } from "../../src/text/line-diff.js";

const numbered = (count, change = (line) => line) =>
  Array.from({ length: count }, (_, index) => `${change(`line ${index + 1}`, index + 1)}\n`).join("");
const shown = (expected, actual, most = 60) => diffLines(lineDiff(expected, actual), most).slice(1);

test("every change shows with its numbers, and equal lines between them do not count as changed", () => {
  const actual = numbered(12).replace("line 2\n", "").replace("line 11", "line eleven");
  expect(shown(numbered(12), actual)).toEqual([
    " 1  1   line 1",
    " 2    - line 2",
    " 3  2   line 3",
    " 4  3   line 4",
    "…",
    " 9  8   line 9",
    "10  9   line 10",
    "11    - line 11",
    "   10 + line eleven",
    "12 11   line 12",
  ]);
});

test("a change of line ends or of spaces at the end is visible", () => {
  expect(shown("a\r\nb\n", "a\nb \n")).toEqual(["1   - a\\r\\n", "2   - b", "  1 + a\\n", "  2 + b·"]);
  expect(shown("a\nb\n", "a\nb").slice(1)).toEqual(["2   - b\\n", "  2 + b"]);
});

test("single lines and equal texts have none", () => {
  expect([lineDiff("a", "b\n"), lineDiff("a\nb", "a\nb")]).toEqual([undefined, undefined]);
});

test("texts that differ throughout show some of both, and count the rest", () => {
  const lines = shown(
    numbered(5000),
    numbered(5000, (line) => line.toUpperCase()),
  );
  expect(lines).toContain(" 1    - line 1");
  expect(lines).toContain("    1 + LINE 1");
  const changed = lines.filter((line) => / [-+] /.test(line)).length;
  expect(lines.at(-1)).toBe(`… and ${(10_000 - changed).toLocaleString("en")} more changed lines`);
});

test("each line of a diff is the line of that number", () => {
  const text = fc.array(fc.constantFrom("a", "b", "c"), { minLength: 2, maxLength: 30 });
  fc.assert(
    fc.property(text, text, (expected, actual) => {
      const diff = lineDiff(`${expected.join("\n")}\n`, `${actual.join("\n")}\n`);
      expect(diff === undefined).toBe(expected.join() === actual.join());
      for (const line of diff?.lines ?? []) {
        if (line.expected) expect(expected[line.expected - 1]).toBe(line.text);
        if (line.actual) expect(actual[line.actual - 1]).toBe(line.text);
      }
    }),
    { seed: 1 },
  );
});
