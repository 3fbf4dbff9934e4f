import fc from "fast-check";
import { expect, test } from "vitest";
import { checkSource } from "../../src/library/index.js";
import { attempt } from "./attempt.js";

const textOf = async (source) => (await attempt(`$$N=7\n${source}\nPRT.$$T`)).output[0];
const found = (source) => checkSource(source).map(({ line, column, code }) => `${line}:${column} ${code}`);

test.each([
  [
    "STR.Block|$$T\n    a || ' ' ' b\n\n      :c  \n    #INC:d\n    ' e\n  STR.End",
    "a || ' ' ' b\n\n  :c  \n#INC:d\n' e",
  ],
  ["str.block|$$T ' why\r\n\t$$N$tab$$$N\r\n\t\tNEX.\r\nstr.end ' done", "7\t7\n\tNEX."],
  ["STR.Block|$$T|RAW\n $$N $lf$\nSTR.End", "$$N $lf$"],
  ["STR.Block|$$T\n\ta\n  b\n\nSTR.End", "\ta\n  b\n"],
  ["STR.Block|$$T\nSTR.End", ""],
  ["STR.Block|$$T\n007\nSTR.Ending\nSTR.End", "007\nSTR.Ending"],
  ["SUB.Call|S|8\nPOP.$$T\nSUB.Define|S|$$N\nSTR.Block|$$U\n$$N\nSTR.End\nSUB.Return|$$U\nSUB.End", "8"],
])("%j", async (source, text) => {
  expect(await textOf(source)).toBe(text);
});

test("any lines come back from a raw block as they were", async () => {
  const line = fc.string({ unit: fc.constantFrom(..."a'|$#:\"`\\{}%é", " ", "$$N", "$lf$") });
  const property = fc.asyncProperty(fc.array(line), fc.constantFrom("", "  ", "\t"), async (rest, indent) => {
    const lines = ["x", ...rest.map((text) => (text.trim() === "" ? "" : text))];
    const source = ["STR.Block|$$T|raw", ...lines.map((text) => indent + text), "STR.End"].join("\n");
    expect(await textOf(source)).toBe(lines.join("\n"));
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test.each([
  ["STR.Block|$$A\n  text\nPRT.$$A", ["1:1 bad-block"]],
  ["STR.Block|$$A\n  text\nTST.Fail|a\nSTR.Block|$$B\n  text\nSTR.End", ["1:1 bad-block"]],
  ["PRT.a\nSTR.End", ["2:1 bad-parameter"]],
  ["STR.Block|$$A|text\n  text\nSTR.End", ["1:1 bad-parameter"]],
  ["STR.Block|$$A|raw|text\n  text\nSTR.End", ["1:1 parameter-count"]],
  ["STR.Block\n  text\nSTR.End", ["1:1 parameter-count"]],
  ["STR.Block|$$A\n  a\n  b $$NONE\nSTR.End", ["3:5 unset-variable"]],
  ["'@strict\nPRT.a\n'@allow unset-variable\nSTR.Block|$$A\n  $$NONE %A% \\n\nSTR.End", []],
])("the mistakes of %j", (source, diagnostics) => {
  expect(found(source)).toEqual(diagnostics);
});
