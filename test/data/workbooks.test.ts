import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { timeFormatOf, timeText } from "../../src/files/workbook/cell-values.js";
import { mrl, PROJECT } from "../support/cli.js";
import { readText, tempFolder } from "../support/folder.js";
import { rowsXml, workbookOf, zipOf } from "../support/zip.js";
import { printed, refusal, warningsOf } from "./support.js";

const fixture = (name) => fs.readFileSync(path.join(PROJECT, "test/fixtures/workbooks", `${name}.xlsx`));
const book = (name) => ({ files: { t: fixture(name) } });
const eachRow = (body, options = "") => `FOR.Rows|t|${options}\n${body}\nPRT.$tos$\nNEX.`;

test.each(["openpyxl-values", "openpyxl-values-1904", "libreoffice-values", "libreoffice-values-1904"])(
  "the cells of %s",
  async (name) => {
    expect((await printed(eachRow("ROW.Get|value"), book(name))).split(" / ")).toEqual([
      ...[" Möbel <&> 😀", "two", "lines", "007", "123456789012", "1.234", "0.3", "0.0000000015", "TRUE"],
      ...["2031-04-09", "2031-04-09T14:05:00", "14:05:30", "36:00:00", "#REF!", "", "12"],
    ]);
  },
);

test.each([
  ["ROW.Get|region", "North /  / South"],
  ["ROW.Get|3", "tea / milk / "],
  ["ROW.Number|price", "1.125 / 3 / 4.5"],
  ["ROW.Line", "5 / 6 / 8"],
])("%j in a sheet with a title, a margin, gaps and merged cells", async (body, expected) => {
  for (const name of ["openpyxl-report", "libreoffice-report"]) {
    expect(await printed(eachRow(body, "Footer=1"), book(name))).toBe(expected);
    expect(await warningsOf(eachRow(body.replace("Number|price", "Line")), book(name))).toEqual([
      "1 total-row",
    ]);
  }
});

test("a formula gives its stored result, and is an error without one", async () => {
  const source = eachRow("ROW.Number|gross", "Footer=1;Decimal=comma");
  expect(await printed(source, book("libreoffice-report"))).toBe("2.25 / 6 / 9");
  expect(await refusal(source, book("openpyxl-report"))).toContain("the formula in E5 has no stored result");
});

test("of several sheets with data, one must be named", async () => {
  const source = (options) => eachRow("ROW.Get|2", options);
  expect(await refusal(source(""), book("openpyxl-two-sheets"))).toMatch(
    /"Renames", "Stock" hold data; .*Sheet=/,
  );
  expect(await printed(source("Sheet=stock"), book("openpyxl-two-sheets"))).toBe("3 / 5");
  expect(await refusal(source("Sheet=Stok"), book("openpyxl-two-sheets"))).toContain("did you mean Stock");
  expect(await refusal(source("Sheet=Stock"), { files: { t: "a,b\n1,2" } })).toContain("no workbook");
});

test.each([
  ['<c t="inlineStr"><is><r><t>a </t></r><r><t>b</t></r><rPh><t>hint</t></rPh></is></c>', "a b"],
  ['<x:c t="str"><x:f>A1</x:f><x:v>a_x000D_&#10;_x005F_x0041_</x:v></x:c>', "a / _x0041_"],
  ['<c t="str"><f>""</f><v></v></c>', ""],
  ['<c t="d"><v>2031-04-09T14:05:00</v></c>', "2031-04-09T14:05:00"],
  ["<c><v>12345678901234567890</v></c>", "12345678901234567890"],
  ["<c><v>1.2E+21</v></c>", "1200000000000000000000"],
  ["<c><v>4.3499999999999996</v></c>", "4.35"],
])("the cell %s", async (cell, expected) => {
  const t = workbookOf(`${rowsXml([["value", "id"]])}<row>${cell}<c><v>1</v></c></row>`);
  expect(await printed(eachRow("ROW.Get|value"), { files: { t } })).toBe(expected);
});

test.each([
  [59, "dd/mm/yyyy", "1900-02-28"],
  [61, "[$-409]mmmm\\ d", "1900-03-01"],
  [47947.5, "yyyy-mm-dd", "2031-04-09T12:00:00"],
  [47947, "d.m.yy h:mm AM/PM", "2031-04-09T00:00:00"],
  [47947.99999999999, "yyyy-mm-dd hh:mm", "2031-04-10T00:00:00"],
  [0.00001, "mm:ss.000", "00:00:00.864"],
  [-1.5, "[h]:mm", "-36:00:00"],
  [1e9, "yyyy", undefined],
  [5, '[Red]0.00\\ "Stück";General', undefined],
])("%d in the format %s", (days, code, expected) => {
  const format = timeFormatOf(164, code);
  expect(format && timeText(days, format, 1900)).toBe(expected);
});

const LONG = rowsXml([["id", "name"], ...Array.from({ length: 5000 }, (_, n) => [n, `é${n}`])]);

test("a sheet is read across its pieces", async () => {
  const source = "FOR.Rows|t\nROW.Get|id|$$ID\nROW.Get|name\nTST.Equal|$tos$|é$$ID\nVIC.$$N\nNEX.\nPRT.$$N";
  expect(await printed(source, { files: { t: workbookOf(LONG) } })).toBe("5000");
});

test.each([
  ["cut off", workbookOf(LONG).subarray(0, -30), /cut off/],
  ["changed", workbookOf(LONG, { crc: 1 }), /does not match its CRC/],
  ["not well-formed", workbookOf(`${LONG}<row>`), /not well-formed/],
  ["larger than it says", workbookOf(LONG, { size: 100 }), /longer than its directory says/],
  ["too large", workbookOf(LONG, { size: 2 ** 30 }), /it expands to .*the limit/],
  ["too wide", workbookOf('<row><c r="ZZZZZZ1"><v>1</v></c></row>'), /16,384 columns/],
  ["without its strings", workbookOf('<row><c t="s"><v>7</v></c></row>'), /the cell A1 names a string/],
  ["an archive", zipOf({ "a.csv": "a,b" }), /ZIP.Extract/],
  ["of OpenDocument", zipOf({ "content.xml": "" }), /not an .xlsx workbook/],
  ["of Excel 97", Buffer.from("d0cf11e0a1b11ae1", "hex"), /old .xls format/],
])("a workbook that is %s is an error", async (_, t, message) => {
  expect(await refusal("FOR.Rows|t\nNEX.", { files: { t } })).toMatch(message);
});

test("'@cases and --pairs read workbooks", async () => {
  const cwd = tempFolder({
    "b.xlsx": fixture("openpyxl-two-sheets"),
    "a.mrl": "'@cases b.xlsx|Sheet=Stock\nPRT.$$CASE: $$COUNT",
    "a.txt": "K&auml;se a,b",
  });
  expect((await mrl(cwd, ["exec", "a.mrl"])).stdout).toMatch(/tea: 3.*milk: 5/s);
  const replace = (...flags) =>
    mrl(cwd, ["replace", "--pairs", "b.xlsx", "a.txt", "--header", "--no-html", ...flags]);
  expect(await replace()).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("name one with --sheet"),
  });
  expect((await replace("--sheet", "Renames")).code).toBe(0);
  expect(readText(cwd, "a.txt")).toBe("Käse c;d");
});
