// An option is declared once, in a table, and that declaration serves the command line with its help and
// completion, mrl.config.json with its schema, and the library with its types.
//
//   option.ts           the kinds of option, and how a value of each is checked
//   run-options.ts      the tables of `mrl run`, `exec` and `check`
//   replace-options.ts  the tables of `mrl replace` and `undo`
//   output-options.ts   the database and the reports, which runs and replaces share
//   config-file.ts      reads mrl.config.json by these tables
//   library-options.ts  checks a library call by them
//
// A flag that only the command line has is declared in its command's file, in src/cli/commands/.

import { UserError } from "../text/errors.js";

export interface Option<T = unknown> {
  help: string;
  /** Shown in the help for its value. An option without one is a switch. */
  placeholder?: string;
  /** The letter of its short flag. */
  alias?: string;
  /** All the values that it takes, for a shell's completion. */
  choices?: readonly string[];
  /** Makes its value optional: the word after the flag is taken only if it matches. Without one, `parse` gets "". */
  optionalValue?: RegExp;
  /** The JSON Schema of its value in mrl.config.json. */
  schema?: object;
  /** `value` comes from yargs, from JSON or from a caller. `where` starts the message of a UserError. */
  parse(value: unknown, where: string): T;
}

/** By the name in camel case: `maxFailures` is `--max-failures`. */
export type Options = Record<string, Option>;
/** The checked values of a table. An option that was not given is absent. */
export type Given<O extends Options> = { [Name in keyof O]?: O[Name] extends Option<infer T> ? T : never };

/** `maxFailures` gives `max-failures`. */
export const flagName = (key: string): string =>
  key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

const TEXT_SCHEMA = { type: "string", minLength: 1 };

export function refuse(where: string, wanted: string, value: unknown): never {
  const shown = typeof value === "number" ? value : JSON.stringify(value);
  throw new UserError(`${where} needs ${wanted}, not ${shown}`);
}

/** Of a repeated flag, the last one counts. */
const last = (value: unknown): unknown => (Array.isArray(value) ? value.at(-1) : value);

function text(value: unknown, where: string): string {
  return typeof value === "string" && value !== "" ? value : refuse(where, "a text", value);
}

export function wholeNumber(value: unknown, where: string, least = 0, most?: number): number {
  // How a caller of the library says "no limit".
  if (value === Number.POSITIVE_INFINITY && most === undefined) return value;
  const number = /^-?\d+$/.test(String(value)) ? Number(value) : Number.NaN;
  if (number >= least && number <= (most ?? Number.MAX_SAFE_INTEGER)) return number;
  const range = most === undefined ? `of at least ${least}` : `from ${least} to ${most}`;
  return refuse(where, `a whole number ${range}`, value);
}

export const option = {
  switch: (help: string, alias?: string): Option<boolean> => ({
    help,
    alias,
    schema: { type: "boolean" },
    parse: (value, where) => (typeof value === "boolean" ? value : refuse(where, "true or false", value)),
  }),

  text: (placeholder: string, help: string): Option<string> => ({
    help,
    placeholder,
    schema: TEXT_SCHEMA,
    parse: (value, where) => text(last(value), where),
  }),

  choice: <Word extends string>(words: readonly Word[], help: string): Option<Word> => ({
    help,
    placeholder: words.join("|"),
    choices: words,
    schema: { enum: words },
    parse: (value, where) =>
      words.find((word) => word === last(value)) ?? refuse(where, `one of ${words.join(", ")}`, value),
  }),

  /** Either slash separates, on every system. */
  path: (placeholder: "FILE" | "DIR", help: string): Option<string> => ({
    help,
    placeholder,
    schema: TEXT_SCHEMA,
    parse: (value, where) => text(last(value), where).replaceAll("\\", "/"),
  }),

  count: (help: string, least: number, most?: number): Option<number> => ({
    help,
    placeholder: "N",
    schema: { type: "integer", minimum: least, ...(most !== undefined && { maximum: most }) },
    parse: (value, where) => wholeNumber(last(value), where, least, most),
  }),

  /** A whole number of either sign. */
  integer: (help: string): Option<number> => ({
    help,
    placeholder: "N",
    schema: { type: "integer" },
    parse: (value, where) =>
      Number.isInteger(value) || /^-?\d+$/.test(String(value))
        ? Number(value)
        : refuse(where, "a whole number", value),
  }),

  seconds: (help: string, { orZero = false } = {}): Option<number> => ({
    help,
    placeholder: "SECONDS",
    schema: { type: "number", [orZero ? "minimum" : "exclusiveMinimum"]: 0 },
    parse(value, where) {
      const given = last(value);
      const isNumber = typeof given === "number" || /^(\d+\.?\d*|\.\d+)$/.test(String(given));
      return isNumber && (Number(given) > 0 || (orZero && Number(given) === 0))
        ? Number(given)
        : refuse(where, `a number of seconds${orZero ? "" : " above 0"}`, value);
    },
  }),

  list: (placeholder: string, help: string, isName?: (name: string) => boolean): Option<string[]> => ({
    help: `${help}; repeatable`,
    placeholder,
    schema: { anyOf: [TEXT_SCHEMA, { type: "array", items: TEXT_SCHEMA }] },
    parse(value, where) {
      const items = [value].flat().map((item) => text(item, where));
      // The item is not shown: it may be a secret's value, given by mistake.
      if (isName && !items.every(isName))
        throw new UserError(`${where} needs a name of letters, digits and _, and no value`);
      return items;
    },
  }),

  /** `NAME=VALUE` on the command line; elsewhere also an object. */
  pairs: (
    placeholder: string,
    help: string,
    isName: (name: string) => boolean,
  ): Option<Record<string, string>> => ({
    help: `${help}; repeatable`,
    placeholder,
    schema: {
      anyOf: [
        { type: "object", additionalProperties: { type: ["string", "integer", "boolean"] } },
        { type: ["array", "string"], pattern: "=", items: { type: "string", pattern: "=" } },
      ],
    },
    parse(value, where) {
      const isObject = typeof value === "object" && value !== null && !Array.isArray(value);
      const pairs = isObject
        ? Object.entries(value)
        : [value]
            .flat()
            .map(
              (pair) => /^([^=]*)=(.*)$/s.exec(String(pair))?.slice(1) ?? refuse(where, placeholder, pair),
            );
      for (const [name = "", content] of pairs) {
        if (!isName(name)) refuse(where, "a name of letters, digits and _", name);
        // JSON has already turned 1.10 into 1.1.
        const isExact =
          typeof content === "number"
            ? Number.isSafeInteger(content)
            : typeof content === "string" || typeof content === "boolean";
        if (!isExact) refuse(`${where} ${name}`, "a text in quotes", content);
      }
      return Object.fromEntries(pairs.map(([name, content]) => [name, String(content)]));
    },
  }),
};
