import assert from "node:assert/strict";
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
