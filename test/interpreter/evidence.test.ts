import { describe, expect, test } from "vitest";
import { runSource } from "../support/script.js";
import { attempt, lines } from "./attempt.js";

const run = (source, files?) => attempt(lines(source), { variables: { N: "1", E: "" }, files });

describe("counting checks", () => {
  test.each([
    ["TST.Equal|1|1 ⏎ FOR.$$I|1|900 ⏎ TST.True|$$I>0 ⏎ NEX.", "1:1 3:900"],
    ["IVV.$$N=2 ⏎ TST.Equal|1|1 ⏎ EIF. ⏎ TST.Equal|1|1", "2:0 4:1"],
    ["TST.Equal|1|2 ⏎ TST.Equal|1|1", "1:1 2:0"],
    ["FOR.Retry|9 ⏎ VIC.$$T ⏎ TST.True|$$T>2 ⏎ NEX.", "3:1"],
    ["'@finally end ⏎ PRT.a ⏎ :end ⏎ TST.Equal|1|1", "4:1"],
    ["END.$$E", "1:1"],
    ["IVV.$$N=2 ⏎ PRT.why ⏎ TST.Fail|x ⏎ EIF.", "1:1"],
    ["IVV.$$N=1 ⏎ PRT.fine ⏎ ELS. ⏎ END.1 ⏎ EIF.", "1:1"],
    ["IVV.$$N=2 ⏎ IVV.$$N=3 ⏎ MBX.bad||16 ⏎ EIF. ⏎ EIF.", "1:1 2:0"],
    ["IVV.$$N=1 ⏎ PRT.a ⏎ ELS.If|$$N=2 ⏎ TST.Fail|x ⏎ EIF.", "1:1 3:0"],
    ["JIV.$$N=2|bad ⏎ ENR. ⏎ :bad ⏎ PRT.why ⏎ END.1", "1:1"],
    ["JIV.$$N=1|fine ⏎ TST.Fail|x ⏎ :fine", "1:1"],
    ["IVV.$$N=1 ⏎ ENR. ⏎ EIF. ⏎ TST.Fail|x", "1:1"],
    ["IVV.$$N=2 ⏎ SUB.Call|Die ⏎ EIF. ⏎ SUB.Define|Die ⏎ END.1 ⏎ SUB.End", "1:1"],
    ["$$BAD=0 ⏎ FOR.$$I|1|5 ⏎ IVV.$$I>9 ⏎ VIC.$$BAD ⏎ EIF. ⏎ NEX. ⏎ TST.Equal|$$BAD|0", "3:5 7:1"],
    ["FOR.Items|1|$$I ⏎ TST.Fail|$$I ⏎ NEX. ⏎ ARR.Clr|1", "1:1"],
    ["IVV.$$N=2 ⏎ MBX.note||64 ⏎ END.0 ⏎ EIF. ⏎ TST.Equal|1|1", "5:1"],
  ])("%s runs the checks %s", async (source, expected) => {
    const { checks, checkLines } = (await run(source)).evidence;
    expect(checkLines.map((each) => each.join(":")).join(" ")).toBe(expected);
    expect(checks).toBe(checkLines.reduce((sum, [, times]) => sum + times, 0));
  });

  test("a loop that runs hot keeps its count", async () => {
    expect((await run("FOR.$$I|1|100000 ⏎ TST.True|$$I>0 ⏎ NEX.")).evidence.checks).toBe(100_000);
  });

  test("only the used checks of an include count", async () => {
    const files = {
      "_a.mrl": lines("SUB.Define|A ⏎ TST.Equal|1|1 ⏎ SUB.End ⏎ SUB.Define|B ⏎ TST.Equal|1|1 ⏎ SUB.End"),
    };
    expect((await run("#INC:_a.mrl ⏎ SUB.Call|A", files)).evidence).toEqual({
      checks: 1,
      checkLines: [[2, 1, expect.stringMatching(/_a\.mrl$/)]],
    });
  });
});

describe("nothing was checked", () => {
  const CHECK_ITEMS = "FOR.Items|1|$$I ⏎ TST.Contains|$$I|1 ⏎ NEX.";

  test.each([
    ["IVV.$$N=2 ⏎ TST.Equal|1|1 ⏎ EIF.", ["2 nothing-checked"]],
    ["JIV.$$N=1|end ⏎ TST.Equal|1|1 ⏎ :end", ["2 nothing-checked"]],
    ["IVV.$$N=2 ⏎ TST.Equal|1|1 ⏎ EIF. ⏎ TST.Skip|nothing today", []],
    ["IVV.$$N=2 ⏎ TST.Fail|x ⏎ EIF.", []],
    ["PRT.no check", []],
    [`JSN.All|{"a":[]}|a[*]|1 ⏎ ${CHECK_ITEMS}`, ["2 loop-never-ran"]],
    [`RGX.All|abc|\\d|1 ⏎ ${CHECK_ITEMS} ⏎ TST.Equal|1|1`, ["2 loop-never-ran"]],
    [`ARR.Parse|1|$$E ⏎ ${CHECK_ITEMS}`, ["2 loop-never-ran"]],
    [`'@allow no-rounds ⏎ ARR.Parse|1|$$E ⏎ ${CHECK_ITEMS}`, []],
    [`'@allow loop-never-ran ⏎ ARR.Parse|1|$$E ⏎ ${CHECK_ITEMS}`, []],
    ["FOR.$$I|2|$$N ⏎ TST.True|$$I>0 ⏎ NEX.", ["1 loop-never-ran"]],
    ["FOR.While|$$N>1 ⏎ TST.True|$$N>0 ⏎ NEX.", ["1 loop-never-ran"]],
    [
      "MAP.Clr|m ⏎ FOR.Keys|m|$$K ⏎ SUB.Call|A ⏎ NEX. ⏎ SUB.Define|A ⏎ TST.Equal|1|1 ⏎ SUB.End",
      ["2 loop-never-ran"],
    ],
    ["$$BAD=0 ⏎ FOR.$$I|2|$$N ⏎ IVV.$$I>9 ⏎ VIC.$$BAD ⏎ EIF. ⏎ NEX. ⏎ END.$$BAD", ["2 loop-never-ran"]],
    ["$$BAD=0 ⏎ FOR.$$I|2|$$N ⏎ VIC.$$BAD ⏎ NEX. ⏎ END.$$BAD", []],
    ["FOR.$$I|0|1 ⏎ FOR.$$J|1|$$I ⏎ TST.True|$$J>0 ⏎ NEX. ⏎ NEX.", []],
    ["FOR.$$I|2|$$N ⏎ FOR.$$J|1|2 ⏎ TST.True|$$J>0 ⏎ NEX. ⏎ NEX.", ["1 loop-never-ran"]],
    ["FOR.$$I|2|$$N ⏎ END.1 ⏎ NEX.", []],
  ])("%s warns %j", async (source, warned) => {
    expect((await run(source)).warned).toEqual(warned);
  });

  test.each([
    ["PRT.a", { strict: true }, "passed"],
    ["PRT.a", { strictLevel: 2 }, "failed"],
    ["'@strict 2 ⏎ PRT.a", { strictLevel: 1 }, "failed"],
    ["'@allow no-checks ⏎ PRT.a", { strictLevel: 2 }, "passed"],
    ["TST.Skip|later", { strictLevel: 2 }, "skipped"],
    ["'@setup _up.mrl ⏎ TST.Equal|1|1", { strictLevel: 2, files: { "_up.mrl": "PRT.up" } }, "passed"],
    ["'@strict 3 ⏎ TST.Equal|1|1", {}, "error"],
  ])("%s with %j has %s", async (source, options, status) => {
    expect((await runSource(lines(source), options)).status).toBe(status);
  });
});
