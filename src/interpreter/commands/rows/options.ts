import type { TableOptions } from "../../../files/csv/table.js";
import { suggest } from "../../../text/suggest.js";
import { quote, ScriptError } from "../../script-error.js";
import { parseEncoding } from "../file/encoding-choice.js";

export type DecimalMark = "." | ",";

export interface RowOptions extends TableOptions {
  decimal?: DecimalMark;
}

const DELIMITERS = { comma: ",", semicolon: ";", tab: "\t", pipe: "|" };

/** What an editor offers. */
export const ROW_OPTION_WORDS = [
  "Encoding=",
  ...Object.keys(DELIMITERS).map((name) => `Delimiter=${name}`),
  ...[
    "Decimal=comma",
    "Decimal=point",
    "Header=none",
    "Quote=none",
    "Trim=yes",
    "Trim=no",
    "Ragged=pad",
    "Comment=#",
  ],
];

function choose<T>(option: string, written: string, choices: Record<string, T>, otherwise = ""): T {
  const name = written.trim().toLowerCase();
  if (Object.hasOwn(choices, name)) return choices[name] as T;
  throw new ScriptError(
    `${option}= takes ${Object.keys(choices).join(", ")}${otherwise}, not ${quote(written)}`,
  );
}

const PARSERS: Record<string, (value: string) => RowOptions> = {
  Encoding: (value) => ({ encoding: parseEncoding(value) }),
  Delimiter(value) {
    const character = value.trim() || value;
    if (/^[^"\r\n]$/.test(character)) return { delimiter: character };
    return { delimiter: choose("Delimiter", value, { ...DELIMITERS, space: " " }, " or one character") };
  },
  Decimal: (value) => ({
    decimal: choose<DecimalMark>("Decimal", value, { comma: ",", point: ".", dot: ".", ",": ",", ".": "." }),
  }),
  Header: (value) => ({
    header: /^\s*[1-9]\d*\s*$/.test(value)
      ? Number(value)
      : choose("Header", value, { none: "none" as const }, " or the number of its line"),
  }),
  Quote: (value) => ({ quotes: choose("Quote", value, { double: true, none: false }) }),
  Ragged: (value) => ({ padsRecords: choose("Ragged", value, { error: false, pad: true }) }),
  Comment: (value) => ({ comment: value.trim() }),
  Trim: (value) => ({ trim: choose("Trim", value, { yes: true, no: false }) }),
};

function parseOptions(written: string, names: string[]): RowOptions {
  const options: RowOptions = {};
  const given = new Set<string>();
  // In `Delimiter=;` the semicolon is the value.
  for (const [setting, key = "", value] of written.matchAll(/([^;=]+)(?:=(;|[^;]*))?/g)) {
    if (setting.trim() === "") continue;
    const name = names.find((each) => each.toLowerCase() === key.trim().toLowerCase());
    if (name === undefined || value === undefined) {
      const known = names.map((each) => `${each}=`).join(", ");
      const hint = name ? "" : suggest(key.trim(), names);
      throw new ScriptError(`${quote(setting)} is no option: write ${known}, joined by ";"${hint}`);
    }
    if (given.has(name)) throw new ScriptError(`${name}= is given twice`);
    given.add(name);
    Object.assign(options, PARSERS[name]?.(value));
  }
  return options;
}

export const parseRowOptions = (written: string): RowOptions => parseOptions(written, Object.keys(PARSERS));
export const parseLineOptions = (written: string): RowOptions => parseOptions(written, ["Encoding"]);
