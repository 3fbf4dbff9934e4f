import { expect, test } from "vitest";
import { runSource } from "../support/script.js";
import { warningsOf } from "./support.js";

const files = { "logs/a.log": "" };
const warnings = (source) =>
  warningsOf(source.replaceAll(" ⏎ ", "\n"), { files, var: { X: "<r><o/><o><item>1</item></o></r>" } });
const overNoFile = (body, rest = "") => `FOR.Files|logs/*.lgo|$$F ⏎ ${body} ⏎ NEX. ⏎ ${rest}`;
const CHECK_ITEMS = "FOR.Items|1|$$I ⏎ TST.Contains|$$I|1 ⏎ NEX.";

test.each([
  ["PRC.Check|$$O|validate|$$F"],
  ["IVV.$$F=a ⏎ TST.Fail|x ⏎ EIF."],
  ["JIV.$$F=a|fine ⏎ TST.Fail|x ⏎ :fine"],
  [
    "SUB.Call|A",
    "SUB.Define|A ⏎ SUB.Call|B ⏎ IVV.$$F=a ⏎ SUB.Call|A ⏎ EIF. ⏎ SUB.End ⏎ SUB.Define|B ⏎ TST.Equal|$$F|a ⏎ SUB.End",
  ],
  ["SUB.Call|A", "SUB.Define|A ⏎ IVV.$$F=a ⏎ SUB.Return ⏎ EIF. ⏎ TST.Fail|x ⏎ SUB.End"],
  ["IVV.$$F=a ⏎ GSB.a ⏎ EIF.", "ENR. ⏎ :a ⏎ TST.Fail|x ⏎ RET."],
])("a loop without a round warns of the checks in %s", async (body, rest) => {
  expect(await warnings(overNoFile(body, rest))).toEqual(["1 no-rounds"]);
});

test.each([
  ["IVV.$$F=a ⏎ PRT.a ⏎ EIF. ⏎ TST.Attach|$$F"],
  ["PRC.Check|$$O|show|$$F ⏎ IVV.$$F=a ⏎ PRT.a ⏎ EIF. ⏎ TST.Fail|$$O"],
  ["SUB.Call|A", "SUB.Define|A ⏎ TST.Fail|x ⏎ SUB.End"],
  ["SUB.Call|A", "SUB.Define|A ⏎ PRT.a ⏎ SUB.End ⏎ TST.Equal|1|1"],
  ["GSB.a", "GSB.b ⏎ ENR. ⏎ :a ⏎ PRT.a ⏎ RET. ⏎ :b ⏎ TST.Equal|1|1 ⏎ RET."],
])("a loop without a round is sound around %s", async (body, rest) => {
  expect(await warnings(overNoFile(body, rest))).toEqual([]);
});

test.each([
  [`FIL.List|logs/*.lgo|1 ⏎ ${CHECK_ITEMS}`, ["2 no-rounds"]],
  [`XML.All|$$X|//itme|1 ⏎ ${CHECK_ITEMS}`, ["2 no-rounds", "1 near-miss"]],
  [`XML.Elements|$$X|//itme|1 ⏎ ${CHECK_ITEMS}`, ["2 no-rounds", "1 near-miss"]],
  [`FIL.List|lgos/*.log|1 ⏎ ${CHECK_ITEMS}`, ["1 missing-folder"]],
  [`XML.All|$$X|//itme|1 ⏎ ${CHECK_ITEMS.replace("$$I ", () => "$$I '@allow no-rounds ")}`, ["1 near-miss"]],
  [`XML.Elements|$$X|//o|2 ⏎ FOR.Items|2|$$O ⏎ XML.All|$$O|//item|1 ⏎ ${CHECK_ITEMS} ⏎ NEX.`, []],
  [`XML.All|$$X|//itme|1 ⏎ $$E= ⏎ ARR.Parse|1|$$E ⏎ ${CHECK_ITEMS}`, ["1 near-miss", "4 loop-never-ran"]],
  [`XML.All|$$X|//itme|1 ⏎ ARR.Clr|1 ⏎ ${CHECK_ITEMS}`, ["1 near-miss", "3 loop-never-ran"]],
  ["XML.All|$$X|//error|1 ⏎ FOR.Items|1|$$I ⏎ TST.Fail|$$I ⏎ NEX.", []],
  ["FOR.Lines|logs/a.log|$$L ⏎ TST.NotContains|$$L|ERROR ⏎ NEX.", ["1 loop-never-ran"]],
])("%s warns %j", async (source, expected) => {
  expect(await warnings(source)).toEqual(expected);
});

test("a strict script does not pass, and is told once how to accept it", async () => {
  const source = `XML.All|<r/>|//itme|1 ⏎ ${CHECK_ITEMS}`.replaceAll(" ⏎ ", "\n");
  const { status, failure } = await runSource(source, { strict: true });
  expect(status).not.toBe("passed");
  expect(failure.message).toMatch(
    /: nothing matches \/\/itme, so the loop checks nothing \(to accept it: '@allow no-rounds\)$/,
  );
});
