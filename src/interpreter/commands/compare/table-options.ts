import type { TableOptions } from "../../../files/csv/table.js";
import { quote, ScriptError } from "../../script-error.js";
import { type OptionParsers, parseOptionList } from "../option-list.js";
import { checkedRowOptions, ROW_OPTION_WORDS, ROW_OPTIONS } from "../rows/options.js";

export interface TableCheckOptions extends TableOptions {
  key?: string[];
  ignored?: string[];
  /** A plain decimal. */
  tolerance?: string;
  message?: string;
}

export const TABLE_OPTION_WORDS = ["Key=", "Ignore=", "Tolerance=0.01", "Message=", ...ROW_OPTION_WORDS];

function columnNames(option: string, written: string): string[] {
  const names = written.split(",").map((name) => name.trim());
  if (names.includes(""))
    throw new ScriptError(`${option}= takes columns with commas between, not ${quote(written)}`);
  return names;
}

const PARSERS: OptionParsers<TableCheckOptions> = {
  Key: (value) => ({ key: columnNames("Key", value) }),
  Ignore: (value) => ({ ignored: value.trim() === "" ? [] : columnNames("Ignore", value) }),
  Tolerance(value) {
    if (/^\s*\d*\.?\d+\s*$/.test(value)) return { tolerance: value.trim() };
    throw new ScriptError(`Tolerance= takes a number such as 0.01, not ${quote(value)}`);
  },
  Message: (message) => ({ message }),
  ...ROW_OPTIONS,
};

export const parseTableOptions = (written: string): TableCheckOptions =>
  checkedRowOptions(parseOptionList(written, PARSERS));
