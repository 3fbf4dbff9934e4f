import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { afterAll, afterEach, describe, expect, test } from "vitest";
import { commandNames } from "../../src/interpreter/commands/index.js";
import { writeFiles } from "../support/folder.js";
import { edited, startServer } from "./lsp-client.js";

const FILES = {
  "mrl.config.json": '{ "var": { "HOST": "x" }, "secret": ["MRL_TEST_TOKEN"] }',
  "lib/_login.mrl": "' Signs in.\nSUB.Define|Login|$$USER|$$WORD\n  PRT.$$USER $$WORD $$SITE\nSUB.End\n",
  "one.mrl": "$$SITE=a\n#INC:lib/_login.mrl\nSUB.Call|Login|a|b\n",
  "two.mrl": Buffer.from("\ufeff$$SITE=b\r\n#INC:lib\\_login.mrl\r\nSUB.Call|login|$$site|c\r\n", "utf16le"),
  "other.mrl": "$$SITE=c\n",
  "rows.csv": "CITY,ZIP\nOslo,1\n",
  "_server.mrl": "$$URL=x\nTST.Export|$$URL\n",
  "broken/mrl.config.json": "{",
};

const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "mrl tëst-")));
writeFiles(root, FILES);
const server = await startServer(root);
afterEach(() => server.closeAll());
afterAll(() => {
  server.child.kill();
  fs.rmSync(root, { recursive: true, force: true });
});

const lines = (source) => source.replaceAll(" ⏎ ", "\n");
const at = async (method, source, more, name = "main.mrl") =>
  server.ask(method, { ...(await server.type(name, lines(source))), ...more });
const brief = ({ range: { start, end }, code }) =>
  `${start.line}:${start.character}-${end.character} ${code}`;
const shows = (name, expected) =>
  expect
    .poll(() => server.diagnosticsOf(name)?.map(brief), { timeout: 20_000, interval: 10 })
    .toEqual(expected);
const nameOf = (uri) => path.relative(root, fileURLToPath(uri)).replaceAll("\\", "/");
const places = (locations) =>
  locations.map(({ uri, range: { start } }) => `${nameOf(uri)} ${start.line}:${start.character}`).sort();

describe("diagnostics", () => {
  test.each(["caf%E9.mrl", "100%.mrl", "caf%E9/../a%2Fb.mrl"])(
    "come for %s, with its includes",
    async (name) => {
      const uri = `${server.uriOf("")}/${name}`;
      await server.type(uri, "#INC:other.mrl\nPRT.$$SITE $$GONE");
      await shows(uri, ["1:11-17 unset-variable"]);
    },
  );

  test("come for a file on another machine", async () => {
    await server.type("file://share/suite/a.mrl", "PRT.$$GONE");
    await shows("file://share/suite/a.mrl", ["0:4-10 unset-variable"]);
  });

  test("follow the buffer, with UTF-16 columns and any line end", async () => {
    await server.type("main.mrl", "PRT.a\r\n  STR.Mid|😀|x|1|R\rPRT.$$GONE");
    await shows("main.mrl", ["1:13-14 not-a-number", "1:17-18 not-a-variable", "2:4-10 unset-variable"]);
    await server.type("main.mrl", "PRT.a");
    await shows("main.mrl", []);
  });

  test("know the variables of the configuration, of cases and of set-ups", async () => {
    await server.type(
      "main.mrl",
      lines("'@cases rows.csv ⏎ '@setup _server.mrl ⏎ PRT.$$HOST $$MRL_TEST_TOKEN $$CITY $$URL ⏎ PRT.$$X"),
    );
    await shows("main.mrl", ["3:4-7 unset-variable"]);
  });

  test("of an unsaved include show there and at the #INC:, until it is closed", async () => {
    await server.type("one.mrl", FILES["one.mrl"]);
    await server.type("lib/_login.mrl", `${FILES["lib/_login.mrl"]}PTR.x`);
    await shows("lib/_login.mrl", ["4:0-4 unknown-command"]);
    await shows("one.mrl", ["1:0-19 unknown-command"]);
    await server.type("lib/_login.mrl", "SUB.Define|Login\nSUB.End");
    await shows("one.mrl", ["2:9-14 argument-count"]);
    await server.closeAll();
    await shows("one.mrl", []);
  });

  test("of an include are those that it has in the scripts that include it", async () => {
    await server.type("lib/_login.mrl", `${FILES["lib/_login.mrl"]}PRT.$$NEVER`);
    await shows("lib/_login.mrl", ["4:4-11 unset-variable"]);
  });

  test("see a changed file at the next save", async () => {
    await server.type("main.mrl", "#INC:_later.mrl");
    await shows("main.mrl", ["0:5-15 bad-include"]);
    writeFiles(root, { "_later.mrl": "PRT.$$X" });
    await server.save("main.mrl");
    await shows("main.mrl", []);
    await shows("_later.mrl", ["0:4-7 unset-variable"]);
  });

  test("work for a buffer without a file, and beside a broken configuration", async () => {
    await server.type("untitled:Untitled-1", "PTR.");
    await server.type("broken/a.mrl", "PTR.");
    await shows("untitled:Untitled-1", ["0:0-4 unknown-command"]);
    await shows("broken/a.mrl", ["0:0-4 unknown-command"]);
    expect(server.messages).toEqual([expect.stringContaining("not valid JSON")]);
  });
});

test.each([
  ["PTR.‸a", "Write PRT.", "PRT.a"],
  ["$$TOTAL=1 ⏎ PRT.$$TOTLA‸", "Write $$TOTAL", "$$TOTAL=1 ⏎ PRT.$$TOTAL"],
  ['IVV.$$HOST="a"‸ ⏎ EIF.', "Write $$HOST=a", "IVV.$$HOST=a ⏎ EIF."],
  ["JMP.edn‸ ⏎ :end", "Write end", "JMP.end ⏎ :end"],
  ["LEN.a|N‸", "Write $$N", "LEN.a|$$N"],
  ["IVV.1=1‸ ⏎   PRT.a ⏎ PRT.b", "Add EIF.", "IVV.1=1 ⏎   PRT.a ⏎ EIF. ⏎ PRT.b"],
  ["PRT.$$X‸", "Allow unset-variable on this line", "PRT.$$X '@allow unset-variable"],
  [
    "PRT.a ⏎ PRT.$$X‸ ' why",
    "Allow unset-variable on this line",
    "PRT.a ⏎ '@allow unset-variable ⏎ PRT.$$X ' why",
  ],
  ["PRT.$$X‸", "Allow unset-variable in this file", "'@allow unset-variable ⏎ PRT.$$X"],
])("quick fix of %s: %s", async (source, title, fixed) => {
  const fixesOf = async (text) => {
    const { textDocument, position } = await server.type("main.mrl", lines(text));
    return server.ask("codeAction", {
      textDocument,
      range: { start: { line: 0, character: 0 }, end: position },
      context: { diagnostics: [] },
    });
  };
  const { edit } = (await fixesOf(source)).find((action) => action.title === title);
  expect(edited(lines(source).replace("‸", ""), edit.changes[server.uriOf("main.mrl")])).toBe(lines(fixed));
  expect(await fixesOf(`${fixed}‸`)).toEqual([]);
});

describe("completion", () => {
  test.each([
    ["  tst.Eq‸", "TST.Equal", "  TST.Equal"],
    ["FOR.Li‸", "FOR.Lines", "FOR.Lines"],
    ["FIL.Replace in‸", "FIL.Replace in File", "FIL.Replace in File"],
    ["$$TOTAL=1 ⏎ NOPE. ⏎ PRT.a $$TO‸ b", "$$TOTAL", "$$TOTAL=1 ⏎ NOPE. ⏎ PRT.a $$TOTAL b"],
    ["PRT.$tab$$$H‸", "$$HOST", "PRT.$tab$$$HOST"],
    ["'@cases rows.csv ⏎ PRT.$‸", "$$CITY", "'@cases rows.csv ⏎ PRT.$$CITY"],
    ["PRT.a$cr‸", "$crlf$", "PRT.a$crlf$"],
    [":again ⏎ JMP.‸", "again", ":again ⏎ JMP.again"],
    [":again ⏎ JIV.1=1|a‸", "again", ":again ⏎ JIV.1=1|again"],
    ["#INC:lib/_login.mrl ⏎ SUB.Call|‸", "Login", "#INC:lib/_login.mrl ⏎ SUB.Call|Login"],
    ["FOR.Rows|a.csv|Header=none;De‸", "Delimiter=tab", "FOR.Rows|a.csv|Header=none;Delimiter=tab"],
    ["WIN.Get|ch‸", "checked", "WIN.Get|checked"],
    ["'@kn‸", "known-failure", "'@known-failure"],
    ["PRT.a '@allow empty-loop, un‸", "unset-variable", "PRT.a '@allow empty-loop, unset-variable"],
    ["'@finally t‸ ⏎ :tidy", "tidy", "'@finally tidy ⏎ :tidy"],
    ["#INC:lib\\_‸", "_login.mrl", "#INC:lib\\_login.mrl"],
    ["'@cases ‸", "rows.csv", "'@cases rows.csv"],
  ])("%s offers %s", async (source, label, completed) => {
    const item = (await at("completion", source)).find((each) => each.label === label);
    expect(edited(lines(source).replace("‸", ""), [item.textEdit])).toBe(lines(completed));
  });

  test.each([
    ["' a comment‸", []],
    ["PRT.text‸", []],
    ["PRT.a$tab$‸", []],
    ["SUB.Define|F|$$IN ⏎ SUB.End ⏎ $$HALF‸", ["$$HOST", "$$MRL_TEST_TOKEN"]],
    ["SUB.Define|F|$$IN ⏎ PRT.$$‸ ⏎ SUB.End", ["$$HOST", "$$MRL_TEST_TOKEN", "$$IN"]],
  ])("%s offers only %j", async (source, labels) => {
    expect((await at("completion", source)).map(({ label }) => label)).toEqual(labels);
  });
});

test.each([
  ["STR.Mid|abc|‸", "STR.Mid|text|from|count|$$RESULT", "from"],
  ["LEN.‸", "LEN.text|$$LENGTH", "text"],
  ["CAL.$$A=1|‸", "CAL.$$NAME=expression", "expression"],
  ["#INC:lib/_login.mrl ⏎ SUB.Call|Login|a|‸", "SUB.Call|Login|$$USER|$$WORD", "$$WORD"],
])("parameter help at %s", async (source, syntax, active) => {
  const {
    signatures: [{ label, parameters }],
    activeParameter,
  } = await at("signatureHelp", source);
  expect([label, label.slice(...parameters[activeParameter].label)]).toEqual([syntax, active]);
});

test.each([
  ["arr.Pa‸rse|1", "Splits a text into an array"],
  ["$$SUM=1 ⏎ PRT.$$S‸UM", "first set on line 1 of main.mrl"],
  ["PRT.$$HO‸ST", "given to the script"],
  ["#INC:lib/_login.mrl ⏎ SUB.Call|Lo‸gin|a|b", "' Signs in.\n    SUB.Define|Login|$$USER|$$WORD"],
  ["'@time‸out 5", "time limit"],
  ["'@allow empty‸-loop", "never runs"],
])("hover at %s", async (source, text) => {
  expect((await at("hover", source)).contents.value).toContain(text);
});

test.each([
  ["JMP.e‸nd ⏎ NOPE. ⏎ :End", ["main.mrl 2:1"]],
  ["$$A=1 ⏎ SUB.Define|F|$$A ⏎ PRT.$$A‸ ⏎ SUB.End", ["main.mrl 1:13"]],
  ["#INC:lib/_login.mrl ⏎ SUB.Call|L‸ogin", ["lib/_login.mrl 1:11"]],
  ["#INC:lib/_lo‸gin.mrl", ["lib/_login.mrl 0:0"]],
  ["'@setup _se‸rver.mrl", ["_server.mrl 0:0"]],
  ["PRT.te‸xt", []],
])("definition at %s", async (source, expected) => {
  expect(places(await at("definition", source))).toEqual(expected);
});

describe("references and rename", () => {
  const inOne = FILES["one.mrl"].replace("SITE", "SI‸TE");

  test("reach the scripts that share the name through an include, and no others", async () => {
    const found = await at("references", inOne, { context: { includeDeclaration: true } }, "one.mrl");
    expect(places(found)).toEqual(["lib/_login.mrl 2:20", "one.mrl 0:0", "two.mrl 0:0", "two.mrl 2:15"]);
    const { changes } = await at("rename", inOne, { newName: "$$PLACE" }, "one.mrl");
    expect(Object.keys(changes).map(nameOf).sort()).toEqual(["lib/_login.mrl", "one.mrl", "two.mrl"]);
    expect(edited(FILES["two.mrl"].toString("utf16le").slice(1), changes[server.uriOf("two.mrl")])).toBe(
      "$$PLACE=b\r\n#INC:lib\\_login.mrl\r\nSUB.Call|login|$$PLACE|c\r\n",
    );
  });

  test.each([
    [
      "$$A‸=1 ⏎ PRT.$$a$$A ' $$A ⏎ SUB.Define|F|$$A ⏎ SUB.End",
      "B",
      "$$B=1 ⏎ PRT.$$B$$B ' $$A ⏎ SUB.Define|F|$$A ⏎ SUB.End",
    ],
    ["$$A‸=1 ⏎ LEN.$$A ⏎ IVV.$$A", "B", "$$B=1 ⏎ LEN.$$B ⏎ IVV.$$B"],
    ["$$FIL‸=1 ⏎ PRT.$$FIL_old", "DOC", "$$DOC=1 ⏎ PRT.$$DOC_old"],
    ["'@finally a ⏎ JIV.1=1| A ⏎ :a‸", "tidy", "'@finally tidy ⏎ JIV.1=1| tidy ⏎ :tidy"],
  ])("%s to %s", async (source, newName, renamed) => {
    const { changes } = await at("rename", source, { newName });
    expect(edited(lines(source).replace("‸", ""), changes[server.uriOf("main.mrl")])).toBe(lines(renamed));
  });

  test.each([
    ["$$A‸=1 ⏎ $$B=2", "b", "already"],
    ["$$A‸=1", "a b", "only letters"],
    ["$$FIL‸=1 ⏎ PRT.$$FIL_old", "FILE", "three letters"],
    ["$$A‸=1 ⏎ $$FIL=2 ⏎ PRT.$$FIL_old", "FIL_old", "change its meaning"],
    ["$$A=1 ⏎ SUB.Define|F|$$B‸ ⏎ PRT.$$A ⏎ SUB.End", "A", "already"],
    ["PRT.$$HOST‸", "H", "from outside"],
    ["$$A‸=1 ⏎ TST.Export|$$A", "B", "TST.Export"],
    [":a‸ ⏎ :b", "B", "already"],
  ])("%s to %s is refused", async (source, newName, reason) => {
    await expect(at("rename", source, { newName })).rejects.toThrow(reason);
  });
});

describe("structure", () => {
  const indented = lines(
    "' one ⏎ ' two ⏎ FORR.$$I|1|2 ⏎   IVV.1=1 ⏎     ' why ⏎     PRT.a  b ⏎   ELS.If|1=2 ⏎     GSB.x ⏎   EIF. ⏎ NEX. ⏎  ⏎ " +
      ":x ⏎ RET. ⏎ SUB.Define|F|$$A ⏎   :inner ⏎   PRT.b ⏎ SUB.End ⏎ #INC:_server.mrl",
  );

  test("outline", async () => {
    const tree = (symbols) =>
      symbols.flatMap(({ name, range, children = [] }) => [
        `${name} ${range.start.line}-${range.end.line}`,
        ...tree(children).map((each) => `  ${each}`),
      ]);
    expect(tree(await at("documentSymbol", indented))).toEqual([
      "x 11-12",
      "F 13-16",
      "  inner 14-15",
      "_server.mrl 17-17",
    ]);
  });

  test("folding", async () => {
    const ranges = await at("foldingRange", indented);
    expect(ranges.map(({ startLine, endLine }) => `${startLine}-${endLine}`).join(" ")).toBe(
      "0-1 2-8 3-5 6-7 11-12 13-15 14-15",
    );
  });

  test("indentation of the file, and of a new line", async () => {
    const options = { tabSize: 2, insertSpaces: true };
    const messy = indented.replace(/^ *(?=\S)/gm, "\t");
    expect(edited(messy, await at("formatting", messy, { options }))).toBe(indented);
    const typed = "IVV.1=1\n  ELS.\n";
    expect(edited(typed, await at("onTypeFormatting", `${typed}‸`, { options, ch: "\n" }))).toBe(
      "IVV.1=1\nELS.\n  ",
    );
  });
});

describe("a text block", () => {
  const block = (text) =>
    `$$CITY=a\nIVV.1=1\nSTR.Block|$$SQL\n     ' one\n       ' two\n     ${text}\nSTR.End\nEIF.`;

  test("folds, and keeps its indentation when the file is formatted", async () => {
    const ranges = await at("foldingRange", block("NEX."));
    expect(ranges.map(({ startLine, endLine }) => `${startLine}-${endLine}`)).toEqual(["1-6", "2-5"]);
    const edits = await at("formatting", block("NEX."), { options: { tabSize: 2, insertSpaces: true } });
    expect(edited(block("NEX."), edits)).toBe(block("NEX.").replaceAll("STR.", "  STR."));
  });

  test("has variables, but no commands or comments", async () => {
    expect((await at("completion", block("x ' $$C‸"))).map(({ label }) => label)).toContain("$$CITY");
    expect(await at("completion", block("PR‸"))).toEqual([]);
    expect(await at("hover", block("P‸RT.a"))).toBeNull();
    const references = await at("references", block("' $$CI‸TY"), { context: { includeDeclaration: true } });
    expect(places(references)).toEqual(["main.mrl 0:0", "main.mrl 5:7"]);
  });
});

test("no request fails, wherever the cursor is in any jumble", async () => {
  const start = fc.constantFrom(
    ...commandNames(),
    ":",
    "$$A=",
    "'@",
    "'@allow ",
    "#INC:",
    "SUB.Define|",
    "",
    " ",
  );
  const rest = fc.string({
    unit: fc.constantFrom("|", "$$A", "$", " '", " ", "=", "1", "x", "😀", ";"),
    maxLength: 6,
  });
  const text = fc
    .array(
      fc.tuple(start, rest).map((parts) => parts.join("")),
      { maxLength: 5 },
    )
    .map((each) => each.join("\n"));
  const methods = [
    "completion",
    "signatureHelp",
    "hover",
    "definition",
    "documentHighlight",
    "prepareRename",
    "codeAction",
    "documentSymbol",
    "foldingRange",
    "onTypeFormatting",
  ];
  const property = fc.asyncProperty(text, fc.nat(), async (source, number) => {
    const offset = number % (source.length + 1);
    const params = await server.type("main.mrl", `${source.slice(0, offset)}‸${source.slice(offset)}`);
    const more = { range: { start: params.position, end: params.position }, options: { tabSize: 2 } };
    await expect(
      Promise.all(methods.map((method) => server.ask(method, { ...params, ...more }))),
    ).resolves.toHaveLength(methods.length);
  });
  await fc.assert(property, { seed: 20_240_607, numRuns: 200 });
});

test("the server ends with 0 when it is told to, and with 1 when the editor goes away", async () => {
  const [told, left] = await Promise.all([startServer(root), startServer(root)]);
  await told.connection.sendRequest("shutdown");
  await told.connection.sendNotification("exit");
  left.child.stdin.end();
  expect(await Promise.all([told.exited, left.exited])).toEqual([0, 1]);
});
