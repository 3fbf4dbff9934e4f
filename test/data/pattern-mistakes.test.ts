import { expect, test } from "vitest";
import { runSource } from "../support/script.js";
import { warningsOf } from "./support.js";

const LOG = "INFO ok\nERROR disk full\nINFO api done\n";
const warnings = async (source) => (await runSource(source, { var: { LOG } })).diagnostics;

test.each([
  ["RGX.All|$$LOG|^ERROR|1", "pointless-check", "(?m)^ERROR"],
  ["RGX.All|$$LOG|(?i)FULL$|1", "pointless-check", "(?im)FULL$"],
  ["RGX.All|$$LOG|/ERROR/|1", "foreign-syntax", "ERROR"],
  ["RGX.Match|$$LOG|/error/gi|1", "foreign-syntax", "(?i)error"],
  ['RGX.All|$$LOG|"ERROR"|1', "quoted-value", "ERROR"],
])("%s misses what it was meant to find", async (source, code, meant) => {
  const found = await warnings(source);
  expect(found.map(({ code, message }) => [code, message.split("; write ")[1]])).toEqual([[code, meant]]);
});

test.each([
  "RGX.All|$$LOG|^FATAL|1",
  "RGX.All|$$LOG|(?m)^ERROR|1",
  "RGX.Match|$$LOG|^ERROR|1",
  "RGX.All|$$LOG|/api/|1",
  'RGX.All|$$LOG|"(\\w+)"|1',
  'RGX.All|$$LOG|"FATAL"|1',
])("%s is sound", async (source) => {
  expect(await warnings(source)).toEqual([]);
});

test("TST.NotMatches shows the line of the match, and refuses the rest of a pattern with a bar", async () => {
  const { failure } = await runSource("TST.NotMatches|ok$lf$an ERROR 7$lf$done|ERROR \\d");
  expect(failure).toMatchObject({
    message: "the text matches the pattern, on its line 2",
    actual: "…an ERROR 7\ndone",
  });
  expect((await runSource("TST.NotMatches|a|a|Message=no; a")).failure.message).toBe("no; a");
  expect((await runSource("TST.NotMatches|FATAL|ERROR|FATAL")).failure.message).toMatch(/\$pipe\$ for a \|/);
  expect(await warningsOf("TST.NotMatches|ok$lf$ERROR|^ERROR")).toEqual(["1 pointless-check"]);
  expect(await warningsOf("TST.NotMatches|an ERROR|/ERROR/")).toEqual(["1 foreign-syntax"]);
});
