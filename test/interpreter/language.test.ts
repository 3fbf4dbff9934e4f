import { describe, expect, test } from "vitest";
import { runSource } from "../support/script.js";

function prints(cases) {
  test.each(cases)("%s", async (_, source, ...output) => {
    expect(await runSource(source)).toMatchObject({ status: "passed", output });
  });
}

describe("lines", () => {
  prints([
    ["indentation and trailing space mean nothing", "\t  PRT.a  \t", "a"],
    ["no-break spaces are white space", "\u00a0PRT.a\u00a0\n\u00a0\nPRT.b\u00a0' note", "a", "b"],
    ["letter case is ignored", "$$abc=1\njmp.END\nprt.no\n:end\narr.parse|1|$$ABC$CRLF$\nPrt.$TOS$", "1"],
    ["spaces and quotes inside a parameter are kept", 'ARR.Set|1|0| "a" b\nARR.Show|1', '[ARR 1:0]  "a" b'],
    ["PRT., DBP. and assignments take the bars too", "$$A=x|y=z\nPRT.$$A|w\nDBP.|", "x|y=z|w", "[DBP] |"],
    ["a value is not split again", "$$A=x|y\nARR.Set|1|0|$$A\nARR.Show|1", "[ARR 1:0] x|y"],
    [
      "a value is not expanded again",
      "$$B=no\n$$A=$dollar$$dollar$B $dollar$tab$dollar$\nPRT.$$A",
      "$$B $tab$",
    ],
    ["empty parameters past the last are dropped", "LEN.abc|$$N|||\nPRT.$$N", "3"],
    ["an apostrophe in a word is text", "PRT.it doesn't matter", "it doesn't matter"],
    ["a quotation is text", "PRT.file 'a b' is gone", "file 'a b' is gone"],
    ["a comment may follow a quotation", "PRT.say 'a b ' ' note", "say 'a b '"],
    ["a comment needs no space after it", "PRT.a 'note\nPRT.b ' note\nPRT.c 'it's a note", "a", "b", "c"],
    ["a label may have a comment", "JMP.x ' go\nPRT.no\n:x ' here\nPRT.yes", "yes"],
    ["PRT. alone prints an empty line", "PRT.\nPRT.a", "", "a"],
    ["a DOS end-of-file mark is ignored", "PRT.a\r\n\x1a", "a"],
  ]);
});

describe("values", () => {
  prints([
    ["the whole name wins", "$$FIL=a\n$$FIL_old=b\nPRT.$$FIL_old", "b"],
    ["three characters are a name too", "$$FIL=a\nPRT.$$FIL_old", "a_old"],
    ["two characters are not", "$$AB=a\nPRT.$$AB_old", "$$AB_old"],
    ["an unset variable reads as its spelling", "PRT.[$$Late]\n$$LATE=1", "[$$Late]"],
    ["names may have any letters", "$$größe=3\nPRT.$$GRÖßE€", "3€"],
    ["an unset or empty variable counts as 0", "$$E=\nCAL.$$R=$$E+$$NEVER+1\nPRT.$$R", "1"],
    ["constants", "$$A=$cr$$lf$$crlf$$nul$\nLEN.$$A|$$N\nPRT.$$N$tab$$sp$$sq$$pipe$$dollar$", "5\t '|$"],
    ["a lone dollar is text", "$$A=5\nPRT.$ $$ $$$A $x$ #1", "$ $$ $5 $x$ #1"],
    ["$tos$ does not pop", "PRT.[$tos$]\nPUS.a\nPRT.$tos$$tos$", "[]", "aa"],
    [
      "numbers keep their spelling",
      "$$A=007\n$$B=1.10\n$$C=-0\n$$D=+1\nPRT.$$A $$B $$C $$D",
      "007 1.10 -0 +1",
    ],
    ["lengths count characters", "LEN.a😀b|$$N\nPRT.$$N", "3"],
    ["positions count characters", "STR.Mid|😀a😀bc|3|2|$$R\nSTR.Find|😀a😀bc|b|$$P\nPRT.$$R $$P", "😀b 4"],
    [
      "names of Object's members are plain names",
      "$$__proto__=1\n$$constructor=2\nPRT.$$__proto__$$constructor",
      "12",
    ],
    ["JavaScript in a script is text", 'PRT.");throw 1;//`$' + "{x}`*/\\", '");throw 1;//`$' + "{x}`*/\\"],
    ["$& in a replacement is text", "STR.Replace|a-b|-|$&$'|$$R\nPRT.$$R", "a$&$'b"],
  ]);
});

test.each([
  ["10>9", true],
  ["1.0=1", true],
  ["007=7", true],
  ["-0=0", true],
  [".5=0.50", true],
  ["5 = 5", true],
  ["1e3=1000", false],
  ["0x10=16", false],
  ["=0", false],
  ["=", true],
  ["a=A", false],
  ["a!b", true],
  ["a<>a", false],
  ["2<=2", true],
  ["2>=3", false],
  ["B<a", true],
  ["a=b=a=b", false],
  ["12345678901234567890=12345678901234567891", false],
  ["12345678901234567890<12345678901234567891", true],
  ["-12345678901234567890>-12345678901234567891", true],
  ["0.10000000000000000001>0.1", true],
  ["$$OP=$$OP", true],
])("the condition %s is %s, in a block and in a check", async (condition, truth) => {
  const result = await runSource(
    `$$OP=a!b\nIVV.${condition}\nPRT.true\nELS.\nPRT.false\nEIF.\nTST.True|${condition}`,
  );
  expect(result).toMatchObject({ output: [String(truth)], status: truth ? "passed" : "failed" });
});

test("a number against other text is ordered as text in a block, and is an error in a check", async () => {
  const result = await runSource("IVV.10>9x\nPRT.true\nELS.\nPRT.false\nEIF.\nTST.True|10>9x");
  expect(result).toMatchObject({ output: ["false"], status: "error", failure: { line: 6 } });
});

test.each([
  ["1+2*3", "7"],
  ["(1+2)*3", "9"],
  ["10-3-2", "5"],
  ["2^3^2", "512"],
  ["-2^2", "-4"],
  ["2^-1", "0.5"],
  ["1--1", "2"],
  ["7\\2", "3"],
  ["-7\\2", "-3"],
  ["-7 mod 3", "-1"],
  ["7%4", "3"],
  ["1/3", "0.333333333333333"],
  ["2/3*1000", "666.666666666667"],
  ["0.1+0.2", "0.3"],
  ["1/10^9", "0.000000001"],
  ["1/3/10^12", "0.000000000000333333333333333"],
  ["2^70", "1180591620717411303424"],
  ["0*-1", "0"],
  ["010+1", "11"],
  ["INT(-1.5)", "-2"],
  ["INT(0.29*100)", "29"],
  ["ROUND(2.5)+ROUND(-0.5)", "2"],
  ["ROUND(1.005,2)", "1.01"],
  ["ABS(-3)+SQR(16)", "7"],
  ["MIN(3,1,2)*MAX(4,5)", "5"],
  ["2*$$NEG^2", "18"],
  ["0.3 MOD 0.1", "0"],
  ["-7 MOD 0.07", "0"],
  ["0.35 MOD 0.1", "0.05"],
])("%s is %s", async (expression, value) => {
  expect((await runSource(`$$NEG=-3\nCAL.$$R=${expression}\nPRT.$$R`)).output).toEqual([value]);
});

describe("control flow", () => {
  prints([
    ["a rounded result compares as it prints", "CAL.$$A=0.1+0.2\nIVV.$$A=0.3\nPRT.same\nEIF.", "same"],
    ["a loop with from past to makes no pass", "FOR.$$I|2|1\nPRT.no\nNEX.\nPRT.end", "end"],
    ["a fractional step reaches its end", "FOR.$$I|0|0.3|0.1\nPRT.$$I\nNEX.", "0", "0.1", "0.2", "0.3"],
    ["the last value is read once", "$$N=2\nFOR.$$I|1|$$N\n$$N=9\nPRT.$$I\nNEX.", "1", "2"],
    ["the bounds see the counter's old value", "$$I=2\nFOR.$$I|1|$$I\nPRT.$$I\nNEX.", "1", "2"],
    [
      "EXF. leaves the inner loop",
      "FOR.$$I|1|2\nFOR.$$J|1|9\nIVV.$$J=2\nEXF.\nEIF.\nPRT.$$I$$J\nNEX.\nNEX.",
      "11",
      "21",
    ],
    ["a jump leaves any block", "FOR.$$I|1|9\nIVV.$$I=3\nJMP.out\nEIF.\nNEX.\n:out\nPRT.$$I", "3"],
    ["RET. leaves a block of the subroutine", "GSB.s\nPRT.b\nENR.\n:s\nIVV.1=1\nPRT.a\nRET.\nEIF.", "a", "b"],
    ["a label may end the script", "PRT.a\nJMP.end\nPRT.b\n:end", "a"],
    ["END. and END.0 pass", "PRT.a\nEND.0\nPRT.b", "a"],
    [
      "blocks nest without limit",
      `${"IVV.1=1\n".repeat(20_000)}PRT.deep\n${"EIF.\n".repeat(20_000)}`,
      "deep",
    ],
    [
      "a loop may be longer than one piece of code",
      `FOR.$$I|1|3\n${"VIC.$$N\n".repeat(700)}NEX.\nPRT.$$N`,
      "2100",
    ],
    ["a long loop counts right", "FOR.$$I|1|1000000\nCAL.$$S=$$S+$$I\nNEX.\nPRT.$$S", "500000500000"],
  ]);
});

describe("ARR.Parse", () => {
  const show = "\nARR.Show|1\nSTS.DUMP";
  prints([
    ["keeps empty fields", `ARR.Parse|1|a,,${show}`, "[ARR 1:0] a", "[ARR 1:1] ", "[ARR 1:2] ", "[STS 1] 3"],
    [
      "takes a long delimiter literally",
      `ARR.Parse|1|a.*b|.*${show}`,
      "[ARR 1:0] a",
      "[ARR 1:1] b",
      "[STS 1] 2",
    ],
    ["splits at NUL", `ARR.Parse|1|a$nul$b|$nul$${show}`, "[ARR 1:0] a", "[ARR 1:1] b", "[STS 1] 2"],
    [
      "uses a comma for an empty delimiter",
      `ARR.Parse|1|a,b||${show}`,
      "[ARR 1:0] a",
      "[ARR 1:1] b",
      "[STS 1] 2",
    ],
    ["clears the array first", `ARR.Set|1|5|old\nARR.Parse|1|${show}`, "[STS 1] 0"],
    ["rounds the array number down", `ARR.Parse|1.9|a${show}`, "[ARR 1:0] a", "[STS 1] 1"],
    [
      "fills arrays 0 and 32",
      "ARR.Parse|0|a\nARR.Parse|32.5|b\nARR.Show|0\nARR.Show|32",
      "[ARR 0:0] a",
      "[ARR 32:0] b",
    ],
    ["does nothing for a bad array", `ARR.Parse|33|a\nARR.Parse|-0.5|a\nARR.Parse|x|a${show}`],
    [
      "does nothing for a wrong count",
      `ARR.Set|1|0|old\nARR.Parse|1\nARR.Parse|1|a|b|c${show}`,
      "[ARR 1:0] old",
    ],
  ]);
});

describe("other array and string commands", () => {
  prints([
    [
      "Sort takes mixed elements as text",
      "ARR.Parse|1|b,10,9,B\nARR.Sort|1\nARR.Join|1|,|$$R\nPRT.$$R",
      "10,9,B,b",
    ],
    [
      "Find compares exact text",
      "ARR.Parse|1|01,x\nARR.Set|1|2|1\nARR.Find|1|1|$$A\nARR.Find|1|X|$$B\nPRT.$$A $$B",
      "2 -1",
    ],
    ["Get before the start is empty", "ARR.Parse|1|a\nARR.Get|1|-1|$$R\nPRT.[$$R]", "[]"],
    ["Mid past the end takes what there is", "STR.Mid|abc|3|9|$$A\nSTR.Mid|abc|9|1|$$B\nPRT.$$A[$$B]", "c[]"],
    [
      "Replace is right across its pieces",
      "ARR.Dim|1|8193\nARR.Join|1|ab|$$T\nSTR.Replace|$$T|a|XY|$$R\nARR.Join|1|XYb|$$E\nTST.Equal|$$R|$$E\nLEN.$$R|$$N\nPRT.$$N",
      "24576",
    ],
  ]);
});
