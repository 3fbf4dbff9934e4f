// The options of `mrl replace` and `mrl undo`, and of `replaceInFiles` and `undoReplace` in the library.

import { type Given, option } from "./option.js";
import { DB_OPTION } from "./output-options.js";

export const DEFAULT_REGEX_SECONDS = 10;

export const REPLACE_OPTIONS = {
  dryRun: option.switch("print a unified diff and write nothing"),
  check: option.switch("write nothing, and exit with 1 if a file would change"),
  pairs: option.path(
    "FILE",
    "take many <find> and <replacement> texts from a CSV file or workbook with two columns",
  ),
  header: option.switch("the first row of --pairs holds headings"),
  noHeader: option.switch("the first row of --pairs is a pair, even if it looks like headings"),
  delimiter: option.text("D", "between the columns of --pairs: comma, semicolon, tab, pipe or a character"),
  sheet: option.text("NAME", "the sheet of --pairs, if that is a workbook with several"),
  ignoreCase: option.switch("match in any letter case", "i"),
  preserveCase: option.switch("match in any case, and write basket, Basket or BASKET as the match was"),
  word: option.switch("match only where no letter, digit or _ is beside it", "w"),
  first: option.switch("replace only the first match in each file"),
  start: option.integer("begin at the Nth character of each file; negative counts from the end"),
  exact: option.switch("compare line ends and accents exactly as they are typed"),
  regex: option.switch("<find> is a regular expression, and $1 in <replacement> a group"),
  lines: option.switch("in --regex, match each line by itself, as sed does"),
  unicode: option.switch("in --regex, \\w and \\b know the letters of every alphabet"),
  timeout: option.seconds(`time limit of --regex for one file (${DEFAULT_REGEX_SECONDS})`),
  encoding: option.text("E", "the encoding of files that have no BOM and are not UTF-8 (detected)"),
  exclude: option.list("GLOB", "leave out matching files and folders"),
  noIgnore: option.switch("include what .gitignore leaves out"),
  binary: option.switch("include binary files"),
  rename: option.switch("also replace in the names of files and folders below the paths given"),
  keepTime: option.switch("changed files keep their time of last change"),
  noUndo: option.switch("keep no originals for mrl undo"),
};

export const UNDO_OPTIONS = {
  force: option.switch("also restore edited and deleted files, keeping the edits in the database"),
};

/** A replace and an undo both take these. */
export const REPLACE_RUN_OPTIONS = {
  workers: option.count("threads (one a processor, at most 4)", 1, 256),
  ...DB_OPTION,
};

/** The arguments and flags of `mrl replace`. Give either `find` and `replacement`, or `pairs`. */
export interface ReplaceOptions extends Given<typeof REPLACE_OPTIONS> {
  find?: string;
  replacement?: string;
  /** Files, folders and globs. */
  paths: string[];
}

export interface UndoOptions extends Given<typeof UNDO_OPTIONS> {
  /** By default, the latest replace that is not wholly undone. */
  run?: number | undefined;
}
