import { UserError } from "../errors.js";

/** A flag, declared once for the command line, its help and mrl.config.json. */
export interface Flag<T = unknown> {
  help: string;
  /** Shown in the help for its value. A flag without one is a switch. */
  placeholder?: string;
  alias?: string;
  /** `value` comes from yargs or from JSON. `where` starts the message of a UserError. */
  parse(value: unknown, where: string): T;
}

/** By the name in camel case: `maxFailures` is `--max-failures`. */
export type Flags = Record<string, Flag>;
/** A flag that was not given is absent. */
export type Given<F extends Flags> = { [Name in keyof F]?: F[Name] extends Flag<infer T> ? T : never };

export const flagName = (key: string): string =>
  key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

export function refuse(where: string, wanted: string, value: unknown): never {
  throw new UserError(`${where} needs ${wanted}, not ${JSON.stringify(value)}`);
}

/** Of a repeated flag, the last one counts. */
const last = (value: unknown): unknown => (Array.isArray(value) ? value.at(-1) : value);

function text(value: unknown, where: string): string {
  return typeof value === "string" && value !== "" ? value : refuse(where, "a text", value);
}

export function wholeNumber(
  value: unknown,
  where: string,
  least = 0,
  most = Number.MAX_SAFE_INTEGER,
): number {
  const number = /^-?\d+$/.test(String(value)) ? Number(value) : Number.NaN;
  if (number >= least && number <= most) return number;
  const range = most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`;
  return refuse(where, `a whole number ${range}`, value);
}

/** The optional RUN argument of several commands. */
export function runNumber(argument: string | undefined): number | undefined {
  return argument === undefined ? undefined : wholeNumber(argument, "RUN", 1);
}

export const flag = {
  switch: (help: string, alias?: string): Flag<boolean> => ({
    help,
    alias,
    parse: (value, where) => (typeof value === "boolean" ? value : refuse(where, "true or false", value)),
  }),

  text: (placeholder: string, help: string): Flag<string> => ({
    help,
    placeholder,
    parse: (value, where) => text(last(value), where),
  }),

  /** Either slash separates, on every system. */
  path: (placeholder: "FILE" | "DIR", help: string): Flag<string> => ({
    help,
    placeholder,
    parse: (value, where) => text(last(value), where).replaceAll("\\", "/"),
  }),

  count: (help: string, least: number, most?: number): Flag<number> => ({
    help,
    placeholder: "N",
    parse: (value, where) => wholeNumber(last(value), where, least, most),
  }),

  seconds: (help: string): Flag<number> => ({
    help,
    placeholder: "SECONDS",
    parse(value, where) {
      const seconds = /^(\d+\.?\d*|\.\d+)$/.test(String(last(value))) ? Number(last(value)) : 0;
      return seconds > 0 ? seconds : refuse(where, "a number of seconds above 0", value);
    },
  }),

  list: (placeholder: string, help: string): Flag<string[]> => ({
    help: `${help}; repeatable`,
    placeholder,
    parse: (value, where) => [value].flat().map((item) => text(item, where)),
  }),

  /** `NAME=VALUE` on the command line; in JSON also an object. */
  pairs: (
    placeholder: string,
    help: string,
    isName: (name: string) => boolean,
  ): Flag<Record<string, string>> => ({
    help: `${help}; repeatable`,
    placeholder,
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
          typeof content === "number" ? Number.isSafeInteger(content) : typeof content !== "object";
        if (!isExact) refuse(`${where} ${name}`, "a text in quotes", content);
      }
      return Object.fromEntries(pairs.map(([name, content]) => [name, String(content)]));
    },
  }),
};

/** One `mrl` command. */
export interface CliCommand<F extends Flags = Flags> {
  /** The arguments after the command's name, for the help. */
  usage: string;
  /** The least and the most arguments. */
  argumentCount: readonly [number, number];
  flags: F;
  /** Pairs of a command line and what it does. */
  examples?: readonly (readonly [string, string])[];
  /** Returns the exit code. Arguments are always text. */
  run(args: string[], given: Given<F>): number | Promise<number>;
}

export function cliCommand<F extends Flags>(command: CliCommand<F>): CliCommand<F> {
  return command;
}

export function usageOf(name: string, { usage }: CliCommand): string {
  return `mrl ${name} ${usage}`.trimEnd();
}
