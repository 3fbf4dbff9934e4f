import { describe, expect, test } from "vitest";
import { attempt, lines } from "./attempt.js";

describe("TST.True", () => {
  test.each([
    ["1,200<=500", '"1,200" is not a number'],
    ["9,50>100", "STR.Replace"],
    ["n/a>0", '"n/a"'],
    ["100%<90", '"100%"'],
    ["$" + "{N}<10", "a variable is written $$NAME"],
    ["$$EMPTY<24", "an empty text"],
    ["$$MISSPELT<24", "reads as its own name"],
    ["$$N>0 AND $$N<10", "one operator"],
    ["$$N+1>0", "CAL."],
    ["1e3<5", '"1e3"'],
    ["5<none", '"none"'],
  ])("%s is an error", async (condition, message) => {
    const { status, failure } = await attempt(`$$N=500\n$$EMPTY=\nTST.True|${condition}`);
    expect([status, failure.line]).toEqual(["error", 3]);
    expect(failure.message).toContain(message);
  });

  test.each([
    ["1000$lf$<50", "failed"],
    ["$tab$1000$crlf$>50", "passed"],
    ["1000$lf$=1000", "passed"],
    ["5!=5", "failed"],
    ["5!=6", "passed"],
    ["n/a<>0", "passed"],
    ["apple<pear", "passed"],
    ["2031-04-09>2030-12-31", "passed"],
    ["09:30<10:00", "passed"],
    ["1.2.3<1.2.4", "passed"],
  ])("%s has %s, without a warning", async (condition, status) => {
    expect(await attempt(`TST.True|${condition}`)).toMatchObject({ status, warned: [] });
  });

  test.each([
    "2031-04-09>2030",
    "12:30>11",
    "1.2.3>1",
    "v20.1.0>18",
    "9,50>100,00",
    "1.9.0>1.10.0",
    "9 ms>12 ms",
    "1,200<900,50",
    "31.01.2030>01.01.2031",
  ])("%s keeps its result, and warns", async (condition) => {
    const [A, operator, B] = condition.split(/([<>])/);
    expect(await attempt(`TST.True|$$A${operator}$$B`, { variables: { A, B } })).toMatchObject({
      status: "passed",
      warned: ["1 text-order"],
    });
  });
});

describe("warnings during the run", () => {
  // The compiler cannot tell that this leaves $$LATE without a value.
  const LATE = "ITO. ⏎ $$LATE=1 ⏎ EIF. ⏎ ";
  test.each([
    ["$$Q=n/a ⏎ IVV.$$Q>0 ⏎ EIF.", "2 text-order"],
    ["$$Q= ⏎ NVV.$$Q<24 ⏎ EIF.", "2 text-order"],
    ["$$Q=1,200 ⏎ JIV.500>$$Q|end ⏎ :end", "2 text-order"],
    ["FOR.$$I|1|9999 ⏎ IVV.x$$I>0 ⏎ EIF. ⏎ NEX.", "2 text-order"],
    [`${LATE}IVV.$$LATE>0 ⏎ EIF.`, "4 unset-variable"],
    [`${LATE}TST.True|$$LATE<>bad`, "4 unset-variable"],
    [`${LATE}TST.NotContains|$$LATE|ERROR`, "4 unset-variable"],
    [`${LATE}TST.Equal|$$LATE|$$LATE`, "4 unset-variable"],
    [`${LATE}FOR.$$I|1|$$LATE ⏎ NEX.`, "4 unset-variable"],
    [`${LATE}JNZ.$$LATE|end ⏎ :end`, "4 unset-variable"],
    [`${LATE}IEF.$$LATE ⏎ EIF.`, "4 unset-variable"],
    ["$$N= ⏎ FOR.$$I|1|$$N ⏎ NEX.", "2 unset-variable"],
    [`${LATE}SUB.Call|S|$$LATE ⏎ SUB.Define|S|$$P ⏎ SUB.End`, "4 unset-variable"],
    [`${LATE}$$COPY=$$LATE ⏎ IVV.$$COPY>0 ⏎ EIF.`, "5 text-order"],
    ["$$OUT=error$cr$ ⏎ TST.True|$$OUT<>error", "2 stray-line-end"],
    ['$$P="ERROR" ⏎ TST.NotContains|an ERROR here|$$P', "2 quoted-value"],
    ["$$P=ERROR$lf$ ⏎ TST.NotContains|an ERROR here|$$P", "2 stray-line-end"],
    ["$$P= ⏎ TST.Contains|text|$$P", "2 empty-part"],
    ["$$OUT=error$lf$ ⏎ TST.NotEqual|$$OUT|error", "2 stray-line-end"],
    ["$$OUT=error$crlf$ ⏎ IVV.$$OUT=error ⏎ TST.Fail|x ⏎ EIF.", "2 stray-line-end"],
  ])("%s", async (source, warning) => {
    expect(await attempt(lines(source))).toMatchObject({ status: "passed", warned: [warning] });
  });

  test.each([
    "'@allow text-order ⏎ $$Q=n/a ⏎ IVV.$$Q>0 ⏎ EIF.",
    "IVV.1=2 ⏎ VIC.$$ERRORS ⏎ EIF. ⏎ JNZ.$$ERRORS|end ⏎ :end ⏎ END.$$ERRORS",
    "IVV.$$HOST=$dollar$$dollar$HOST ⏎ $$HOST=localhost ⏎ EIF.",
    `${LATE}TST.Equal|a|a|$$LATE ⏎ PRT.$$LATE ⏎ CAL.$$R=$$LATE+1`,
    "$$N=0 ⏎ FOR.$$I|1|$$N ⏎ NEX.",
    "TST.NotContains|a, b|,$lf$",
    "$$C=$lf$ ⏎ IVV.$$C= ⏎ EIF.",
    "$$Q=n/a ⏎ IVV.$$Q=0 ⏎ EIF.",
  ])("none for %s", async (source) => {
    expect(await attempt(lines(source))).toMatchObject({ status: "passed", warned: [] });
  });

  test("what the compiler said is not said again, and the number is bounded", async () => {
    expect((await attempt("TST.NotEqual|$$NEVER|a\nTST.Contains|text|")).warned).toEqual([]);
    expect((await attempt(`$$Q=x\n${"IVV.$$Q>0\nEIF.\n".repeat(80)}`)).warned).toHaveLength(50);
  });
});

test.each([
  ["TST.NotEqual|1.0|1", "passed"],
  ["TST.NotEqual|a|a", "failed"],
  ["TST.NotContains|all fine|ERROR", "passed"],
  ["TST.NotContains|an ERROR|ERROR", "failed"],
  ["$$P= ⏎ TST.NotContains|text|$$P", "error"],
  ["TST.Near|1234.56|1234.55|0.01", "passed"],
  ["TST.Near|-1.1$lf$|-1|0.1", "passed"],
  ["TST.Near|1.11|1|0.1", "failed"],
  ["TST.Near|9007199254740993|9007199254740992|0", "failed"],
  ["TST.Near||0|1", "failed"],
  ["TST.Near|n/a|0|1", "failed"],
  ["TST.Near|0||1", "error"],
  ["TST.Near|1|1|5%", "error"],
  ["TST.Near|1|1|-1", "error"],
])("%s has %s", async (source, status) => {
  expect((await attempt(lines(source))).status).toBe(status);
});

test("TST.NotContains shows a long text from the line that has the part", async () => {
  const { failure } = await attempt(
    "ARR.Dim|1|9000\nARR.Join|1|fine$lf$|$$LOG\nTST.NotContains|$$LOG an ERROR here|ERROR",
  );
  expect(failure).toMatchObject({
    message: "the text contains the part, on its line 9,000",
    actual: "… an ERROR here",
  });
});
