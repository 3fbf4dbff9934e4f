import { describeError, errorCode, UserError } from "../errors.js";
import { decodeText } from "../files/encoding.js";
import { readRegularFile } from "../files/read-file.js";
import { DEFAULT_DB } from "../scheduler/options.js";
import { suggest } from "../suggest.js";
import { type Flags, flagName, type Given } from "./flags.js";
import { CONFIG_FLAGS } from "./shared-flags.js";

export type Config = Given<typeof CONFIG_FLAGS>;

const FILE = "mrl.config.json";
const MAX_BYTES = 16 * 1024 * 1024;

/** The defaults in the current folder's mrl.config.json, if there is one. */
export function readConfig(): Config {
  const flags: Flags = CONFIG_FLAGS;
  const keys = Object.keys(flags);
  const entries = Object.entries(readJsonObject()).map(([written, value]) => {
    const key = keys.find((known) => known === written || flagName(known) === written);
    if (!key) throw new UserError(`${FILE}: unknown setting "${written}"${suggest(written, keys)}`);
    return [key, flags[key]?.parse(value, `${FILE}: "${written}"`)];
  });
  return Object.fromEntries(entries);
}

function readJsonObject(): object {
  let text = "";
  let json: unknown;
  try {
    text = decodeText(readRegularFile(FILE, MAX_BYTES)).text;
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

/** `given` over `defaults`. Variables and folders are merged by name, and `--html` undoes `noHtml`. */
export function override<T extends Config>(defaults: Config, given: T): Config & T {
  return {
    ...defaults,
    ...(given.html !== undefined && { noHtml: false }),
    ...given,
    var: { ...defaults.var, ...given.var },
    folder: { ...defaults.folder, ...given.folder },
  };
}

export function databaseFile(given: Pick<Config, "db">): string {
  return given.db ?? readConfig().db ?? DEFAULT_DB;
}
