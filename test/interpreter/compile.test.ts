import fs from "node:fs";
import path from "node:path";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { checkSource, runScript } from "../../src/library/index.js";
import { tempFolder } from "../support/folder.js";
import { needsUnix } from "../support/platform.js";
import { runSource } from "../support/script.js";

function finds(severity, cases) {
  test.each(cases)("%j", (source, line, message) => {
    expect(checkSource(source)).toMatchObject([
      { severity, line, message: expect.stringContaining(message) },
    ]);
  });
}

describe("errors", () => {
  finds("error", [
    ["PRT.a\nPTR.b", 2, 'unknown command "PTR."; did you mean PRT.?'],
    ["ARR.Prase|1|a", 1, "did you mean ARR.Parse?"],
    ["PRT hello", 1, "did you mean PRT.?"],
    ["just some words", 1, "unknown command"],
    ["ARR.Gett|1|0|$$R\nPRT.$$R", 1, "did you mean ARR.Get?"],
    ["IDP.x", 1, "CAP."],
    ["STR.Split|a|b", 1, "ARR.Parse"],
    ["RRA.x", 1, "not supported"],
    ["JMP.Lab_Eror\n:Lab_Error", 1, "did you mean Lab_Error?"],
    [":a\n:A", 2, "already on line 1"],
    [":", 1, "needs a name"],
    ["LEN.a", 1, "LEN. takes 2 parameters, not 1: LEN.text|$$LENGTH"],
    ["ENR.now", 1, "takes no parameters"],
    ["LEN.a|RESULT", 1, "a variable such as $$RESULT"],
    ["$$A", 1, "equals sign"],
    ["PAU.soon", 1, '"soon" is not a number'],
    ["JIV.a|x\n:x", 1, "no condition"],
    ["IVV.1=1", 1, "IVV. has no EIF."],
    ["FOR.$$I|1|2", 1, "FOR. has no NEX."],
    ["EIF.", 1, "no condition before it"],
    ["NEX.", 1, "no FOR. before it"],
    ["EXF.", 1, "outside"],
    ["IVV.1=1\nELS.\nELS.\nEIF.", 3, "already has an ELS."],
    ["IVV.1=1\nFOR.$$I|1|2\nEIF.\nNEX.\nEIF.", 3, "the FOR. on line 2 needs its NEX."],
    ["IFI.\nPRT.a\nELS.\nEIF.", 1, "takes 1 parameter"],
    ["CAL.$$A=1+", 1, "its end"],
    ["CAL.$$A=(1", 1, "closing bracket"],
    ["CAL.$$A=1 2", 1, "an operator"],
    ["CAL.$$A=SQRT(4)", 1, "did you mean SQR?"],
    ["CAL.$$A=ABS(1,2)", 1, "at most 1"],
    ["'@timeout soon\nENR.", 1, "seconds"],
    ["'@retries -1\nENR.", 1, "whole number"],
    ["'@lock\nENR.", 1, "needs a name"],
    ["PRT.a\0", 0, "binary"],
  ]);

  test("a huge expression is refused, and one at the limit works", async () => {
    expect(checkSource(`CAL.$$A=${"(".repeat(100_000)}`)[0].message).toContain("at most 1000");
    const { output } = await runSource(
      `CAL.$$A=${"-".repeat(998)}7\nCAL.$$B=1${"+1".repeat(499)}\nPRT.$$A $$B`,
    );
    expect(output).toEqual(["7 500"]);
  });

  test("no line runs if a later one is wrong", async () => {
    expect(await runSource("PRT.first\nNOPE.")).toMatchObject({
      status: "error",
      output: [],
      failure: { line: 2 },
    });
  });
});

describe("warnings", () => {
  finds("warning", [
    ["$$TOTAL=1\nPRT.$$TOTLA $$TOTLA", 2, "$$TOTLA is never set; did you mean $$TOTAL?"],
    ["ARR.Parse|5", 1, "does nothing"],
    ["'@timout 5\nENR.", 1, "did you mean '@timeout?"],
    ["ENR.\n'@timeout 5", 2, "ignored"],
    ["$$A=1\nJIV.$$A!=1|x\n:x", 2, "not equal is ! or <>"],
    ["$$A=x\nTST.True|$$A ! x", 2, "spaces"],
    ["$$A=1\nTST.True|$$A=>5", 2, "equals sign last"],
    ["$$A=1\nTST.True|0<$$A<10", 2, "one operator"],
    ["$$A=1\nTST.True|$$A=1 AND $$A!2", 2, "one operator"],
    ["$$A=1\nTST.True|$$A>5+100", 2, "with CAL."],
    ["$$A=1\nTST.True|$$A+1=2", 2, "with CAL."],
    ["' nothing here", 0, "no statements"],
  ]);

  test.each(["$$A=a=b", "$$A=<b>", "$$A>2031-04-09", "$$A=3-4", "$$A>-1", "$$A=this OR that"])(
    "%s is fine",
    (condition) => {
      expect(checkSource(`$$A=1\nTST.True|${condition}`)).toEqual([]);
    },
  );

  test("a variable from --var is set", () => {
    expect(checkSource("PRT.$$HOST", { var: { host: "a" } })).toEqual([]);
  });
});

describe("includes", () => {
  test("stand in place, are found from the including file, and share labels and variables", async () => {
    const files = {
      "lib/_a.mrl": "#INC:_b.mrl\n:hi\nPRT.hi $$WHO\nRET.",
      "lib/_b.mrl": ":bye\nPRT.bye\nRET.",
    };
    const { output } = await runSource("$$WHO=you\nGSB.hi\nGSB.bye\nENR.\n#inc: lib\\_a.mrl ' helpers", {
      files,
    });
    expect(output).toEqual(["hi you", "bye"]);
  });

  test.each([
    ["a failure", "\nTST.Fail|no", 2, "no"],
    ["a compile error", "\n\nXYZZY.", 3, "unknown command"],
    ["a missing include", "#INC:_gone.mrl", 1, "cannot read the include _gone.mrl: no such file"],
    ["a cycle", "#INC:../main.mrl", 1, "main.mrl -> _a.mrl -> main.mrl"],
  ])("%s names the included file", async (_, text, line, message) => {
    const { failure } = await runSource("PRT.a\n#INC:lib/_a.mrl", { files: { "lib/_a.mrl": text } });
    expect(failure).toMatchObject({ file: "lib/_a.mrl", line, message: expect.stringContaining(message) });
  });

  test("a cycle through a link is found", async () => {
    needsUnix("symbolic links");
    const cwd = tempFolder({ "main.mrl": "#INC:here/main.mrl" });
    fs.symlinkSync(".", path.join(cwd, "here"));
    expect((await runScript("main.mrl", { cwd })).failure.message).toContain("cycle");
  });

  test("includes that multiply are refused at 16 MiB", async () => {
    const level = (n) => [`_${n}.mrl`, n === 40 ? `'${"x".repeat(9999)}` : `#INC:_${n + 1}.mrl\n`.repeat(2)];
    const files = Object.fromEntries(Array.from({ length: 41 }, (_, n) => level(n)));
    expect((await runSource("#INC:_0.mrl", { files })).failure.message).toContain("16 MiB");
  });
});

describe.each([
  ["utf8", false],
  ["utf8", true],
  ["utf16le", false],
  ["utf16le", true],
  ["utf16be", false],
  ["utf16be", true],
  ["win1252", false],
])("saved as %s (BOM: %s)", (encoding, addBOM) => {
  test.each(["\r\n", "\n", "\r"])(
    "with %j, a script and the text that it loads read the same",
    async (lineEnd) => {
      const saved = (...lines) => iconv.encode(lines.join(lineEnd) + lineEnd, encoding, { addBOM });
      const source = saved(
        "'@timeout 60",
        "LOF.data.txt|$$IND",
        "LFT.$$IND|-1|$$NUM",
        "LFT.$$IND|1|$$ONE",
        "LFT.$$IND|3|$$TRI",
        "TXT.gfl|$$IND",
        "TXT.gtl|$$LEN",
        "PRT.Größe “€”: $$NUM $$ONE $$TRI $$LEN",
        "END.1",
      );
      const result = await runSource(source, { files: { "data.txt": saved("café", "", "5 €") } });
      expect(result).toMatchObject({ output: ["Größe “€”: 3 café 5 € 13"], failure: { line: 9 } });
    },
  );
});
