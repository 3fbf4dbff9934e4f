// mrl.config.json: the defaults of a folder.

import path from "node:path";
import { decodeText } from "../files/encodings/encoding.js";
import { readRegularFile } from "../files/read-file.js";
import { describeError, errorCode, UserError } from "../text/errors.js";
import { suggest } from "../text/suggest.js";
import { flagName, type Options } from "./option.js";
import { DEFAULT_DB } from "./output-options.js";
import { CONFIG_OPTIONS, type Config } from "./run-options.js";

const SETTINGS: Options = CONFIG_OPTIONS;
const FILE = "mrl.config.json";
const MAX_BYTES = 16 * 1024 * 1024;

/** The defaults in a folder's mrl.config.json, if there is one. */
export function readConfig(folder = "."): Config {
  const keys = Object.keys(SETTINGS);
  const entries = Object.entries(readJsonObject(folder)).flatMap(([written, value]) => {
    if (written === "$schema") return [];
    const key = keys.find((known) => known === written || flagName(known) === written);
    if (!key) throw new UserError(`${FILE}: unknown setting "${written}"${suggest(written, keys)}`);
    return [[key, SETTINGS[key]?.parse(value, `${FILE}: "${written}"`)]];
  });
  return Object.fromEntries(entries);
}

/** The JSON Schema of mrl.config.json, with which an editor completes and checks it. */
export function configSchema(): object {
  const settings = Object.entries(SETTINGS).flatMap(([key, { help, schema }]) => {
    const property = { description: help.replace(/; repeatable$/, ""), ...schema };
    // VS Code accepts the spelling with dashes, but offers only the other.
    const dashed = flagName(key) === key ? [] : [[flagName(key), { ...property, doNotSuggest: true }]];
    return [[key, property], ...dashed];
  });
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: FILE,
    type: "object",
    properties: { $schema: { type: "string" }, ...Object.fromEntries(settings) },
    additionalProperties: false,
  };
}

function readJsonObject(folder: string): object {
  let text = "";
  let json: unknown;
  try {
    text = decodeText(readRegularFile(path.join(folder, FILE), MAX_BYTES)).text;
    json = JSON.parse(text);
  } catch (error) {
    if (errorCode(error) === "ENOENT") return {};
    if (!(error instanceof SyntaxError)) throw new UserError(`cannot read ${FILE}: ${describeError(error)}`);
    const position = /position (\d+)/.exec(error.message)?.[1];
    const line =
      position === undefined ? "" : `:${text.slice(0, Number(position)).split(/\r\n|\n|\r/).length}`;
    throw new UserError(`${FILE}${line}: not valid JSON: ${error.message.replace(/\s+/g, " ")}`);
  }
  if (typeof json === "object" && json !== null && !Array.isArray(json)) return json;
  throw new UserError(`${FILE} must hold an object, such as { "timeout": 60 }`);
}

export function databaseFile(given: Pick<Config, "db">): string {
  return given.db ?? readConfig().db ?? DEFAULT_DB;
}
