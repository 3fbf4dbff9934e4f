import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { mrl, PYTHON, peakMemory, ratio, write } from "../measure.mjs";

const BLOCK_ROWS = 100_000;
const CUSTOMERS = 1000;
/** The prices of one block, added up. */
const BLOCK_SUM = BLOCK_ROWS * 50;

/** Rows like `17;cust204;3;12.5;some free text here`. */
function writeRows(file, count, header = "") {
  const row = (n) => `${n};cust${(n * 7) % CUSTOMERS};${n % 9};${n % 100}.5;some free text here\n`;
  const block = Array.from({ length: BLOCK_ROWS }, (_, n) => row(n)).join("");
  write(file, header);
  for (let done = 0; done < count; done += BLOCK_ROWS) fs.appendFileSync(file, block);
}

const sumOf = (count) => (count / BLOCK_ROWS) * BLOCK_SUM;

function contender(folder, file, source, answer) {
  write(path.join(folder, file), source);
  const runner = file.endsWith(".py") ? [PYTHON] : mrl("exec");
  return { command: [...runner, file], check: (stdout) => assert.equal(stdout, `${answer}\n`) };
}

const HEADER = "id;customer;quantity;price;note\n";
const SUM_FIELD = "ARR.Parse|1|$$LINE|;\nARR.Get|1|3|$$PRICE\nVIC.$$SUM|$$PRICE\nNEX.\nPRT.$$SUM";
const sumByLines = (file) => `FOR.Lines|${file}|$$LINE\n${SUM_FIELD}`;
const SUM_BY_SLOT = `LOF.rows.txt|$$FILE\nLFT.$$FILE|-1|$$LINES\nFOR.$$I|1|$$LINES\nLFT.$$FILE|$$I|$$LINE\n${SUM_FIELD}`;
const totalsByRows = (file) => `FOR.Rows|${file}
  ROW.Get|customer|$$NAME\nROW.Number|price|$$PRICE\nMAP.Add|totals|$$NAME|$$PRICE\nNEX.
  FOR.Keys|totals|$$NAME\nMAP.Get|totals|$$NAME|$$TOTAL\nVIC.$$SUM|$$TOTAL\nNEX.\nPRT.$$SUM`;

const PYTHON_SUM = `def main():
    total = 0
    for line in open("rows.txt", encoding="utf-8"):
        total += float(line.split(";")[3])
    print(round(total))
main()
`;

const PYTHON_TOTALS = `import csv
def main():
    totals = {}
    rows = csv.reader(open("rows.csv", encoding="utf-8", newline=""), delimiter=";")
    next(rows)
    for row in rows:
        totals[row[1]] = totals.get(row[1], 0) + float(row[3])
    print(round(sum(totals.values())))
main()
`;

export const column = {
  title: "Sum a column of 1,000,000 rows",
  rounds: 9,
  setUp(folder) {
    writeRows(path.join(folder, "rows.txt"), 1e6);
    return {
      "FOR.Lines": contender(folder, "lines.mrl", sumByLines("rows.txt"), sumOf(1e6)),
      "LOF. and LFT.": contender(folder, "slot.mrl", SUM_BY_SLOT, sumOf(1e6)),
      CPython: contender(folder, "sum.py", PYTHON_SUM, sumOf(1e6)),
    };
  },
  targets: [
    ratio("FOR.Lines", "CPython", { atMost: 1.25 }),
    ratio("LOF. and LFT.", "CPython", { atMost: 2 }),
  ],
};

export const totals = {
  title: "Total 1,000,000 CSV records by customer",
  rounds: 9,
  setUp(folder) {
    writeRows(path.join(folder, "rows.csv"), 1e6, HEADER);
    return {
      "FOR.Rows": contender(folder, "rows.mrl", totalsByRows("rows.csv"), sumOf(1e6)),
      CPython: contender(folder, "totals.py", PYTHON_TOTALS, sumOf(1e6)),
    };
  },
  targets: [ratio("FOR.Rows", "CPython", { atMost: 1 })],
};

export const streaming = {
  title: "Both streaming loops on 1,000,000 and 10,000,000 rows",
  rounds: 3,
  setUp(folder) {
    const contenders = Object.entries({ "1M": 1e6, "10M": 1e7 }).flatMap(([size, count]) => {
      writeRows(path.join(folder, `${size}.txt`), count);
      writeRows(path.join(folder, `${size}.csv`), count, HEADER);
      return [
        [`FOR.Lines ${size}`, contender(folder, `lines${size}.mrl`, sumByLines(`${size}.txt`), sumOf(count))],
        [`FOR.Rows ${size}`, contender(folder, `rows${size}.mrl`, totalsByRows(`${size}.csv`), sumOf(count))],
      ];
    });
    return Object.fromEntries(contenders);
  },
  targets: ["FOR.Lines", "FOR.Rows"].flatMap((loop) => [
    ratio(`${loop} 10M`, `${loop} 1M`, { atMost: 10 }),
    peakMemory(`${loop} 10M`, 150),
  ]),
};

/** Two exports of the same rows. The second has them in a scattered order. */
function writeExports(folder, size, count) {
  const row = (n) => `${n},cust${(n * 7) % 1000},${n % 9},${n % 100}.5,some free text here\n`;
  for (const [name, step] of Object.entries({ shop: 1, bank: 7919 })) {
    const rows = Array.from({ length: count }, (_, n) => row((n * step) % count));
    write(path.join(folder, `${name}${size}.csv`), `id,customer,quantity,price,note\n${rows.join("")}`);
  }
}

const reconciling = (size) => `TST.Table|shop${size}.csv|bank${size}.csv|Key=id\nPRT.0`;

const PYTHON_RECONCILE = `import csv
def main():
    rows = csv.reader(open("bank1M.csv", encoding="utf-8", newline=""))
    next(rows)
    expected = {row[0]: row for row in rows}
    rows = csv.reader(open("shop1M.csv", encoding="utf-8", newline=""))
    next(rows)
    print(sum(expected.pop(row[0], None) != row for row in rows) + len(expected))
main()
`;

export const reconcile = {
  title: "Compare two tables of 1,000,000 rows by key",
  rounds: 5,
  setUp(folder) {
    writeExports(folder, "250k", 250_000);
    writeExports(folder, "1M", 1e6);
    return {
      "TST.Table": contender(folder, "large.mrl", reconciling("1M"), 0),
      "TST.Table, a quarter": contender(folder, "small.mrl", reconciling("250k"), 0),
      CPython: contender(folder, "reconcile.py", PYTHON_RECONCILE, 0),
    };
  },
  targets: [
    ratio("TST.Table", "CPython", { atMost: 1 }),
    ratio("TST.Table", "TST.Table, a quarter", { atMost: 4.4 }),
  ],
};

const WORKBOOK_ROWS = 200_000;

const WRITE_WORKBOOK = `import datetime, openpyxl
book = openpyxl.Workbook(write_only=True)
sheet = book.create_sheet()
sheet.append(["id", "customer", "day", "price", "note"])
for n in range(${WORKBOOK_ROWS}):
    sheet.append([n, f"cust{n * 7 % 1000}", datetime.date(2031, n % 12 + 1, n % 28 + 1), n % 100 + 0.5, f"free text {n}"])
book.save("book.xlsx")
`;

const PYTHON_WORKBOOK = `import openpyxl
sheet = openpyxl.load_workbook("book.xlsx", read_only=True, data_only=True).active
print(round(sum(row[3] for row in sheet.iter_rows(min_row=2, values_only=True))))
`;

export const workbook = {
  title: "Sum a column of a workbook of 200,000 rows",
  rounds: 3,
  setUp(folder) {
    const source = "FOR.Rows|book.xlsx\nROW.Number|price|$$PRICE\nVIC.$$SUM|$$PRICE\nNEX.\nPRT.$$SUM";
    const contenders = {
      "FOR.Rows": contender(folder, "book.mrl", source, WORKBOOK_ROWS * 50),
      openpyxl: contender(folder, "book.py", PYTHON_WORKBOOK, WORKBOOK_ROWS * 50),
    };
    execFileSync(PYTHON, ["-c", WRITE_WORKBOOK], { cwd: folder });
    return contenders;
  },
  targets: [ratio("FOR.Rows", "openpyxl", { atMost: 1 }), peakMemory("FOR.Rows", 200)],
};
