import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { analyse } from "../../src/interpreter/analysis/analyse.js";
import { placeOfUse } from "../../src/interpreter/analysis/symbols.js";
import { commandNames } from "../../src/interpreter/commands/index.js";
import { COMMAND_TABLE } from "../../src/interpreter/commands/unknown-command.js";
import { Diagnostics } from "../../src/interpreter/syntax/diagnostics.js";
import { OPTIONS, readHeader } from "../../src/interpreter/syntax/header.js";
import { parameterPlace, parseFile } from "../../src/interpreter/syntax/parse.js";
import { textOf } from "../../src/interpreter/syntax/source-file.js";
import { checkSource } from "../../src/library/index.js";

const lines = (source) => source.replaceAll(" ⏎ ", "\n");
const found = (source) =>
  checkSource(lines(source)).map(
    ({ code, line, column, endColumn }) =>
      `${code} ${line} ${lines(source)
        .split("\n")
        [line - 1].slice(column - 1, endColumn - 1)}`,
  );

/** No file of this is on the disk. */
function analysed(text, files = {}) {
  const read = (file) => ({ text: file.endsWith("main.mrl") ? text : files[file.split(/[\\/]/).at(-1)] });
  return analyse(
    "/nowhere/main.mrl",
    { variables: {}, folders: {} },
    { read, identify: (file) => file },
    new Diagnostics(),
  );
}

test.each([
  ["\tSTR.Mid|abc|x| y |R ' why", ["not-a-number 1 x", "not-a-number 1 y", "not-a-variable 1 R"]],
  ["FORR.$$I|1|3 ⏎ PRT.$$I ⏎ EXF. ⏎ NEX.", ["unknown-command 1 FORR."]],
  ["FOR.Line|a|$$L ⏎ NEX.", ["unknown-command 1 FOR.Line"]],
  ["FOR.Each|a|$$L ⏎ NEX.", ["unknown-command 1 FOR.Each"]],
  ["FOR.I|1|3 ⏎ NEX.", ["not-a-variable 1 I"]],
  ["IF 1=1 ⏎ ELSE ⏎ ENDIF", ["unknown-command 1 IF", "unknown-command 2 ELSE", "unknown-command 3 ENDIF"]],
  ["FOR.$$I|1|3 ⏎ NEXT.", ["unknown-command 2 NEXT."]],
  ["FOT.$$I|1|3 ⏎ NEX.", ["unknown-command 1 FOT."]],
  ["IVVV.1=1", ["unknown-command 1 IVVV."]],
  ["XYZZY. ⏎ IVV.1=1", ["unknown-command 1 XYZZY.", "bad-block 2 IVV.1=1"]],
  ["SUB.Defin|F|$$A ⏎ PRT.$$A ⏎ SUB.End ⏎ SUB.Call|F|1", ["unknown-command 1 SUB.Defin"]],
  ["JIV.1|gone", ["bad-condition 1 1", "unknown-label 1 gone"]],
  ["CAL.$$A=1+ ⏎ LEN.a ⏎ :a ⏎ : A", ["bad-expression 1 1+", "parameter-count 2 LEN.a", "bad-label 4 A"]],
  ["#INC: _gone.mrl ⏎ PRT.$$FROM_THERE", ["bad-include 1 _gone.mrl"]],
  ["'@timeout soon ' why ⏎ '@finally gone ⏎ ENR.", ["bad-option 1 soon", "unknown-label 2 gone"]],
  ["'@finally in ⏎ SUB.Define|F ⏎ :in ⏎ SUB.End", ["unknown-label 1 in"]],
  ["SUB.Define|F|$$A|$$a ⏎ SUB.End ⏎ SUB.Define|f ⏎ SUB.End", ["bad-subroutine 1 $$a", "bad-subroutine 3 f"]],
  [
    "SUB.Define|F|$$A ⏎ SUB.End ⏎ SUB.Call|F ⏎ SUB.Call|F|1|2 ⏎ SUB.Call|G ⏎ GSB.F",
    ["argument-count 3 F", "argument-count 4 F", "unknown-subroutine 5 G", "unknown-label 6 F"],
  ],
  ["TST.Export|URL", ["bad-parameter 1 URL"]],
])("%s has just these diagnostics", (source, expected) => {
  expect(found(source)).toEqual(expected);
});

describe("an unknown command", () => {
  test.each([
    ["TST.Equals|a|b", "TST.Equal"],
    ["TEST.Equal|a|b", "TST.Equal"],
    ["JSON.Get|a|b", "JSN.Get"],
    ["TST.Contans|a|b", "TST.Contains"],
    ["TST.NoContains|a|b", "TST.NotContains"],
    ["STR.Trom|a|$$B", "STR.Trim"],
    ["FIL.Remove|a", "FIL.Delete"],
    ["WHILE.1=1 ⏎ NEX.", "FOR.While"],
  ])("%s suggests %s", (source, meant) => {
    expect(checkSource(lines(source))).toMatchObject([
      { message: expect.stringContaining(`did you mean ${meant}?`) },
    ]);
  });

  test.each([
    "TST.False",
    "TST.NotTrue",
    "TST.Window",
    "TST.Less",
    "XML.Set",
    "ARR.Del",
    "STR.Min",
    "FIL.Copy",
    "DEL.",
    "MSG.",
    "IVS.",
    "JME.",
    "TST.Fil",
  ])("%s suggests no command, as those near it mean something else", (name) => {
    expect(checkSource(`${name}|a`)).toMatchObject([
      { code: "unknown-command", message: expect.not.stringContaining("did you mean") },
    ]);
  });

  test.each([
    ["TST.False|1=2", "opposite condition"],
    ["TST.Equal a b", "needs a | before"],
    ["// note", "a comment starts with '"],
  ])("%s says what to write", (source, advice) => {
    expect(checkSource(source)).toMatchObject([{ message: expect.stringContaining(advice) }]);
  });
});

test("a script with errors has its symbols, and each statement knows the includes that brought it", () => {
  const { listing, symbols, diagnostics } = analysed("NOPE.\n#INC:_a.mrl\nIVV.$$TOTAL", {
    "_a.mrl": ":start\n\n#INC:_b.mrl",
    "_b.mrl": "SUB.Define|Sum|$$N\nSUB.End\n$$TOTAL=1",
  });
  expect(diagnostics.errors.map(({ code }) => code)).toEqual([
    "unknown-command",
    "bad-condition",
    "bad-block",
  ]);
  expect([[...listing.labels.keys()], [...symbols.subroutines.keys()], symbols.variables.namesIn()]).toEqual([
    ["start"],
    ["sum"],
    ["TOTAL"],
  ]);
  expect(listing.statements[2].place).toMatchObject({
    line: 3,
    includedFrom: { line: 3, includedFrom: { line: 2 } },
  });
});

test("the header's options keep their lines", () => {
  const text =
    "'@strict\n' @continue\n'@known-failure bug 12 ' why\n'@finally Tidy\n'@each: *.csv\n'@setup _a.mrl\n'@setup _b.mrl\n'@cases a.csv";
  const diagnostics = new Diagnostics();
  expect(readHeader({ path: "a.mrl", lines: text.split("\n") }, diagnostics)).toMatchObject({
    strict: true,
    continues: true,
    knownFailure: { text: "bug 12", place: { line: 3 } },
    finally: { text: "Tidy" },
    each: { text: "*.csv", place: { line: 5, column: 9 } },
    setups: [{ text: "_a.mrl" }, { text: "_b.mrl" }],
  });
  expect(diagnostics.errors).toMatchObject([{ line: 8, message: expect.stringContaining("not both") }]);
});

describe("any jumble of commands", () => {
  const seeded = { seed: 20_240_607, numRuns: 3000 };
  const fragments = [
    "|",
    "|",
    "$$A",
    "$$ABC",
    "$",
    "'",
    " ",
    "=",
    "<",
    "!",
    "1",
    "-",
    "(",
    ")",
    "x",
    "$tos$",
    "é",
    "😀",
    "\\n",
    '"',
    "%A%",
    "{",
    "}",
  ];
  const options = Object.keys(OPTIONS).map((name) => `'@${name} `);
  const starts = fc.constantFrom(...commandNames(), ...options, ":", "$$A=", "'@", "#INC:", "");
  const jumble = fc
    .tuple(
      fc.constantFrom("", " ", "\u00a0"),
      starts,
      fc.string({ unit: fc.constantFrom(...fragments), maxLength: 10 }),
    )
    .map((parts) => parts.join(""));
  // Only a script without errors reaches the analysis of its flow.
  const valid = fc.constantFrom(
    ...[
      "GSB.x",
      "JMP.x",
      "JIV.$$A<1|x",
      "RET.",
      "ENR.",
      "$$A=1",
      "VIC.$$A",
      "PUS.$$A",
      "POP.$$A",
      "TST.Equal|$$A|$$ABCD",
      "#INC:_a.mrl",
    ],
    ...[
      "FOR.$$A|1|2\nGSB.x\nEXF.\nNEX.",
      "IVV.$$A=1\nENR.\nELS.If|1=2\nRET.\nEIF.",
      "SUB.Define|F\nVIC.$$A\nSUB.Call|F\nTST.Fail|a\nSUB.End",
    ],
  );
  const validScript = fc
    .tuple(fc.array(valid, { maxLength: 4 }), fc.array(valid, { maxLength: 4 }))
    .map(([a, b]) => [...a, ":x", ...b]);
  const script = fc.oneof(
    fc.array(jumble, { minLength: 1, maxLength: 6 }),
    fc.array(fc.oneof(jumble, valid), { maxLength: 6 }),
    validScript,
  );

  /** The compiler turns its own exceptions into diagnostics, so that one script cannot end a run. */
  const crashesOf = ({ errors }) => errors.filter(({ code }) => code === "internal-error");

  test("is analysed without a crash, and every span holds its text", () => {
    const property = fc.property(script, (parts) => {
      const text = parts.join("\n");
      const { listing, symbols, diagnostics } = analysed(text, new Proxy({}, { get: () => "PRT.a\nENR." }));
      expect(crashesOf(diagnostics)).toEqual([]);
      for (const statement of listing.statements) {
        const spans = statement.written.map((_, index) => textOf(parameterPlace(statement, index)).trim());
        expect(spans).toEqual(statement.written.map((each) => each.trim()));
      }
      for (const use of symbols.uses) expect(textOf(placeOfUse(use))).toBe(`$$${use.name}`);
      for (const { line, column, endColumn, excerpt } of [...diagnostics.errors, ...diagnostics.warnings]) {
        if (line > 0)
          expect(
            column >= 1 &&
              column <= endColumn &&
              endColumn <= excerpt.lines[line - excerpt.firstLine].length + 1,
          ).toBe(true);
      }
    });
    fc.assert(property, seeded);
  });

  test("and a crash would be seen", () => {
    const crashing = { names: ["BAD."], params: [], paramsFor: (written) => written[9].length };
    const diagnostics = new Diagnostics();
    parseFile(
      { path: "a.mrl", lines: ["BAD."] },
      {},
      { ...COMMAND_TABLE, find: () => crashing },
      diagnostics,
    );
    expect(crashesOf(diagnostics)).toHaveLength(1);
  });
});
