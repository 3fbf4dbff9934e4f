// The commands that loop over a file: FOR.Lines, and FOR.Rows with the ROW. commands that read its fields.
//
// cursors.ts runs the loops on the readers in src/files, and options.ts parses their options. columns.ts finds
// a column by its name. number-spelling.ts and decimal-marks.ts read the numbers that people write.

import { type Command, command, param } from "../command.js";
import { lazyRun } from "../lazy-run.js";
import { checkConstant, optionalDefault, optionalResult } from "../lookup.js";
import { deniesWord, searchRecord } from "../searches/other-field.js";
import { currentRow } from "./current-row.js";
import { parseLineOptions, parseRowOptions, ROW_OPTION_WORDS } from "./options.js";

const reading = lazyRun(() => import("./cursors.js"));

const options = (words: string[]) => param.optional(param.offering(param.text("options"), words));
const column = param.value("column");
const inLoop = (body: string): string =>
  `FIL.Write|a.csv|Item;Price$lf$tea;1.234,50$lf$milk;0,99\nFOR.Rows|a.csv\n  ${body.replaceAll("\n", "\n  ")}\nNEX.`;

export const rowCommands: Command[] = [
  command({
    names: ["FOR.Lines"],
    origin: "extension",
    summary: "Opens a loop over the lines of a text or gzip file of any size, without their line ends.",
    details: "The one option is `Encoding=`. A failure inside the loop names the file's line.",
    example: {
      source: "FIL.Write|a.log|one$crlf$two$crlf$\nFOR.Lines|a.log|$$LINE\n  PRT.[$$LINE]\nNEX.",
      output: "[one]\n[two]",
    },
    block: "for",
    params: [param.path("path"), param.output("LINE"), options(["Encoding="])],
    lint: (use) => checkConstant(use, 2, parseLineOptions),
    run: reading((work) => work.loopOverLines),
  }),
  command({
    names: ["FOR.Rows"],
    origin: "extension",
    summary:
      "Opens a loop over the records of a CSV file, a TSV file or an .xlsx workbook. The first is the header.",
    details:
      "The delimiter, the encoding and a title above the header are detected. The options, joined by `;`, " +
      "are `Encoding=`, `Delimiter=`, `Decimal=`, `Header=`, `Skip=`, `Footer=`, `Quote=`, `Trim=`, " +
      "`Comment=`, `Ragged=` and `Sheet=`: see [tables](data.md#tables). A failure inside the loop names the record's line.",
    example: { source: inLoop("ROW.Get|item|$$ITEM\nPRT.$$ITEM"), output: "tea\nmilk" },
    block: "for",
    params: [param.path("path"), options(ROW_OPTION_WORDS)],
    lint: (use) => checkConstant(use, 1, parseRowOptions),
    run: reading((work) => work.loopOverRows),
  }),
  command({
    names: ["ROW.Get"],
    origin: "extension",
    summary: "Gives a field of the innermost `FOR.Rows`, by its header in any case, or by its number from 1.",
    details: "A column that does not exist is an error, unless there is a default.",
    example: { source: inLoop("ROW.Get|2|$$TXT\nPRT.$$TXT"), output: "1.234,50\n0,99" },
    answers: "fails if missing",
    readsRow: true,
    params: [column, optionalResult, optionalDefault],
    run(machine, name, result, fallback) {
      const row = currentRow(machine);
      const text = row.text(name, fallback);
      if (machine.script.checksCompare && result !== undefined && deniesWord(machine, result, text))
        searchRecord(machine, (word) => row.unreadColumnWith?.(word));
      machine.set(result, text);
    },
  }),
  command({
    names: ["ROW.Number"],
    origin: "extension",
    summary: "Gives a field as a number, however a spreadsheet spells it. Other text is an error.",
    details:
      "`1,234` and `1.234` can be read two ways, and are errors unless `Decimal=` or the column's other " +
      "values settle it. The default stands for an empty field or a missing column.",
    example: { source: inLoop("ROW.Number|price|$$NUM\nPRT.$$NUM"), output: "1234.5\n0.99" },
    answers: "fails if missing",
    readsRow: true,
    params: [column, optionalResult, optionalDefault],
    run: (machine, name, result, fallback) => machine.set(result, currentRow(machine).number(name, fallback)),
  }),
  command({
    names: ["ROW.Line"],
    origin: "extension",
    summary: "Gives the line of the file on which the record starts.",
    example: { source: inLoop("ROW.Line|$$NUM\nPRT.$$NUM"), output: "2\n3" },
    params: [optionalResult],
    run: (machine, result) => machine.set(result, currentRow(machine).position().line),
  }),
];
