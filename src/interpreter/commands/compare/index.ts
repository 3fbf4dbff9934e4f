// The checks that compare two wholes, and list each difference by its place. `differences.ts` is what they share.

import { FOREGONE_CHECK } from "../../warnings/checks.js";
import { type Command, command, param } from "../command.js";
import { lazyRun } from "../lazy-run.js";
import { checkConstant } from "../lookup.js";
import { FOLDER_OPTION_WORDS, parseFolderOptions } from "./folder-options.js";
import { JSON_OPTION_WORDS, parseJsonOptions } from "./json-options.js";
import { parseTableOptions, TABLE_OPTION_WORDS } from "./table-options.js";

const folders = lazyRun(() => import("./folder.js"));
const tables = lazyRun(() => import("./table.js"));
const documents = lazyRun(() => import("./json.js"));

export const compareCommands: Command[] = [
  command({
    names: ["TST.Json"],
    origin: "extension",
    summary:
      "Fails the script unless two JSON texts hold the same values, and lists each difference by its path.",
    details:
      "The order of members and the spelling of a number never matter; types do. The options, joined by `;`, are " +
      "`Ignore=` with JSONPaths, `Subset=yes`, `Order=any` and `Message=`. See [comparing JSON](data.md#comparing-json).",
    example: {
      source:
        '$$GOT={"id": 81, "tags": ["b", "a"], "sum": 1.50}\nTST.Json|$$GOT|{"sum": 1.5, "tags": ["a", "b"]}|Ignore=id;Order=any',
      output: "",
    },
    check: true,
    params: [
      param.text("actual"),
      param.text("expected"),
      param.optional(param.offering(param.text("options"), JSON_OPTION_WORDS)),
    ],
    lint(use) {
      const [actual = "", expected] = use.written;
      if (actual === expected && actual.includes("$$"))
        use.warn(FOREGONE_CHECK, `this compares ${actual} with itself`, 1);
      checkConstant(use, 2, parseJsonOptions);
    },
    run: documents((work) => work.compareJson),
  }),
  command({
    names: ["TST.Table"],
    origin: "extension",
    summary: "Fails the script unless two CSV files or workbooks hold the same table.",
    details:
      "Columns are matched by name. The options, joined by `;`, are `Key=` and `Ignore=` with columns that have " +
      "commas between them, `Tolerance=` for numbers, `Message=`, and those of `FOR.Rows`. With a key, the order " +
      "of the rows does not matter, and a repeated key is an error. The failure lists each difference by its key " +
      "and column. See [comparing tables](data.md#comparing-tables).",
    example: {
      source:
        "FIL.Write|shop.csv|id,price$lf$1,4.50$lf$2,7\nFIL.Write|bank.csv|Price;ID$lf$7,00;2$lf$4,51;1\n" +
        "TST.Table|shop.csv|bank.csv|Key=id;Tolerance=0.01",
      output: "",
    },
    check: true,
    params: [
      param.path("actual"),
      param.path("expected"),
      param.optional(param.offering(param.text("options"), TABLE_OPTION_WORDS)),
    ],
    lint: (use) => checkConstant(use, 2, parseTableOptions),
    run: tables((work) => work.compareTables),
  }),
  command({
    names: ["TST.Folder"],
    origin: "extension",
    summary: "Fails the script unless two folders hold the same files, at any depth, with the same bytes.",
    details:
      "The options, joined by `;`, are `Ignore=` with globs that have commas between them, `Text=yes` to " +
      "overlook encodings and line ends as `TST.File` does, and `Message=`. A glob without `/` applies to every " +
      "name. Links are followed, and an empty folder counts. The failure lists each file with its first " +
      "differing line or byte. To have no file on either side is an error.",
    example: {
      source:
        "FIL.MakeDir|out\nFIL.Write|out/a.txt|one$crlf$\nFIL.Write|out/run.log|started\n" +
        "FIL.MakeDir|expected\nFIL.Write|expected/a.txt|one$lf$\nTST.Folder|out|expected|Ignore=*.log;Text=yes",
      output: "",
    },
    check: true,
    params: [
      param.path("actual"),
      param.path("expected"),
      param.optional(param.offering(param.text("options"), FOLDER_OPTION_WORDS)),
    ],
    lint: (use) => checkConstant(use, 2, parseFolderOptions),
    run: folders((work) => work.compareFolders),
  }),
];
