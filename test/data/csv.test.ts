import path from "node:path";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { readTable } from "../../src/files/csv/table.js";
import { tempFolder, writeFiles } from "../support/folder.js";

const read = (content, options?) => readTable(path.join(tempFolder({ t: content }), "t"), options);
const cells = ({ columns, rows }) => [columns, ...rows.map(({ fields }) => fields)];

const CLEAN = "id,name,price\n007,Möbel,1.5\n8,Río,2\n";
const TABLE = [
  ["id", "name", "price"],
  ["007", "Möbel", "1.5"],
  ["8", "Río", "2"],
];

test.each([
  ["clean", CLEAN],
  ...[";", "\t", "|", ", ", " ; "].map((mark) => [JSON.stringify(mark), CLEAN.replaceAll(",", mark)]),
  ["CRLF", CLEAN.replaceAll("\n", "\r\n")],
  ["CR", CLEAN.replaceAll("\n", "\r")],
  ["CR CR LF", CLEAN.replaceAll("\n", "\r\r\n")],
  ["no last line end", CLEAN.trim()],
  ["a DOS end mark", `${CLEAN}\x1a`],
  ["all quoted", CLEAN.replace(/[^,\n]+/g, '"$&"')],
  ["quoted after spaces", CLEAN.replace(/[^,\n]+/g, ' "$&"')],
  ["sep=", `sep=:\r\n${CLEAN.replaceAll(",", ":")}`],
  ["blank lines", `\n \n${CLEAN.replaceAll("\n", "\n\n")}`],
  ["rows of delimiters", `,,\n${CLEAN},,\n"","",""\n,\n`],
  ["a title", `Orders\n${CLEAN}`],
  ["a filled title", `Orders,,\nApril 2031,,\n,,\n${CLEAN}`],
  ["a title with the delimiter", `Orders, April\n\n${CLEAN}`],
  ["a title with another delimiter", `Orders, April\n${CLEAN.replaceAll(",", ";")}`],
  ["PowerShell's type line", `#TYPE Order\n${CLEAN}`],
  ["a delimiter after each record", "id,name,price\n007,Möbel,1.5,\n8,Río,2,\n"],
  ["a delimiter after the header", CLEAN.replace("price", "price,")],
  ["a BOM", `\ufeff${CLEAN}`],
  ["Windows-1252", iconv.encode(CLEAN, "cp1252")],
  ["UTF-16 with a BOM", iconv.encode(CLEAN, "utf-16be", { addBOM: true })],
  ["UTF-16 without", iconv.encode(CLEAN, "utf-16le")],
  ["UTF-32", iconv.encode(CLEAN, "utf-32le", { addBOM: true })],
])("a table saved with %s has the same records", (_, content) => {
  expect(cells(read(content))).toEqual(TABLE);
});

test.each([
  ['a,b\r\n"x\r\ny","say ""hi"", 5"\r\n', {}, 'a|b / x\ny|say "hi", 5'],
  ['a,b\n5" disk, x \n', {}, 'a|b / 5" disk| x '],
  ["a,b\n x , y \n", { trim: true }, "a|b / x|y"],
  ["name;price, EUR\ntea;1,5\n", {}, "name|price, EUR / tea|1,5"],
  ["id,tags\n1,a;b\n2,c;d\n", {}, "id|tags / 1|a;b / 2|c;d"],
  ["amount\n1,5\n2,5\n", {}, "amount / 1,5 / 2,5"],
  [",a\n0,x\n1,y\n", {}, "|a / 0|x / 1|y"],
  ["a,b,\nx,y,note\n1,2,\n", {}, "a|b| / x|y|note / 1|2|"],
  ["1,5;2,5\n3;4\n", { header: "none" }, " / 1,5|2,5 / 3|4"],
  ['a "b,c,d\nx,y\n1,2\n', { header: 2 }, "x|y / 1|2"],
  ['a\tb\n"x" y\t"\n', { quotes: false }, 'a|b / "x" y|"'],
  [iconv.encode("имя;x\nЯ;1\n", "cp866"), { encoding: "cp866" }, "имя|x / Я|1"],
])("%j with %j", (content, options, expected) => {
  const rows = cells(read(content, options));
  expect(rows.map((fields) => fields.join("|")).join(" / ")).toBe(expected);
});

test.each(
  [
    ["a,b\n1,2\n3\n", 3, "has 1 field, but the header on line 1 has 2"],
    ["a;b\n1;2;3\n4;5;6\n", 2, "has 3 fields"],
    ["a,b\nx,y,z\n1,2,3\n", 2, "has 3 fields"],
    ["a,b,c\n1,2\n3,4\n", 2, "has 2 fields"],
    ["id,name,note\n1,Smith, John,\n", 2, "has 4 fields"],
    ["id,name,note\n1,Ann,\n2,Smith, John,\n", 3, "has 4 fields"],
    ['a,b\n"x\ny",1\n2,"open\n3,4\n', 4, "never closed"],
    ['a,b\n1,"open\n2,"shut"\n', 2, "the next quote, on line 3"],
    ['a,b\n1,"say "hi""\n', 2, "text follows a closing quote"],
    ["\n\n", 0, "no header"],
    ["PK\x03\x04", 0, "a workbook"],
    [`a,b\n${",x".repeat(70_000)}`, 2, "at most 65,536 fields"],
    [`a,b\n1,"${`${"x".repeat(999)}\n`.repeat(17_000)}`, 2, "not closed within 16 Mi"],
  ].map(([content, line, message]) => [message, line, content]),
)("refused: %s", (message, line, content) => {
  expect(() => read(content)).toThrow(
    expect.objectContaining({ line, message: expect.stringContaining(message) }),
  );
});

test.each([
  ["utf-8", "\r\n"],
  ["cp1252", "\r"],
  ["utf-16le", "\r\n"],
])("a long %s file is read whole, though its first accent comes late", (encoding, lineEnd) => {
  const names = Array.from({ length: 20_000 }, (_, n) => (n < 15_000 ? `n${n}` : `é\n${"x".repeat(n % 50)}`));
  const text = `id,name\n${names.map((name, n) => `${n},"${name}"\n`).join("")}`;
  const { rows } = read(iconv.encode(text.replaceAll("\n", lineEnd), encoding));
  expect(rows.map(({ fields }) => fields[1]).join()).toBe(names.join());
  expect(rows.at(-1).line).toBe(25_000);
});

test("it agrees with csv-parse on any well-formed table", () => {
  const folder = tempFolder();
  const field = fc.string({ unit: fc.constantFrom(...'ab1é😀 ,;|\t"\n'), maxLength: 6 });
  const rows = fc.array(fc.tuple(field, field, fc.constant("z")), { maxLength: 6 });
  const property = fc.property(rows, fc.constantFrom(...",;|\t"), (records, delimiter) => {
    const written = (text) =>
      text.includes(delimiter) || /["\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
    const text = [["x", "y", "z"], ...records].map((each) => each.map(written).join(delimiter)).join("\n");
    writeFiles(folder, { t: text });
    expect(cells(readTable(path.join(folder, "t")))).toEqual(parse(text, { delimiter }));
  });
  fc.assert(property, { seed: 12, numRuns: 400 });
});
