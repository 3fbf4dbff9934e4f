import path from "node:path";
import { expect, test } from "vitest";
import { readTable } from "../../src/files/csv/table.js";
import { tempFolder } from "../support/folder.js";

/** The header and the records, and after them the kinds of doubt. */
function reading(content, options = {}) {
  const doubts = [];
  const onDoubt = ({ kind }) => doubts.push(` ?${kind}`);
  const { columns, rows } = readTable(path.join(tempFolder({ t: content }), "t"), { ...options, onDoubt });
  return (
    [columns, ...rows.map(({ fields }) => fields)].map((row) => row.join("|")).join(" / ") + doubts.join("")
  );
}

const NONE = { header: "none" };
const NAMES = Array.from({ length: 12 }, (_, n) => `Person ${"abcdefghijkl"[n]}`);

test.each([
  ["result\nFAILED, disk full\nOK, 12 files\n", {}, "result / FAILED, disk full / OK, 12 files"],
  ["Name\nSmith, John\nDoe, Jane\n", {}, "Name / Smith, John / Doe, Jane"],
  [`Guest\n${NAMES.join("\n")}\nSmith, John\n`, {}, `Guest / ${NAMES.join(" / ")} / Smith, John`],
  [`Guest\n${NAMES.join("\n")}\nSmith,John\n`, {}, `Guest / ${NAMES.join(" / ")} / Smith,John`],
  ["3,50\n1,20\n", { ...NONE, decimal: "," }, " / 3,50 / 1,20"],
  ['note\na\n""\nb\n""\n', {}, "note / a /  / b / "],
  ['a,b\n1,2\n""\n', {}, "a|b / 1|2"],
  ["id,tags (a;b)\n1,x;y\n", {}, "id|tags (a;b) / 1|x;y"],
  ["Name,\nAnn,x\nBob,y\n", {}, "Name| / Ann|x / Bob|y"],
  ["Sales report, April 2031\nname,amount\nAnn,5\n", {}, "name|amount / Ann|5"],
  ["Sales report, April 2031\nName,City\nAnn,Rome\n", {}, "Name|City / Ann|Rome"],
  ["Staff\nname, city\nAnn, Rome\n", {}, "name|city / Ann|Rome"],
  ["Staff,\nname,city\nAnn,Rome\n", {}, "name|city / Ann|Rome"],
  [
    "Bank\nAccount;12345\n\nDate;Text;Amount\n1.2.2031;tea;3,50\n",
    {},
    "Date|Text|Amount / 1.2.2031|tea|3,50",
  ],
  ["foo, bar\nAnn,Rome\nBob,Paris\n", {}, "foo|bar / Ann|Rome / Bob|Paris"],
  ["foo,bar\n\nx,y\nz,w\n", {}, "foo|bar / x|y / z|w"],
  ["foo,bar\nAnn,pending\nBob,5\nCy,6\n", {}, "foo|bar / Ann|pending / Bob|5 / Cy|6"],
  ["#id,name\nx,y\n", {}, "#id|name / x|y"],
  ["region,2030,2031\nnorth,2000,1950\n", {}, "region|2030|2031 / north|2000|1950"],
  ["2030;2031\n5;7\n", {}, "2030|2031 / 5|7"],
  ["0,1,2\n5,7,9\n", {}, "0|1|2 / 5|7|9"],
  ["site,2031-01-01,2031-02-01\nnorth,5,7\n", {}, "site|2031-01-01|2031-02-01 / north|5|7"],
  ["Sales Team\nRed Team\nBlue Team\n", {}, "Sales Team / Red Team / Blue Team"],
  ["name\nAnn\nname\nBob\n", {}, "name / Ann / name / Bob"],
  ["tea;1,50\nmilk;2,75\n", NONE, " / tea|1,50 / milk|2,75"],
  ["1,10\n2,20\n", NONE, " / 1|10 / 2|20"],
  ["Ann, 5\nBob, 7\n", NONE, " / Ann|5 / Bob|7"],
  ["firm,sales\nAcme,5\nTotal Energies,7\n", {}, "firm|sales / Acme|5 / Total Energies|7"],
])("%j with %j is read rightly, and without doubt", (content, options, expected) => {
  expect(reading(content, options)).toBe(expected);
});

test.each([
  ["01/02/2031;tea;-900,00\n02/02/2031;milk;-3,50\n", {}, "header", NONE],
  ["1,2,3\n4,5,6\n", {}, "header", { header: 1 }],
  ["ann@example.com\nbob@example.com\n", {}, "header", NONE],
  ["Ann,OK\nBob,FAILED\nCy,OK\n", {}, "header", NONE],
  ["2031-02-01,tea,3\n", {}, "header", NONE],
  ["rent\nlamp\nrent\n", {}, "header", NONE],
  ["Ann Rossi\nBob Rossi\nAnn Novak\nBob Novak\nEve Rossi\n", {}, "header", NONE],
  ["Orders\nprice, net\n633,76\n-571,95\n", {}, "layout", { header: 2, delimiter: "\n" }],
  [
    "Acme Ltd\nStock list\nEve;6521\nAnn;5843\n2 rows exported\n",
    NONE,
    "layout",
    { delimiter: ";", skip: 2, footer: 1 },
  ],
  ["INV-349,tea|rice|milk,OK\nINV-826,salt|rent|tea,late\n", NONE, "layout", { delimiter: "," }],
  ["a,b;c\n1,2;3\n", {}, "layout", { delimiter: "," }],
  ["3,50\n1,20\n", NONE, "layout", { decimal: "," }],
  ["FAILED, disk full\nOK, 12 files\n", NONE, "layout", { delimiter: "\n" }],
  ["People\nSmith, John\nDoe, Jane\n", {}, "layout", { header: 1 }],
  ["Smith, John\nDoe, Jane\n", NONE, "layout", { delimiter: "\n" }],
  ["Orders;;\n1;tea;3\n2;milk;4\n", NONE, "layout", { skip: 1 }],
  ["Kunden,\nAnn,x\nBob,y\n", {}, "layout", { header: 1 }],
  ["Statement\n1,tea\n2,milk\n", NONE, "layout", { skip: 1 }],
  ["Report for April\namount\n1\n2\n", {}, "layout", { header: 2 }],
  ["item;price\ntea;3\nmilk;2\nTotal;5\n;\n\n", {}, "total", { footer: 1 }],
  ['day,text,sum\n1,tea,3\n,"Closing balance:",3\n', {}, "total", { footer: 0 }],
])("%j with %j is in doubt about its %s, until %j", (content, options, kind, settling) => {
  expect(reading(content, options)).toMatch(new RegExp(`^[^?]* \\?${kind}$`));
  expect(reading(content, { ...options, ...settling })).not.toContain("?");
});

test.each([
  ["a,b\n1,2\n3,4\nTotal,6\n\n2 rows\n", 2, "a|b / 1|2 / 3|4"],
  ["a;b\n1;2\nMade by Acme, Inc., 2031\n", 1, "a|b / 1|2"],
  ["a,b\n1,2\n", 5, "a|b"],
])("%j without a footer of %i", (content, footer, expected) => {
  expect(reading(content, { footer })).toBe(expected);
});

test.each([
  ["a,b\nx,y,z\n1,2,3\n", "Header=2"],
  ["a,b\n1,2\n3,4\nEnd of report\nPage 1\n", "Footer=2"],
  ["a,b\n1,2\n3\n4,5\n", "Ragged=pad"],
  ['a,b\n1,"say "hi""\n', "Quote=none"],
  ['a;"b"c\n1;2\n', "Quote=none"],
])("the refusal of %j names %s", (content, option) => {
  expect(() => reading(content)).toThrow(
    expect.objectContaining({ advice: expect.stringContaining(option) }),
  );
});

test.each(["x", '"x"'])("a record has at most 65,536 fields such as %s", (field) => {
  const row = (count) => `${Array(count).fill(field).join(",")}\n`;
  expect(reading(row(65_536).repeat(3), NONE)).not.toContain("?");
  expect(() => reading(row(65_537).repeat(3), NONE)).toThrow("at most 65,536 fields");
});
