import fs from "node:fs";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { checkSource } from "../../src/library/index.js";
import { runSource } from "../support/script.js";
import { printed, refusal, warningsOf } from "./support.js";

const LINES = "FOR.Lines|t|$$LINE\nPRT.[$$LINE]\nNEX.";
const RUSSIAN = "Запуск службы завершён\nОшибка: нет соединения с базой данных\n";
const eachRow = (body, options = "") => `FOR.Rows|t|${options}\n${body}\nPRT.$tos$\nNEX.`;
const column = (...values) => ({ files: { t: `id;n\n${values.map((value) => `1;${value}\n`).join("")}` } });

test.each([
  ["", ""],
  ["\n", "[]"],
  ["a\r\n\r\nb", "[a] / [] / [b]"],
  ["a\rb\nc\r\n", "[a] / [b] / [c]"],
  ["\ufeffé\n", "[é]"],
  [Buffer.concat([Buffer.from("Größe à côté\nZo"), Buffer.of(0xeb)]), "[Größe à côté] / [Zoë]"],
  [iconv.encode("é\r\nਊ\r\n", "utf-16be", { addBOM: true }), "[é] / [ਊ]"],
])("FOR.Lines over %j", async (t, expected) => {
  expect(await printed(LINES, { files: { t } })).toBe(expected);
});

test.each(["utf-8", "utf-16le", "shift_jis"])(
  "FOR.Lines reads long lines of %s across its pieces",
  async (name) => {
    const lines = Array.from({ length: 40 }, (_, n) => "表示ソフトの設定です".repeat(n * n * 9));
    const source = "FOR.Lines|t|$$LINE\nLEN.$$LINE|$$N\nPRT.$$N\nNEX.";
    const t = iconv.encode(lines.join("\r\n"), name, { addBOM: name === "utf-16le" });
    expect(await printed(source, { files: { t } })).toBe(lines.map(({ length }) => length).join(" / "));
  },
);

test("FOR.Lines does not read what its own loop appends", async () => {
  const source = "FOR.Lines|t|$$LINE\nFIL.Append|t|$$LINE$lf$\nVIC.$$N\nNEX.\nPRT.$$N";
  expect(await printed(source, { files: { t: `${"x".repeat(50_000)}\n`.repeat(3) } })).toBe("3");
});

test("a line past the limit is refused, with its number", async () => {
  const t = Buffer.concat([Buffer.from("a\nb\n"), Buffer.alloc(65 * 2 ** 20, "x")]);
  expect(await refusal(LINES, { files: { t } })).toMatch(/line 3: a line may be at most 64 MiB/);
});

test.each([
  "FOR.Lines|t|$$TEXT\nTST.NotContains|$$TEXT|Ошибка\nNEX.",
  "FIL.Read|t|$$TEXT\nTST.NotContains|$$TEXT|Ошибка",
  "FOR.Rows|t|Header=none\nROW.Get|1|$$TEXT\nTST.NotContains|$$TEXT|Ошибка\nNEX.",
])("a Windows-1251 log is not silently free of errors: %j", async (source) => {
  const files = { t: iconv.encode(RUSSIAN, "cp1251") };
  expect(await warningsOf(source, { files })).toEqual(["1 doubtful-encoding"]);
  expect((await runSource(`FIL.Encoding|cp1251\n${source}`, { files })).status).toBe("failed");
});

test("Encoding= wins over FIL.Encoding, and UTF-8 over both", async () => {
  const source = "FIL.Encoding|cp1251\nFOR.Lines|t|$$LINE|encoding=cp850\nPRT.$$LINE\nNEX.";
  for (const t of [iconv.encode("Größe", "cp850"), "Größe"])
    expect(await printed(source, { files: { t } })).toBe("Größe");
});

test.each([
  ["FOR.Lines|t|$$LINE\nTST.NotEqual|$$LINE|bad\nNEX.", "a\n\nbad\n", 3],
  [
    "FOR.Rows|t\nGSB.check\nNEX.\nENR.\n:check\nROW.Get|b\nTST.NotEqual|$tos$|bad\nRET.",
    'a,b\n"x\ny",1\n\n2,bad',
    5,
  ],
])("a failure in %j names the data's line", async (source, t, line) => {
  expect((await runSource(source, { files: { t } })).failure.data).toEqual({ file: "t", line });
});

test.runIf(process.platform === "linux")("a loop closes its file however it is left", async () => {
  const before = fs.readdirSync("/proc/self/fd").length;
  const source =
    "FOR.$$I|1|300\nFOR.Rows|t\nFOR.Lines|t|$$L\nJMP.on\nNEX.\nNEX.\n:on\nNEX.\nFOR.Rows|t\nENR.\nNEX.";
  await printed(source, column(1, 2));
  expect(fs.readdirSync("/proc/self/fd").length).toBeLessThan(before + 2);
});

test.each([
  ["ROW.Get| unit PRICE ", "", " Unit price ,b\n1,2", "1"],
  ["ROW.Get|2", "", "a,a\n1,2", "2"],
  ["ROW.Get|1", "", "name,1\nx,y", "y"],
  ["ROW.Get|größe", "", "Gro\u0308ße,b\nx,y", "x"],
  ["ROW.Get|c||none", "", "a,b\n1,2", "none"],
  ["ROW.Number|b||0", "", "a,b\n1,\n2,5", "0 / 5"],
  ["ROW.Line", "", 'Title\n\na,b\n"x\ny",1\n2,3', "4 / 6"],
  ["ROW.Get|2", "header=NONE; Delimiter=;", "a,b;c\n1,2;3", "c / 3"],
  ["ROW.Get|b", "Delimiter=;;Trim=yes", "a;b\n1; 2 ", "2"],
  ["ROW.Get|b", "Delimiter=pipe;Header=2", "x|y\na|b\n1|2", "2"],
  ["ROW.Get|c", "Ragged=pad;Comment=#", 'a,b,c\n1,2,3\n# a "note\n4\n5,6,7', "3 /  / 7"],
  ["FOR.Rows|t\nEXF.\nNEX.\nROW.Get|a", "", "a,b\n1,2\n3,4", "1 / 3"],
])("%j with %j", async (body, options, t, expected) => {
  expect(await printed(eachRow(body, options), { files: { t } })).toBe(expected);
});

test.each([
  [["1.234,50"], "1234.5"],
  [["1,234.50"], "1234.5"],
  [["1 234,5", "1\u202f234", "1'234.5", "12,34,567.8"], "1234.5 / 1234 / 1234.5 / 1234567.8"],
  [["1.2990E+02", "1,5e-3", "1E3"], "129.9 / 0.0015 / 1000"],
  [["0,125", "1234,567", "1,234,567", "1.234.567"], "0.125 / 1234.567 / 1234567 / 1234567"],
  [["(12.50)", "12,50-", "−3", "+4", "-0", " 007 ", ".5"], "-12.5 / -12.5 / -3 / 4 / 0 / 7 / 0.5"],
  [["$1,200.00", "-€3", "4,50 €", "£-1"], "1200 / -3 / 4.5 / -1"],
  [["12345678901234567890,12"], "12345678901234567890.12"],
  [["１２．５"], "12.5"],
  [
    ["1.200,-", "-1.200,--", "1'200.–", "1,200.-", "12,- €", "1.200,50-"],
    "1200 / -1200 / 1200 / 1200 / 12 / -1200.5",
  ],
  [
    ["12,50 EUR", "USD 1,234.50", "R$ 1.234,50", "12,50 zł", "kr. 12,50"],
    "12.5 / 1234.5 / 1234.5 / 12.5 / 12.5",
  ],
  [["-12 kr", "CHF-3.5", "(USD 4)", "$(5)", "6,50- EUR", "7 EUR-"], "-12 / -3.5 / -4 / -5 / -6.5 / -7"],
  [[" $ -   ", "- €", "$-"], "0 / 0 / 0"],
  [["1,234", "2,5"], "1.234 / 2.5"],
  [["1,234", "2.5"], "1234 / 2.5"],
  [["1.234", "2,50"], "1234 / 2.5"],
  [["1.234", "0.125"], "1.234 / 0.125"],
])("ROW.Number reads %j", async (values, expected) => {
  expect(await printed(eachRow("ROW.Number|n"), column(...values))).toBe(expected);
});

test("Decimal=comma keeps a column of prices whole", async () => {
  const source = eachRow("ROW.Number|1", "Header=none;Decimal=comma");
  expect(await printed(source, { files: { t: "3,50\n1,20\n" } })).toBe("3.5 / 1.2");
});

test("Decimal= settles a number, and refuses the other mark", async () => {
  const source = eachRow("ROW.Number|n", "Decimal=comma");
  expect(await printed(source, column("1.234", "1,234"))).toBe("1234 / 1.234");
  expect(await refusal(source, column("12.5"))).toContain("not a number with Decimal=comma");
});

test.each([
  [["1,234", "7"], /can be 1234 or 1.234: .*Decimal=/],
  [["1.234"], /can be 1.234 or 1234/],
  [["1,234", "1,5", "2.5"], /can be/],
  ...[
    "",
    "none",
    "50%",
    "1,23,4",
    "1.2.3",
    "09.04.2031",
    "-",
    "1 2",
    "--1",
    "0x10",
    "12 PCS",
    "5 kg",
    "EUR",
    "$",
  ].map((text) => [[text], /in the column "n" is not a number$/]),
])("ROW.Number refuses %j", async (values, message) => {
  expect(await refusal(eachRow("ROW.Number|n"), column(...values))).toMatch(message);
});

test.each([
  [
    eachRow("ROW.Get|nmae"),
    "name,b\n1,2",
    /no column "nmae" in .*t: there are "name", "b"; did you mean name/,
  ],
  [eachRow("ROW.Get|3", "Header=none"), "1,2", /no header, and 2 columns/],
  [eachRow("ROW.Get|a"), "a,b,A\n1,2,3", /"a" is doubled, in columns 1 and 3/],
  [eachRow("ROW.Get|a"), "a,b\n1,2\n3", /cannot read .*t, line 3: the record has 1 field/],
  [eachRow("ROW.Get|a", "Ragged=pad"), "a,b\n1,2\n3,4,5", /line 3: the record has 3 fields/],
  ["FOR.Rows|none\nNEX.", "", /cannot read .*none: no such file/],
  ["FOR.Lines|.|$$LINE\nNEX.", "", /it is a folder/],
  ["FOR.Rows|t\nNEX.\nROW.Line", "a\n1", /no row here/],
])("%j is an error", async (source, t, message) => {
  expect(await refusal(source, { files: { t } })).toMatch(message);
});

test.each([
  ["FOR.Rows|t|Delimeter=tab\nNEX.", /did you mean Delimiter/],
  ["FOR.Rows|t|Delimiter=\\t\nNEX.", /takes comma, semicolon, tab/],
  ["FOR.Rows|t|Header=none;header=2\nNEX.", /given twice/],
  ["FOR.Lines|t|$$LINE|Decimal=comma\nNEX.", /is no option: write Encoding=/],
  ["FIL.Encoding|klingon", /not supported/],
])("%j is an error before the run", (source, message) => {
  expect(checkSource(source)).toMatchObject([{ severity: "error", message: expect.stringMatching(message) }]);
});
