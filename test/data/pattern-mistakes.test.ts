import { expect, test } from "vitest";
import { runSource } from "../support/script.js";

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
