import type { Warning } from "./warning.js";

const loop = (options = ""): string => `FOR.Rows|a.csv${options && `|${options}`}\n  ROW.Get|2|$$FIELD\nNEX.`;

export const DOUBTFUL_TABLE: Warning = {
  code: "doubtful-table",
  strictLevel: 2,
  explanation:
    "A table can be read in two ways: with another delimiter, as one column, or with its header on another line.",
  example: { bad: loop(), good: loop("Delimiter=comma"), files: { "a.csv": "a,b;c\n1,2;3\n" } },
};

export const RECORD_AS_HEADER: Warning = {
  code: "record-as-header",
  strictLevel: 2,
  explanation: "A table's header looks like the records below it. If it is one, that record is lost.",
  advice: "If it is the header, say so with its line, as in `Header=1`.",
  example: {
    bad: loop(),
    good: loop("Header=none"),
    files: { "a.csv": "01/02/2031;tea;-900,00\n02/02/2031;milk;-3,50\n" },
  },
};

export const TOTAL_ROW: Warning = {
  code: "total-row",
  strictLevel: 2,
  explanation:
    "A table's last row is labelled as a total, and was read as a record. A sum then counts it twice.",
  advice: "`Footer=0` keeps the row.",
  example: {
    bad: loop(),
    good: loop("Footer=1"),
    files: { "a.csv": "item,price\ntea,3\nmilk,2\nTotal,5\n" },
  },
};

export const RECORD_AS_FOOTER: Warning = {
  code: "record-as-footer",
  strictLevel: 2,
  explanation:
    "The row that `Footer=` passes over looks like the records above it. If it is one, that record is lost.",
  example: { bad: loop("Footer=1"), good: loop(), files: { "a.csv": "order,price\nA-1,3\nA-2,2\nA-3,5\n" } },
};

export const TITLES_DIFFER: Warning = {
  code: "titles-differ",
  strictLevel: 2,
  explanation:
    "`TST.Table` does not compare the lines above a header. Here they differ in more than digits, or one table " +
    "has a line there that reports an error.",
  example: {
    bad: "TST.Table|a.csv|b.csv",
    good: "TST.Table|a.csv|b.csv|Header=2",
    files: {
      "a.csv": "Prices in EUR\nitem,price\ntea,3\nmilk,2\n",
      "b.csv": "Prices in USD\nitem,price\ntea,3\nmilk,2\n",
    },
  },
};
