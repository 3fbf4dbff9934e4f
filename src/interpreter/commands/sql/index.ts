// The commands for SQLite files. better-sqlite3 cannot be interrupted, so each statement runs in a child process,
// `sql-process.ts`, which `processes.ts` ends if the script's time runs out. `statements.ts` carries out the commands.

import { LONGEST_SUSPECT } from "../../syntax/lookalikes.js";
import { FOREGONE_CHECK } from "../../warnings/checks.js";
import { VALUE_IN_SQL } from "../../warnings/services.js";
import { type Command, command, param, type Usage } from "../command.js";
import { lazyRun } from "../lazy-run.js";

/** A join on a column that the query then wants to be NULL. */
const SEEKS_UNJOINED_ROWS = /\bon\s+(\w+\.\w+)\s*=\s*(\w+\.\w+)\s+where\s+(\1|\2)\s+is\s+null\b/i;

const running = lazyRun(() => import("./statements.js"));

const database = param.path("database");
const sql = param.text("sql");
const values = param.repeated(param.text("value"));
const CREATE =
  "SQL.Run|shop.db|create table items (name, stock); insert into items values ('tea', 3), ('milk', 0)";

/**
 * Warns of a variable in the SQL where a `?` belongs. A table's name may well be one, as it cannot be bound.
 */
function lint(use: Usage): void {
  const text = use.blockText(1) ?? use.written[1] ?? "";
  const [, variable] = /(?:[=<>]\s*|\blike\s+|'%?)(\$\$[\p{L}\p{Nd}_]+)/iu.exec(text) ?? [];
  if (variable)
    use.warn(
      VALUE_IN_SQL,
      `${variable} becomes part of the SQL; write ? here, and add |${variable} at the end`,
      1,
    );
  if (/\bwhere\b[^;']*(=|<>)\s*null\b/i.test(text))
    use.warn(FOREGONE_CHECK, "nothing is equal or unequal to NULL; write is null, or is not null", 1);
  const column = SEEKS_UNJOINED_ROWS.exec(text.length > LONGEST_SUSPECT ? "" : text)?.[3];
  if (column && !/\b(left|right|full|or)\b/i.test(text))
    use.warn(FOREGONE_CHECK, `the join keeps only rows in which ${column} has a value; write left join`, 1);
}

export const sqlCommands: Command[] = [
  command({
    names: ["FOR.Query"],
    origin: "extension",
    summary: "Opens a loop over the rows of a query on a SQLite file, which `ROW.Get` and `ROW.Number` read.",
    details:
      "The values are bound to the query's `?`. A NULL is an error, unless `ROW.Get` has a default. The query " +
      "is over before the first round, so the loop may change the database. See [databases](services.md#databases).",
    example: {
      source: `${CREATE}\nFOR.Query|shop.db|select name from items where stock < ?|1\n  ROW.Get|name|$$NAME\n  PRT.$$NAME\nNEX.`,
      output: "milk",
    },
    block: "for",
    takesDollars: true,
    params: [database, sql, values],
    lint,
    run: running((work) => work.loopOverQuery),
  }),
  command({
    names: ["SQL.Get"],
    origin: "extension",
    summary:
      "Gives the one value of a query on a SQLite file. No row, several rows or columns, and NULL are errors.",
    example: {
      source: `${CREATE}\nSQL.Get|shop.db|select stock from items where name = ?|$$STOCK|tea\nPRT.$$STOCK`,
      output: "3",
    },
    takesDollars: true,
    answers: "fails if missing",
    params: [database, sql, param.output("RESULT"), values],
    lint,
    run: running((work) => work.getValue),
  }),
  command({
    names: ["SQL.Run"],
    origin: "extension",
    summary: "Changes a SQLite file, which it creates if need be, and pushes the number of changed rows.",
    details:
      "Without values, the SQL may have several statements. A transaction must end in the same command.",
    example: { source: `${CREATE}\nSQL.Run|shop.db|update items set stock = ?|10\nPRT.$tos$`, output: "2" },
    takesDollars: true,
    params: [database, sql, values],
    lint,
    run: running((work) => work.runChange),
  }),
];
