import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import { expect, test } from "vitest";
import { DataError, readTable } from "../../src/files/csv/table.js";
import { tempFolder } from "../support/folder.js";
import { requireTools } from "../support/tools.js";

requireTools("python3");

/** Set these to try other tables. With MRL_TABLES_COUNT, the counts of each outcome are printed. */
const { MRL_TABLES_SEED = "1", MRL_TABLES_COUNT } = process.env;

function generated() {
  const folder = tempFolder();
  const script = path.join(import.meta.dirname, "peers/write-tables.py");
  const printed = execFileSync("python3", [script, folder, MRL_TABLES_SEED, MRL_TABLES_COUNT ?? "400"], {
    maxBuffer: 2 ** 28,
  });
  return JSON.parse(printed.toString()).map((table) => ({ ...table, file: path.join(folder, table.file) }));
}

function outcomeOf(table, options) {
  let isInDoubt = false;
  try {
    const { columns, rows } = readTable(table.file, { ...options, onDoubt: () => (isInDoubt = true) });
    const isRight = isDeepStrictEqual(
      [columns, rows.map(({ fields }) => fields)],
      [table.header ?? [], table.rows],
    );
    return `${isRight ? "right" : "wrong"}${isInDoubt ? ", with a warning" : ""}`;
  } catch (error) {
    if (error instanceof DataError) return "refused";
    throw error;
  }
}

/** The start of each table that has such an outcome. */
function withOutcome(name, tables, optionsOf, isUnwanted) {
  const outcomes = tables.map((table) => outcomeOf(table, optionsOf(table)));
  if (MRL_TABLES_COUNT) {
    const counts = [...new Set(outcomes)].map(
      (one) => `${one}: ${outcomes.filter((each) => each === one).length}`,
    );
    console.log(`${name} (${tables.length}): ${counts.sort().join("; ")}`);
  }
  expect(tables.length).toBeGreaterThan(50);
  return tables.flatMap((table, at) =>
    isUnwanted(outcomes[at])
      ? [`${outcomes[at]}: ${JSON.stringify(fs.readFileSync(table.file, "utf8").slice(0, 130))}`]
      : [],
  );
}

test("tables that Python's csv wrote are read rightly, or loudly", () => {
  const tables = generated();
  const isNotRight = (outcome) => outcome !== "right";
  const isSilentlyWrong = (outcome) => outcome === "wrong";
  const isOneColumn = ({ rows }) => rows[0].length === 1;
  // A column of lists or sentences, written without quotes, does read as a table below a title too.
  const holdsDelimiters = (table) => isOneColumn(table) && table.rows.some(([field]) => /[,;|]/.test(field));
  const ordinary = tables.filter(
    (table) => table.header && !table.linesAbove && !table.footer && !holdsDelimiters(table),
  );
  // Nothing tells a record of words from a header, nor a plain title above one column from that column's name.
  const isTitlePlain = (table) => isOneColumn(table) && table.linesAbove > 0;
  const recognisable = tables.filter((table) => (table.header || table.hasValues) && !isTitlePlain(table));
  const headerless = tables.filter((table) => !table.header && !isTitlePlain(table));
  if (MRL_TABLES_COUNT) withOutcome("all, without options", tables, () => ({}), isSilentlyWrong);
  const everything = ({ delimiter, header, linesAbove, footer }) => ({
    delimiter,
    header: header ? linesAbove + 1 : "none",
    skip: header ? undefined : linesAbove,
    footer: footer ? 1 : 0,
  });
  expect({
    ordinary: withOutcome("ordinary", ordinary, () => ({}), isNotRight),
    any: withOutcome("without options", recognisable, () => ({}), isSilentlyWrong),
    headerless: withOutcome("with Header=none", headerless, () => ({ header: "none" }), isSilentlyWrong),
    described: withOutcome("with all options", tables, everything, isNotRight),
  }).toEqual({ ordinary: [], any: [], headerless: [], described: [] });
});
