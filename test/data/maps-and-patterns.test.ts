import { expect, test } from "vitest";
import { patternOf } from "../../src/interpreter/commands/pattern/pattern.js";
import { runSource } from "../support/script.js";
import { printed, refusal, warningsOf } from "./support.js";

const SHOW = "\nARR.Join|1|,|$$ALL\nPRT.$tos$:$$ALL";

test.each([
  [
    "MAP.Set|m|7|a\nMAP.Set|M|007|b\nMAP.Set|m|__proto__|c\nMAP.Set|m|7|d\nFOR.Keys|m|$$K\nMAP.Get|m|$$K\nPRT.$$K=$tos$\nNEX.",
    "7=d / 007=b / __proto__=c",
  ],
  ["MAP.Set|m|a|\nMAP.Get|m|a|$$R|x\nMAP.Get|m|b|$$S|\nMAP.Has|m|A\nPRT.[$$R][$$S]$tos$", "[][]0"],
  ["MAP.Set|m|a|1\nMAP.Set|m|b|1\nFOR.Keys|m|$$K\nMAP.Delete|m|b\nMAP.Set|m|c|1\nPRT.$$K\nNEX.", "a"],
  ["MAP.Has|seen|a\nPRT.$tos$\nMAP.Set|seen|a|1", "0"],
  ["FOR.$$I|1|10000\nMAP.Add|m|k|0.01\nNEX.\nMAP.Get|m|k\nPRT.$tos$", "100"],
  ["MAP.Add|m|k|99999999999999999.99\nMAP.Add|m|k|0.02\nMAP.Get|m|k\nPRT.$tos$", "100000000000000000.01"],
  ["MAP.Add|m|k|-.00001\nMAP.Add|m|k| 0.000003$lf$\nMAP.Get|m|k\nPRT.$tos$", "-0.000007"],
  [`RGX.Match|b=2|(a)?(?P<k>\\w)=(\\d)|1${SHOW}`, "1:b=2,,b,2"],
  [`ARR.Parse|1|old\nRGX.Match|x|\\d|1${SHOW}`, "0:"],
  [`RGX.All|darüber über Über|(?i)\\büber\\b|1${SHOW}`, "2:über,Über"],
  [`RGX.All|ошибка_1, 日本|[^\\W\\d]+|1${SHOW}`, "2:ошибка_,日本"],
  [`RGX.All|a=1$crlf$b=2$crlf$|(?m)^\\w=(.*)$|1|1${SHOW}`, "2:1,2"],
  [`RGX.All|cat dog|cat$pipe$dog|1${SHOW}`, "2:cat,dog"],
  [`RGX.All|{"a-b"}]|{\\"a\\-b\\"}]|1${SHOW}`, '1:{"a-b"}]'],
  ["RGX.Replace|a😀b|x*|-\nPRT.$tos$", "-a-😀-b-"],
  ["RGX.Replace|a1|(?<d>\\d)|[$&$<d>]\nPRT.$tos$", "a[11]"],
  ["TST.Matches|42$crlf$|^\\d+$\nPRT.ok", "ok"],
])("%j", async (source, expected) => {
  expect(await printed(source)).toBe(expected);
});

test.each([
  ["RGX.Replace|ant|(.*)|<$1>\nPRT.$tos$", "<ant><>", ["empty-match"]],
  ["RGX.Replace|ant|^(.*)|<$1>\nPRT.$tos$", "<ant>", []],
  ["RGX.Replace|a12|\\d*$||$$R\nPRT.$$R", "a", []],
])("an empty match after a full one warns if it adds text: %j", async (source, output, codes) => {
  const { output: lines, diagnostics } = await runSource(source);
  expect([lines, diagnostics.map(({ code }) => code)]).toEqual([[output], codes]);
});

test("all of very many matches are found and replaced", async () => {
  const source = "RGX.All|$$T|\\d+|1\nPRT.$tos$\nRGX.Replace|$$T|\\d+ |x|$$T\nLEN.$$T|$$N\nPRT.$$N";
  expect(await printed(source, { var: { T: "12 ".repeat(25_000) } })).toBe("25000 / 25000");
});

test.each([
  ["MAP.Set|m|name|1\nMAP.Get|m|nmae", /no key "nmae" in the map "m": there is "name"; did you mean name/],
  ["MAP.Add|m|k|", /"" is not a number/],
  ["MAP.Add|m|k|1,5", /"1,5" is not a number/],
  ["MAP.Set|m|k|x\nMAP.Add|m|k|1", /holds "x", which is not a number/],
  ["TST.Matches|a|^(a|b)$", /unterminated group .*\$pipe\$/],
  ["TST.Matches|a|", /the pattern is empty/],
  ["TST.Matches|1|[[:digit:]]", /write \\d/],
  ["RGX.Replace|a|a|$1", /no such group/],
  ["RGX.All|a|(a)|1|2", /no group 2/],
  [`TST.Matches|a|${"(".repeat(101)}${")".repeat(101)}`, /nested at most 100 deep/],
])("%j is an error", async (source, message) => {
  expect(await refusal(source)).toMatch(message);
});

test.each([
  ["MAP.Add|totals|a|1\nFOR.Keys|totlas|$$K\nNEX.", "2 unset-map"],
  ["RGX.Replace|ab|(a)(b)|\\2\\1|$$R", "1 literal-backslash"],
])("%j warns", async (source, warning) => {
  expect(await warningsOf(source)).toEqual([warning]);
});

test("TST.Matches holds ^ and $ to the whole text, and shows it", async () => {
  expect(await runSource("TST.Matches|oops$lf$42|^\\d+$|no number")).toMatchObject({
    status: "failed",
    failure: { message: "no number", expected: "^\\d+$", actual: "oops\n42" },
  });
});

test.each([
  ["^(a+)+$", "a".repeat(60)],
  ["^(a|a?)*$", "a".repeat(60)],
  ["a*a*a*a*a*a*a*a*$", "a".repeat(300)],
  [`^${"a?".repeat(40)}${"a".repeat(40)}$`, "a".repeat(60)],
  ["\\s+$", " ".repeat(500_000)],
])("the pattern %s keeps to the time limit", async (P, text) => {
  const { status } = await runSource("TST.Matches|$$T|$$P", { var: { P, T: `${text}!` }, timeout: 0.2 });
  expect(status).toBe("timeout");
});

test.each([
  "took (\\d+) ms",
  '^(\\S+) (\\S+) \\[([^\\]]*)\\] "(\\w+)\\s+(\\S+)" (\\d{3})$',
  "^[^@]+@[^@]+\\.\\w+$",
])("the everyday pattern %s needs no watchdog on a line", (pattern) =>
  expect(patternOf(pattern).safeLength).toBeGreaterThan(300),
);
