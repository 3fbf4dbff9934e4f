import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";
import { commandNames } from "../../src/interpreter/commands/index.js";
import { stripComment } from "../../src/interpreter/syntax/comments.js";
import { CONSTANTS } from "../../src/interpreter/syntax/template.js";
import { PROJECT } from "../support/cli.js";

await oniguruma.loadWASM(
  fs.readFileSync(createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm")),
);
const file = path.join(PROJECT, "editors/vscode/syntaxes/mrl.tmLanguage.json");
const grammar = await new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => textmate.parseRawGrammar(fs.readFileSync(file, "utf8"), file),
}).loadGrammar("source.mrl");

/** The coloured parts of a line, each as its text and the start of its scope. */
function coloured(line) {
  const { tokens, ruleStack } = grammar.tokenizeLine(line, textmate.INITIAL);
  // Only a text block reaches into the next line.
  expect(ruleStack.depth).toBe(1);
  return tokens
    .filter(({ scopes }) => scopes.length > 1)
    .map(({ startIndex, endIndex, scopes }) => [
      line.slice(startIndex, endIndex),
      scopes.at(-1).split(".")[0],
    ]);
}

test("every command's name is coloured, whole and in any case", () => {
  const isPlain = (name) => /[.!]$/.test(name);
  const names = commandNames().flatMap((name) => [name, name.toLowerCase()]);
  expect(names.map((name) => coloured(`  ${name}${isPlain(name) ? "" : "|"}text`)[0][0])).toEqual(names);
});

test("every constant is one", () => {
  const names = [...CONSTANTS.keys()];
  expect(coloured(`PRT.${names.join(" ")} $nl$`).slice(1)).toEqual(names.map((name) => [name, "constant"]));
});

test.each([
  [
    "'@timeout 30 ' why",
    [
      ["'@timeout", "keyword"],
      [" 30", "string"],
      [" ' why", "comment"],
    ],
  ],
  [
    ":Again ' here",
    [
      [":Again", "entity"],
      ["' here", "comment"],
    ],
  ],
  ["$$GRÖSSE=a|b", [["$$GRÖSSE", "variable"]]],
  [
    "ARR.Get|1|$$I",
    [
      ["ARR.Get", "support"],
      ["|", "keyword"],
      ["1", "constant"],
      ["|", "keyword"],
      ["$$I", "variable"],
    ],
  ],
  [
    "PRT.file '$$A b' doesn't",
    [
      ["PRT.", "support"],
      ["$$A", "variable"],
    ],
  ],
  [
    "CAL.$$A=ABS(2)",
    [
      ["CAL.", "support"],
      ["$$A", "variable"],
      ["=", "keyword"],
      ["ABS", "support"],
      ["2", "constant"],
    ],
  ],
])("%s", (line, parts) => {
  expect(coloured(line)).toEqual(parts);
});

test("a comment begins where the parser says that it does", () => {
  const text = fc.string({ unit: fc.constantFrom("'", " ", "a", "é", "1", "|"), maxLength: 12 });
  fc.assert(
    fc.property(text, (rest) => {
      const line = `STR.Trim|${rest}`.trim();
      const comment = coloured(line).find(([, scope]) => scope === "comment")?.[0] ?? "";
      expect(line.slice(0, line.length - comment.length).trimEnd()).toBe(stripComment(line));
    }),
    { seed: 1, numRuns: 500 },
  );
});

test.each([
  ["", ["string", "variable", "string"]],
  ["|raw ' as it is", ["string"]],
])("the lines of a STR.Block%s are text", (mode, inside) => {
  let state = textmate.INITIAL;
  const scopes = [`STR.Block|$$A${mode}`, "PRT.$$B ' c", " str.end", "' d"].map((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens.flatMap((token) => token.scopes.slice(1).at(-1)?.split(".")[0] ?? []);
  });
  expect(scopes.slice(1)).toEqual([inside, ["keyword"], ["comment"]]);
});
