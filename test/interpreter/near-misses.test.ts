// Warnings of level 2 for checks that look at something else than was meant. Each table also has sound lookalikes.

import { expect, test } from "vitest";
import { mrl } from "../support/cli.js";
import { readText, tempFolder } from "../support/folder.js";
import { needsUnix } from "../support/platform.js";
import { runSource } from "../support/script.js";
import { lines } from "./attempt.js";

const files = {
  "stock.csv": "Item,Reserved qty,Ship date\nbolt,5,2031-01-01\n",
  "output/a.err": "",
  "output/error.log": "",
  "etc/a.ini": "",
  "etc/B.INI": "",
};
const given = { ROW: "1|Bob|7", ONE: "1", LOG: "09:00 ERROR disk\n09:01 no failure\n", NAME: "Ada" };

async function expectWarnings(source, expected) {
  const { status, failure, diagnostics } = await runSource(lines(source), {
    files,
    var: given,
    strict: true,
  });
  expect(status, failure?.message).toBe("passed");
  expect(diagnostics.map(({ line, code }) => `${line} ${code}`)).toEqual(expected);
}

test.each([
  ["$$A=0.0 ⏎ TST.NotEqual|$$A|0", ["2 only-spelling-differs"]],
  ["$$A=Failed ⏎ TST.NotEqual|$$A|failed", ["2 only-spelling-differs"]],
  ["$$A=not  found$sp$ ⏎ TST.NotEqual|$$A|not found", ["2 only-spelling-differs"]],
  ["$$A=$lf$ ⏎ TST.NotEqual|$$A|", ["2 only-spelling-differs"]],
  ["$$A=FAILED ⏎ TST.True|$$A<>failed", ["2 only-spelling-differs"]],
  ["$$A=FAILED ⏎ IVV.$$A=failed ⏎ TST.Fail|x ⏎ EIF.", ["2 only-spelling-differs"]],
  ["IVV.$$ONE=true ⏎ TST.Fail|x ⏎ EIF.", ["1 only-spelling-differs"]],
  ["$$A=true ⏎ TST.NotEqual|$$A|1", ["2 only-spelling-differs"]],
  ["TST.NotContains|$$LOG|error", ["1 only-spelling-differs"]],
  ["TST.NotContains|[error] $$NAME|ERROR", ["1 only-spelling-differs"]],
  ["$$A=cancelled ⏎ TST.NotEqual|$$A|canceled", ["2 only-spelling-differs"]],
  ["IVV.$$NAME=ada ⏎ TST.Equal|1|2 ⏎ EIF. ⏎ TST.Equal|1|1", ["1 only-spelling-differs"]],
  ["$$A=blocked ⏎ TST.NotEqual|$$A|locked", []],
  ["TST.NotContains|$$LOG|FAILURE", []],
  ["$$A=0.1 ⏎ TST.NotEqual|$$A|0", []],
  ["$$A=Y ⏎ IVV.$$A=y ⏎ PRT.yes ⏎ EIF.", []],
])("a negative check by spelling: %s", expectWarnings);

test.each([
  ["RGX.Match|a=1|b=(\\d)|1 ⏎ ARR.Get|1|1|$$V ⏎ TST.NotEqual|$$V|1", ["2 missing-group"]],
  ["RGX.Match|a=1|b=(\\d)|1 ⏎ POP.$$FOUND ⏎ ARR.Get|1|1|$$V ⏎ TST.NotEqual|$$V|1", ["3 missing-group"]],
  ["RGX.Match|a=1|a=(\\d)|1 ⏎ ARR.Get|1|2|$$V ⏎ TST.NotEqual|$$V|1", ["2 missing-group"]],
  ["RGX.Match|a=1|b=(\\d)|1 ⏎ ARR.Get|1|1|$$V ⏎ TST.Equal|$tos$|0|found $$V", []],
  ["RGX.Match|a=1|b=(\\d)|1 ⏎ ARR.Get|1|1|$$V ⏎ IVV.$$V= ⏎ PRT.none ⏎ EIF.", []],
  ["RGX.Match|a=1|a=(\\d)(x)?|1 ⏎ ARR.Get|1|2|$$V ⏎ PRT.$$V", []],
  ["RGX.Match|a=1|b|1 ⏎ ARR.Parse|1|$$NAME ⏎ ARR.Get|1|5|$$V ⏎ PRT.$$V", []],
  ["ARR.Parse|1|a,b ⏎ ARR.Get|1|2|$$V ⏎ TST.NotEqual|$$V|b", ["2 missing-element"]],
  ["ARR.Parse|1|a,b ⏎ ARR.Get|1|2|$$V ⏎ TST.Equal|$$V|", []],
  ["$$L=a ⏎ FOR.$$I|1|2 ⏎ ARR.Parse|1|$$L ⏎ ARR.Get|1|1|$$V ⏎ TST.NotEqual|$$V|x ⏎ $$L=a,b ⏎ NEX.", []],
  ["STR.Find|$$LOG|ERROR|$$AT ⏎ TST.Equal|1|1", ["1 lost-value"]],
  ["$$F=$$NAME ⏎ FIL.Write|$$F|old ⏎ FIL.Read|$$F|$$TEXT ⏎ TST.NotContains|$$F|old", ["3 lost-value"]],
  ["FIL.Read|stock.csv|$$TEXT ⏎ TST.Equal|1|1", []],
  ["FOR.$$I|1|2 ⏎ $$SUM=0 ⏎ VIC.$$SUM ⏎ TST.Equal|$$SUM|1 ⏎ NEX.", []],
])("a miss that nobody read: %s", expectWarnings);

test.each([
  ["$$FAILED=0 ⏎ VIC.$$FAILD ⏎ TST.Equal|$$FAILED|0", ["2 misspelt-variable"]],
  ["$$TOTAL=0 ⏎ CAL.$$TOTL=$$TOTL+5 ⏎ TST.True|$$TOTAL<1", ["2 misspelt-variable"]],
  ["FOR.Lines|stock.csv|$$LINE ⏎ VIC.$$LINES ⏎ NEX. ⏎ TST.Equal|$$LINES|2", []],
  ["$$PART1=a ⏎ $$PART2=b ⏎ TST.Equal|$$PART1|a", []],
])("a misspelt variable: %s", expectWarnings);

test.each([
  ["TST.Contains|$$ROW|1|Zed", ["1 cut-at-bar"]],
  ["TST.NotEqual|$$ROW|1|Bob", ["1 cut-at-bar"]],
  ["TST.Contains|$$ROW|Bob|the name is missing", []],
  ["TST.NotEqual|$$ROW||empty", []],
])("a value cut at its bar: %s", expectWarnings);

test.each([
  ["PRC.Check|$$O|sh|-c|cat stock.csv | grep -q done", ["1 cut-at-bar"]],
  ["PRC.Check|$$O|sh|-ec|cat stock.csv|grep -q done", ["1 cut-at-bar"]],
  ["PRC.Check|$$O|sh|-c|cat stock.csv $pipe$ grep -q bolt", []],
  ['PRC.Check|$$O|sh|-c|cat "$1"|sh|stock.csv', []],
  ["FIL.List|etc/*.ini|1 ⏎ TST.Equal|$tos$|1", ["1 near-miss"]],
  ["FIL.List|etc/*.{ini,INI}|1 ⏎ TST.Equal|$tos$|2", []],
  ["IEF.output/ERROR.log ⏎ TST.Fail|x ⏎ EIF.", ["1 near-miss"]],
])("on Unix: %s", (source, expected) => {
  needsUnix("sh, and names that differ in case");
  return expectWarnings(source, expected);
});

test.each([
  ["FOR.Rows|stock.csv ⏎ ROW.Number|Reserved|$$R|0 ⏎ TST.Equal|$$R|0 ⏎ NEX.", ["2 near-miss"]],
  ["FOR.Rows|stock.csv ⏎ ROW.Get|Ship date|$$S ⏎ ROW.Get|Date|$$D|$$S ⏎ TST.Equal|$$D|$$S ⏎ NEX.", []],
  ["FOR.Rows|stock.csv ⏎ ROW.Number|Discount|$$R|0 ⏎ ROW.Get|Item|$$I ⏎ TST.Equal|$$R|0|$$I ⏎ NEX.", []],
  ["IEF.ouput/a.err ⏎ TST.Fail|x ⏎ EIF.", ["1 near-miss"]],
  ["IEF.output/eror.log ⏎ TST.Fail|x ⏎ EIF.", ["1 near-miss"]],
  ["IEF.results/a.err ⏎ TST.Fail|x ⏎ EIF.", ["1 path-leads-nowhere"]],
  ["FIL.List|output/*.logs|1 ⏎ TST.Equal|$tos$|0", ["1 near-miss"]],
  ["FIL.List|output/*.tmp|1 ⏎ TST.Equal|$tos$|0", []],
  ["IEF.output/b.err ⏎ TST.Fail|x ⏎ EIF.", []],
  ["IEF.$$NAME/a.err ⏎ TST.Fail|x ⏎ EIF.", []],
  ["NEF.results/a.txt ⏎ PRT.first run ⏎ EIF.", []],
  ["MAP.Add|count|$$NAME|1 ⏎ MAP.Get|count|ADA|$$N|0 ⏎ TST.Equal|$$N|0", ["2 near-miss"]],
  ["MAP.Set|seen|Adam|1 ⏎ MAP.Has|seen|$$NAME|$$N ⏎ TST.Equal|$$N|0", []],
])("a near miss: %s", expectWarnings);

test.each([
  ["FOR.Retry|0.1 ⏎ PAU.0.6 ⏎ NEX.", ["1 slow-round"]],
  ["FOR.Retry|60 ⏎ PAU.0.6 ⏎ NEX.", []],
  ["$$BODY=Dear $$NAME ⏎ TST.NotContains|$$BODY|{{NAME}}", []],
])("%s warns %j", expectWarnings);

test.each([
  ["PRC.Check|$$O|node|-p|1|--|--out=?temp/a", ["1 folder-as-text"]],
  ["$$DIR=?temp ⏎ PRC.Check|$$O|node|-p|1|$$DIR", ["2 folder-as-text"]],
  ["PRC.Check|$$O|node|-p|1|http://localhost/?temp|?page", []],
  ["PRC.Check|$$O|node|-e|console.error('lost') ⏎ TST.NotContains|$$O|lost", ["2 part-in-errors"]],
  ["PRC.Check|$$O|node|-e|console.error('lost') ⏎ TST.NotContains|$$O|lost ⏎ PRC.Errors", []],
])("a program: %s", expectWarnings);

test("a failed program's arguments show as they were passed, and its output on lines of its own", async () => {
  const cwd = tempFolder({
    "a.mrl": "PRC.Check|$$O|node|fail.js|two words||x",
    "fail.js": 'console.error("first\\nsecond"); process.exitCode = 3',
  });
  expect((await mrl(cwd, ["exec", "a.mrl"])).stderr).toMatch(
    /node ended with exit code 3:\n {2}\| first\n {2}\| second\n.*\n {2}ran: node fail.js "two words" "" x\n/s,
  );
});

test("the short forms of a failure have the program's arguments too", async () => {
  const cwd = tempFolder({ "a.mrl": "PRC.Check|$$O|node|fail.js|north", "fail.js": "process.exitCode = 3" });
  await mrl(cwd, ["run", "a.mrl", "--csv", "a.csv", "--markdown", "a.md"]);
  const { stdout } = await mrl(cwd, ["history", "a.mrl"]);
  for (const text of [readText(cwd, "a.csv"), readText(cwd, "a.md"), stdout])
    expect(text).toContain("node fail.js north");
});
