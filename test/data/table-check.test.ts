import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { checkSource } from "../../src/library/index.js";
import { runSource } from "../support/script.js";
import { rowsXml, workbookOf } from "../support/zip.js";
import { refusal, warningsOf } from "./support.js";

/** Each difference as `place: expected → actual`. */
async function differences(a, b, options = "") {
  const { status, failure, diagnostics } = await runSource(`TST.Table|a|b|${options}`, { files: { a, b } });
  expect([status, diagnostics], failure?.message).toEqual([failure ? "failed" : "passed", []]);
  return (failure?.differences.listed ?? []).map(
    ({ place, expected, actual }) => `${place}: ${expected ?? "-"} → ${actual ?? "-"}`,
  );
}

const TABLE = "id,name,price\n1,tea,4.5\n2,milk,1200\n";
const BOOK = workbookOf(
  rowsXml([
    ["id", "name", "price"],
    [1, "tea", 4.5],
    [2, "milk", 1200],
  ]),
);

test.each([
  [TABLE, ""],
  ["Export\r\nPrice;ID;Name\r\n4.5;1;tea\r\n1200;2;milk\r\n", ""],
  [gzipSync(TABLE), ""],
  [BOOK, "Sheet=Stock;Key=id"],
  ["id,name,price\n2,milk,1200\n1,tea,4.5\n", "Key=id"],
  ["id,name,price\n2,milk,1200\n1,tea,4.5\n", "Key=Name, 1"],
  ["id,name,price,updated\n1,x,4.5,now\n2,y,1200,now\n", "Ignore=name,updated"],
  ["id;name;price\n1;tea;4,51 €\n2;milk;1.200\n", "Tolerance=0.01"],
])("%j is the same table with %j", async (actual, options) => {
  expect(await differences(actual, TABLE, options)).toEqual([]);
});

test.each([
  [
    "id,name,price\n1,Tea,4.50\n2,milk,1200\n",
    "",
    ["line 2, column name: tea → Tea", "line 2, column price: 4.5 → 4.50"],
  ],
  ["id,name,price\n1,tea,4.5\n", "", ["the expected line 3: 2, milk, 1200 → -"]],
  [`${TABLE}3,salt,1\n`, "", ["line 4: - → 3, salt, 1"]],
  [
    "id,name,price\n3,salt,1\n1,tea,4.52\n",
    "Key=id;Tolerance=0.01",
    ["id=3: - → salt, 1", "id=1, column price: 4.5 → 4.52", "id=2: milk, 1200 → -"],
  ],
  ["id,name,price\n1,tea,\n2,milk,1200\n", "Tolerance=9", ["line 2, column price: 4.5 → "]],
  [
    "id,name,cost\n1,tea,4.5\n2,milk,1200\n",
    "Key=id",
    ["the column price: a column → -", "the column cost: - → a column"],
  ],
  ["id,name,price\n", "Key=id;Ignore=name,price", ["id=1: a row → -", "id=2: a row → -"]],
])("%j differs with %j", async (actual, options, expected) => {
  expect(await differences(actual, TABLE, options)).toEqual(expected);
});

test("a workbook's numbers are compared as numbers, and its texts as texts", async () => {
  expect(await differences("id;name;price\n1;tea;4,50\n2;milk;1200,00\n", BOOK)).toEqual([]);
  const codes = workbookOf(rowsXml([["code"], ["007"]]));
  expect(await differences("code\n7\n", codes)).toEqual(["line 2, column code: 007 → 7"]);
});

test("amounts in two currencies differ", async () => {
  expect(await differences("sum\n5 EUR\n", "sum\n5 USD\n", "Tolerance=1")).toHaveLength(1);
});

test("tables without a header are matched by position", async () => {
  expect(await differences("b,2\na,1\n", "a,1\nb,3\n", "Header=none;Key=1")).toEqual([
    "1=b, column 2: 3 → 2",
  ]);
});

test("thousands of keys are found in any order", async () => {
  const rows = Array.from({ length: 5000 }, (_, n) => `k${n},${n}\n`);
  const [a, b] = [rows.toReversed(), rows.with(4000, "k4000,x\n")].map((each) => `id,n\n${each.join("")}`);
  expect(await differences(a, b, "Key=id")).toEqual(["id=k4000, column n: x → 4000"]);
});

test("differences that are not listed are counted", async () => {
  const table = (mark) => `id,name\n${Array.from({ length: 250 }, (_, n) => `${n},${mark}\n`).join("")}`;
  const { failure } = await runSource("TST.Table|a|b|Key=id", { files: { a: table("x"), b: table("y") } });
  expect([failure.message, failure.differences.leftOut]).toEqual([
    "the tables differ in 250 places, first at id=0, column name",
    150,
  ]);
});

test.each([
  [`${TABLE}1,tea,4.5\n`, TABLE, "Key=id", /the key id="1" is repeated in .*a, on lines 2 and 4/],
  [TABLE, `${TABLE}1,tea,4.5\n`, "Key=id", /repeated in .*b, on lines 2 and 4/],
  [`${TABLE}3,x,1\n3,x,1\n`, TABLE, "Key=id", /on lines 4 and 5/],
  [TABLE, TABLE, "Key=nmae", /Key= names the column "nmae".*did you mean name/],
  [TABLE, TABLE, "Ignore=updated", /Ignore= names the column "updated"/],
  [TABLE, TABLE, "Ignore=id,name,price", /nothing would be compared/],
  [`${TABLE}3,x\n`, TABLE, "", /cannot read .*a, line 4: the record has 2 fields/],
  ["n;m\n1,234;x\n", "n;m\n1234;x\n", "Tolerance=0", /can be 1234 or 1.234/],
  ["a,b\n1,2,\n3,4,\n".concat("5,6,\n".repeat(70), "7,8,9\n"), "a,b\n1,2\n", "", /a value in column 3/],
])("%j and %j with %j are an error", async (a, b, options, message) => {
  expect(await refusal(`TST.Table|a|b|${options}`, { files: { a, b } })).toMatch(message);
});

test("two empty tables get a warning, and one table twice is an error", async () => {
  const files = { a: "id,name\n", b: "id,name\n" };
  expect(await warningsOf("TST.Table|a|b", { files })).toEqual(["1 no-rounds"]);
  expect(await refusal("TST.Table|a|a", { files })).toContain("with itself");
});

test.each(["Tolerance=1%", "Key=", "Kye=id"])("%s is an error before the run", (options) => {
  expect(checkSource(`TST.Table|a|b|${options}`)).toMatchObject([{ severity: "error" }]);
});

test("with a key, it counts what a comparison of two objects counts", async () => {
  const rows = fc.dictionary(
    fc.constantFrom(..."abcdefg"),
    fc.constantFrom("", "x", "x,y", 'say "hi"', "two\nlines"),
  );
  const csv = (table) =>
    `id,note\n${Object.entries(table)
      .map(([id, note]) => `${id},"${note.replaceAll('"', '""')}"\n`)
      .join("")}`;
  const property = fc.asyncProperty(rows, rows, async (a, b) => {
    const differing = Object.keys({ ...a, ...b }).filter((id) => a[id] !== b[id]);
    const found = await differences(csv({ ...a, z: "" }), csv({ z: "", ...b }), "Key=id");
    expect(found.map((text) => text[3]).sort()).toEqual(differing.sort());
  });
  await fc.assert(property, { seed: 5, numRuns: 60 });
});
