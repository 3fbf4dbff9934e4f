import fs from "node:fs";
import path from "node:path";
import { applyPatch } from "diff";
import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { FileSearch } from "../../src/files/replace/engine.js";
import { replaceInFile } from "../../src/files/replace/replace-in-file.js";
import { UnifiedDiff } from "../../src/files/replace/unified-diff.js";
import { withSourceFile } from "../../src/files/source-file.js";
import { tempFolder } from "../support/folder.js";

const tempFile = (content = "") => path.join(tempFolder({ "a.txt": content }), "a.txt");

function replaced(content, search, options, file = tempFile()) {
  fs.writeFileSync(file, content);
  const result = replaceInFile(file, search, options);
  if (result.error) throw result.error;
  return fs.readFileSync(file);
}

/** The rules of the manual, one character at a time. */
function model(characters, { find, replacement, ignoreCase, boundary, firstOnly, start }) {
  const needle = [...find];
  const same = (a, b) => a === b || (ignoreCase && a?.toUpperCase() === b.toUpperCase());
  const isBoundary = (character) =>
    character === undefined ||
    !boundary ||
    (boundary === "spaces" ? " \t\r\n".includes(character) : !/[\p{L}\p{N}_]/u.test(character));
  const first = start < 0 ? characters.length + start : start - 1;
  const output = [];
  let isDone = false;
  for (let at = 0; at < characters.length; ) {
    const isMatch =
      !isDone &&
      at >= first &&
      needle.every((character, offset) => same(characters[at + offset], character)) &&
      isBoundary(characters[at - 1]) &&
      isBoundary(characters[at + needle.length]);
    output.push(...(isMatch ? replacement : [characters[at]]));
    at += isMatch ? needle.length : 1;
    isDone ||= isMatch && firstOnly;
  }
  return output;
}

const WESTERN = [..."aaAAb  \r\n._éÉ€$"];
const UNICODE = [...WESTERN, ..."σΣς𐐀𐐨😀\ufeff"];
// Most have `\`, `A`, `a` or a digit among their bytes.
const EAST_ASIAN = {
  shift_jis: "\\表ソアヂｱ",
  gbk: "\\乗丄乤中",
  gb18030: "\\0乗丄😀",
  big5: "\\許功乙兀",
  "euc-kr": "갂갵한",
  "euc-jp": "表ｱ丂",
};
const STRAY = "\udcff";

describe.each([
  ["utf-8", false],
  ["utf-8", true],
  ["utf-16le", false],
  ["utf-16le", true],
  ["utf-16be", false],
  ["utf-16be", true],
  ["utf-32le", true],
  ["windows-1252", false],
  ...Object.keys(EAST_ASIAN).map((name) => [name, false]),
])("%s, BOM %s", (name, bom) => {
  const eastAsian = EAST_ASIAN[name] && [..."aAb \n", ...EAST_ASIAN[name]];
  const alphabet = eastAsian ?? (name === "windows-1252" ? WESTERN : UNICODE);
  const character = fc.oneof(fc.constantFrom(..."aA "), fc.constantFrom(...alphabet));
  const text = (minLength) => fc.string({ unit: character, minLength, maxLength: 3 });
  const encode = (characters) =>
    Buffer.concat([
      iconv.encode(bom ? "\ufeff" : "", name),
      ...characters.map((one) => (one === STRAY ? Buffer.of(0xff) : iconv.encode(one, name))),
    ]);

  test("the engine agrees with a naive model at every chunk size", () => {
    const file = tempFile();
    const content = fc.array(
      name === "utf-8" && bom ? fc.oneof(character, character, fc.constant(STRAY)) : character,
      { maxLength: 40, size: "max" },
    );
    const searches = fc.record({
      find: text(1),
      replacement: text(0),
      ignoreCase: fc.boolean(),
      boundary: fc.constantFrom(undefined, undefined, "spaces", "word"),
      firstOnly: fc.boolean(),
      encoding: fc.constant(eastAsian && name),
      start: fc.oneof(fc.constant(0), fc.integer({ min: -50, max: 50 })),
    });
    const chunkSizes = fc.oneof(fc.integer({ min: 1, max: 24 }), fc.constant(undefined));
    let changed = 0;
    const agrees = fc.property(
      content,
      searches,
      chunkSizes,
      fc.boolean(),
      (drawn, search, chunkBytes, asRegex) => {
        // Without a BOM, it takes some ordinary text to tell the encoding.
        const characters = bom
          ? drawn
          : [...(eastAsian ? "日一 " : "ü ü ü the heading of the file\r\n"), ...drawn];
        const asSearch = asRegex
          ? {
              ...search,
              find: search.find.replace(/[.$\\]/g, "\\$&"),
              replacement: search.replacement.replaceAll("$", "$$$$"),
              regexSeconds: 60,
            }
          : search;
        const expected = encode(model(characters, search));
        if (!expected.equals(encode(characters))) changed++;
        expect(replaced(encode(characters), asSearch, { chunkBytes }, file)).toEqual(expected);
      },
    );
    fc.assert(agrees, { seed: 4, numRuns: eastAsian ? 120 : 250 });
    expect(changed).toBeGreaterThan(eastAsian ? 12 : 25);
  });
});

const bytes = (latin1) => Buffer.from(latin1, "latin1");

test.each([
  [
    "mixed line ends and no final one",
    "\xef\xbb\xbfold\r\nx\nold\rold",
    "\xef\xbb\xbfn\xc3\xa9\r\nx\nn\xc3\xa9\rn\xc3\xa9",
  ],
  [
    "invalid bytes in UTF-8",
    "\xc3\xbc\xc3\xbc \xff old \xe2\x82",
    "\xc3\xbc\xc3\xbc \xff n\xc3\xa9 \xe2\x82",
  ],
  ["bytes that Windows-1252 leaves undefined", "\x81\x8d old \x9d", "\x81\x8d n\xe9 \x9d"],
  ["half a pair and half a unit in UTF-16", "\xff\xfeo\0l\0d\0\0\xd8!", "\xff\xfen\0\xe9\0\0\xd8!"],
  ["UTF-16 whose bytes spell the text across characters", "\xff\xfeAo\0l\0d\0A", "\xff\xfeAo\0l\0d\0A"],
])("bytes outside a match stay: %s", (_name, before, after) => {
  for (const chunkBytes of [1, 3, undefined]) {
    expect(replaced(bytes(before), { find: "old", replacement: "né" }, { chunkBytes })).toEqual(bytes(after));
  }
});

test("a replacement that the encoding cannot hold leaves the file alone", () => {
  const file = tempFile(bytes("caf\xe9 old"));
  expect(replaceInFile(file, { find: "absent", replacement: "→" })).toEqual({ status: "done", matches: 0 });
  const { status, error } = replaceInFile(file, { find: "old", replacement: "→" });
  expect([status, error.message]).toEqual(["unwritable", expect.stringContaining('"→" (U+2192)')]);
  expect(fs.readFileSync(file)).toEqual(bytes("caf\xe9 old"));
  expect(fs.readdirSync(path.dirname(file))).toEqual(["a.txt"]);
});

test.each([
  ["a b", { find: "a", replacement: "$& $' $` $1 $$ \\1" }, "$& $' $` $1 $$ \\1 b"],
  ["a.c abc (", { find: "a.c", replacement: "x", ignoreCase: true }, "x abc ("],
  ["İİ OLD", { find: "old", replacement: "new", ignoreCase: true }, "İİ new"],
  ["cafe\u0301 cafe", { find: "cafe", replacement: "x", boundary: "word" }, "cafe\u0301 x"],
  ["é", { find: "Ã©", replacement: "x", encoding: "windows-1252" }, "é"],
])("%j with %j", (before, search, after) => {
  expect(replaced(before, search).toString()).toBe(after);
});

test.each(["utf-8", "utf-16le", "utf-16be"])("no border inside a long %s file hides a match", (encoding) => {
  // An odd length in bytes or units puts the borders at every place of the pattern.
  const file = (word) => iconv.encode(`€ ${word}€`.repeat(60_000), encoding, { addBOM: true });
  const result = replaced(file("a😀b"), { find: "a😀b", replacement: "𐐀" });
  expect(result.equals(file("𐐀"))).toBe(true);
});

test("a search text may be longer than a chunk, and than any regular expression", () => {
  const find = `${"ab".repeat(300_000)}c`;
  expect(replaced(`<${find.toUpperCase()}>`, { find, replacement: "x", ignoreCase: true }).toString()).toBe(
    "<x>",
  );
});

describe("regular expressions", () => {
  const byRegex = (content, find, replacement, regexSeconds = 60) =>
    replaced(content, { find, replacement, regexSeconds }).toString();

  test.each([
    [
      "k=v",
      "(\\w)=(?<value>\\w)",
      `$<value>=$1 \${1}0 \${value} $& $0 $$ $' \\1`,
      "v=k k0 v k=v k=v $ $' \\1",
    ],
    ["a\r\n\r\nb\r\n", "^", "# ", "# a\r\n# \r\n# b\r\n"],
    ["a\r\nb\nc", "$", ";", "a;\r\nb;\nc;"],
    ["a\r\nb\n", "\\r?\\n", "\r\n", "a\r\nb\r\n"],
    ['a-"b" ^$', '\\-\\"[^$]\\" [$^]\\$', "", "a"],
    ["😀😀", "x*", "-", "-😀-😀-"],
    ["b", "(a)?b", "[$1]", "[]"],
  ])("%j: %s", (before, find, replacement, after) => expect(byRegex(before, find, replacement)).toBe(after));

  test("every one of many matches is replaced", () => {
    expect(byRegex("a ".repeat(20_001), "a", "b")).toBe("b ".repeat(20_001));
  });

  test("mistakes and runaway expressions are named", () => {
    expect(() => byRegex("a", "(a", "")).toThrow(
      "the regular expression (a is not valid: unterminated group",
    );
    expect(() => byRegex("a", "(a)", "$2")).toThrow("the replacement uses $2, but");
    expect(() => byRegex(`${"a".repeat(60)}!`, "(a+)+$", "", 0.05)).toThrow("took more than 0.05 s");
  });
});

describe("the diff", () => {
  function diffOf(file, search, chunkBytes) {
    const diff = new UnifiedDiff();
    withSourceFile(file, { chunkBytes }, (source) => new FileSearch(source, search).edit(diff));
    return diff.finish();
  }

  test("shows three lines of context", () => {
    const file = tempFile([..."123456x7890abcx"].join("\n"));
    expect(diffOf(file, { find: "x", replacement: "y" })).toBe(
      "@@ -4,7 +4,7 @@\n 4\n 5\n 6\n-x\n+y\n 7\n 8\n 9\n@@ -12,4 +12,4 @@\n a\n b\n c\n" +
        "-x\n\\ No newline at end of file\n+y\n\\ No newline at end of file\n",
    );
  });

  test("applies to the old text and gives the new one", () => {
    const file = tempFile();
    const text = (unit, minLength, maxLength) =>
      fc.string({ unit: fc.constantFrom(...unit), minLength, maxLength, size: "max" });
    const applies = fc.property(
      text("abcde\n\n\n\n", 0, 60),
      text("ab\n", 1, 2),
      text("ax\n", 0, 3),
      fc.integer({ min: 1, max: 80 }),
      (before, find, replacement, chunkBytes) => {
        fs.writeFileSync(file, before);
        const hunks = diffOf(file, { find, replacement }, chunkBytes);
        expect(hunks ? applyPatch(before, hunks) : before).toBe(before.replaceAll(find, replacement));
      },
    );
    fc.assert(applies, { seed: 5, numRuns: 1000 });
  });
});
