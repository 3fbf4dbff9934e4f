import { delimiterNamed, NAMED_DELIMITERS } from "../../../files/csv/delimiters.js";
import type { TableOptions } from "../../../files/csv/table.js";
import { quote, ScriptError } from "../../script-error.js";
import { parseEncoding } from "../file/encoding-choice.js";
import { choose, type OptionParsers, parseOptionList, yesOrNo } from "../option-list.js";

export type DecimalMark = "." | ",";

const MAX_FOOTER_ROWS = 1000;

/** The options that an editor offers as completions. */
export const ROW_OPTION_WORDS = [
  "Encoding=",
  ...["comma", "semicolon", "tab", "pipe", "none"].map((name) => `Delimiter=${name}`),
  "Decimal=comma",
  "Decimal=point",
  "Header=none",
  "Skip=1",
  "Footer=1",
  "Quote=none",
  "Trim=yes",
  "Trim=no",
  "Ragged=pad",
  "Comment=#",
  "Sheet=",
];

function count(option: string, written: string, what: string, most = Number.POSITIVE_INFINITY): number {
  if (/^\s*\d+\s*$/.test(written) && Number(written) <= most) return Number(written);
  throw new ScriptError(`${option}= takes a number of ${what}, not ${quote(written)}`);
}

const ENCODING_OPTION: OptionParsers<TableOptions> = {
  Encoding: (value) => ({ encoding: parseEncoding(value) }),
};

export const ROW_OPTIONS: OptionParsers<TableOptions> = {
  ...ENCODING_OPTION,
  Delimiter: (value) => ({
    delimiter: delimiterNamed(value) ?? choose("Delimiter", value, NAMED_DELIMITERS, " or one character"),
  }),
  Decimal: (value) => ({
    decimal: choose<DecimalMark>("Decimal", value, { comma: ",", point: ".", dot: ".", ",": ",", ".": "." }),
  }),
  Header: (value) => ({
    header: /^\s*[1-9]\d*\s*$/.test(value)
      ? Number(value)
      : choose("Header", value, { none: "none" as const }, " or the number of its line"),
  }),
  Skip: (value) => ({ skip: count("Skip", value, "lines") }),
  Footer: (value) => ({ footer: count("Footer", value, "rows up to 1,000", MAX_FOOTER_ROWS) }),
  Quote: (value) => ({ quotes: choose("Quote", value, { double: true, none: false }) }),
  Ragged: (value) => ({ padsRecords: choose("Ragged", value, { error: false, pad: true }) }),
  Comment: (value) => ({ comment: value.trim() }),
  Sheet: (value) => ({ sheet: value.trim() }),
  Trim: (value) => ({ trim: yesOrNo("Trim", value) }),
};

/** Refuses options that contradict each other. */
export function checkedRowOptions<Options extends TableOptions>(options: Options): Options {
  if (typeof options.header === "number" && options.skip !== undefined)
    throw new ScriptError("give either the header's line with Header=, or the lines above it with Skip=");
  return options;
}

export const parseRowOptions = (written: string): TableOptions =>
  checkedRowOptions(parseOptionList(written, ROW_OPTIONS));
export const parseLineOptions = (written: string): TableOptions => parseOptionList(written, ENCODING_OPTION);
