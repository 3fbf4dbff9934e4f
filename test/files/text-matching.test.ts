import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { FileSearch } from "../../src/files/replace/engine.js";
import { KeyScanner } from "../../src/files/replace/key-scanner.js";
import { replaceInFile } from "../../src/files/replace/replace-in-file.js";
import { withUnicodeWords } from "../../src/files/replace/unicode-words.js";
import { withSourceFile } from "../../src/files/source-file.js";
import { tempFolder } from "../support/folder.js";

const tempFile = (content = "") => path.join(tempFolder({ "a.txt": content }), "a.txt");
const [COMPOSED, DECOMPOSED] = ["caf\u00e9", "cafe\u0301"];
const REGEX = { regexSeconds: 60 };

function apply(content, search, chunkBytes, file = tempFile()) {
  fs.writeFileSync(file, content);
  return withSourceFile(file, { chunkBytes }, (source) => {
    const parts = [];
    const fileSearch = new FileSearch(source, { ownLineEnds: true, ...search });
    fileSearch.writeTo((bytes) => parts.push(Buffer.from(bytes)));
    return { text: Buffer.concat(parts).toString(), traps: [...fileSearch.traps] };
  });
}

test.each([
  [`${DECOMPOSED} cafe`, "cafe", "bar", {}, `${DECOMPOSED} bar`],
  [`${DECOMPOSED} ${COMPOSED}`, COMPOSED, "bar", {}, "bar bar"],
  [`${DECOMPOSED} ${COMPOSED}`, DECOMPOSED, "bar", {}, "bar bar"],
  ["\u00c9TE\u0301", "\u00e9t\u00e9", "x", { ignoreCase: true, boundary: "word" }, "x"],
  ["q\u0307 q", "q", "x", {}, "q\u0307 x"],
  ["\ud55c \ud558".normalize("NFD"), "\ud558", "x", {}, `${"\ud55c".normalize("NFD")} x`],
  [DECOMPOSED, "\u0301", "", {}, "cafe"],
  [`${DECOMPOSED} ${COMPOSED}`, "cafe", "bar", { byCodePoint: true }, `bar\u0301 ${COMPOSED}`],
  ["[db]\r\nhost=old\r\n", "[db]\nhost=old", "[db]\nhost=new", {}, "[db]\r\nhost=new\r\n"],
  ["a\r\nb\r\n", "a", "a\nc", {}, "a\r\nc\r\nb\r\n"],
  ["a\rb\r", "a\nb", "b\na", {}, "b\ra\r"],
  ["a\r\nb a\nb", "a\nb", "b\na", {}, "b\r\na b\na"],
  ["a\r\n\r\nb\r\n", "\n\n", "\n", {}, "a\r\nb\r\n"],
  ["a\r\nb\r\n", "\r\n", "\n", {}, "a\nb\n"],
  ["a\nb\n", "\n", "\r\n", {}, "a\r\nb\r\n"],
  ["a\r\nb", "a\nb", "x", { ownLineEnds: false }, "a\r\nb"],
  ["a\r\nb\r\n", "(a)\n(b)", "$2\n$1", REGEX, "b\r\na\r\n"],
  ["a\r\nb\r\n", "\\r\\n", "\n", REGEX, "a\nb\n"],
])("in %j, %j becomes %j with %j", (before, find, replacement, options, after) => {
  for (const chunkBytes of [1, 5, undefined]) {
    expect(apply(before, { find, replacement, ...options }, chunkBytes).text).toBe(after);
  }
});

test("a script's replace stays exact about line ends, and learns when only they differ", () => {
  const file = tempFile("a\r\nb");
  expect(replaceInFile(file, { find: "a\nb", replacement: "x" })).toEqual({
    status: "done",
    matches: 0,
    matchesWithOtherLineEnds: true,
  });
  expect(replaceInFile(file, { find: "a\nc", replacement: "x" })).toEqual({ status: "done", matches: 0 });
  expect(fs.readFileSync(file, "utf8")).toBe("a\r\nb");
});

test("pairs agree with a naive model, in any form, with any line ends and at every chunk size", () => {
  const file = tempFile();
  const letters = (minLength, maxLength) =>
    fc.array(fc.constantFrom(..."aaabbe \n\u00e9\u0161"), { minLength, maxLength, size: "max" });
  const text = (minLength, maxLength) => letters(minLength, maxLength).map((drawn) => drawn.join(""));
  const pairs = fc.uniqueArray(fc.record({ find: text(1, 3), replacement: text(0, 2) }), {
    minLength: 1,
    maxLength: 6,
    selector: ({ find }) => find,
  });
  let changed = 0;
  const agrees = fc.property(
    text(0, 80),
    pairs,
    fc.boolean(),
    fc.constantFrom("NFC", "NFD"),
    fc.constantFrom("\n", "\r\n"),
    fc.integer({ min: 1, max: 99 }),
    (drawn, table, wholeWords, form, lineEnd, chunkBytes) => {
      const content = `-\n${drawn}`;
      const inFile = (part) => part.normalize(form).replaceAll("\n", lineEnd);
      const isApart = (character = " ") => !wholeWords || !/\p{L}/u.test(character);
      const longestFirst = table.toSorted((a, b) => b.find.length - a.find.length);
      let expected = "";
      for (let at = 0; at < content.length; ) {
        const pair = longestFirst.find(
          ({ find }) =>
            content.startsWith(find, at) && isApart(content[at - 1]) && isApart(content[at + find.length]),
        );
        expected += pair ? pair.replacement.replaceAll("\n", lineEnd) : inFile(content[at]);
        at += pair?.find.length ?? 1;
      }
      if (expected !== inFile(content)) changed++;
      const search = { ...table[0], furtherPairs: table.slice(1), boundary: wholeWords ? "word" : undefined };
      expect(apply(inFile(content), search, chunkBytes, file).text).toBe(expected);
    },
  );
  fc.assert(agrees, { seed: 9, numRuns: 400 });
  expect(changed).toBeGreaterThan(150);
});

test("the scanner for many keys finds one exactly where there is one", () => {
  const text = (minLength, maxLength) =>
    fc.string({ unit: fc.constantFrom(..."abc"), minLength, maxLength, size: "max" });
  const agrees = fc.property(
    fc.array(text(3, 7), { minLength: 1, maxLength: 5 }),
    text(0, 70),
    (keys, content) => {
      expect(new KeyScanner(keys).occursIn(Buffer.from(content))).toBe(
        keys.some((key) => content.includes(key)),
      );
    },
  );
  fc.assert(agrees, { seed: 10, numRuns: 500 });
});

describe("the traps of regular expressions", () => {
  test.each([
    ["darüber über", "\\büber\\b", {}, "darX über", ["ascii-words"]],
    ["darüber über", "\\büber\\b", { unicode: true }, "darüber X", []],
    ["über", "\\büber\\b", {}, "über", ["ascii-words"]],
    ["Größe", "\\w+", {}, "XößX", ["ascii-words"]],
    ["old Größe", "\\bold\\b", {}, "X Größe", []],
    ["a \n\nb\n", "\\s+$", {}, "aX\nbX", ["line-ends"]],
    ["a \nb", "\\s+$", {}, "aX\nb", []],
    [`${DECOMPOSED} cafe`, "cafe", {}, `${DECOMPOSED} X`, ["split-mark"]],
    [DECOMPOSED, "cafe\\p{M}*", {}, "X", []],
  ])("in %j, %s with %j", (before, find, options, text, traps) => {
    expect(apply(before, { find, replacement: "X", ...REGEX, ...options })).toEqual({ text, traps });
  });

  test.each([
    ["[\\w-]+", ["ä-1_"]],
    ["[^\\W\\d_]+", ["ä"]],
    ["[\\W_]+", ["-", "_ \\"]],
    ["\\B\\w", ["_"]],
    ["\\\\w|[\\b]", []],
  ])("with --unicode, %s", (source, matches) => {
    expect("ä-1_ \\".match(new RegExp(withUnicodeWords(source), "gu")) ?? []).toEqual(matches);
  });
});
