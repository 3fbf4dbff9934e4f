import { lazyRequire } from "../lazy-require.js";
import { UserError } from "../text/errors.js";
import { suggest } from "../text/suggest.js";
import { type CliCommand, type Flags, flagName, type Given, usageOf } from "./flags.js";

// The parser inside yargs. All of yargs takes over 100 ms to load, so it is kept for the help.
const yargsParser = lazyRequire<typeof import("yargs-parser")>("yargs-parser");

export interface Call {
  args: string[];
  given: Given<Flags>;
}

/** Checks the words after a command's name against its declaration. */
export function parseArguments(name: string, command: CliCommand, words: string[]): Call | "help" {
  const call = words.some((word) => word.startsWith("-"))
    ? parseFlags(name, command.flags, words)
    : { args: words, given: {} };
  if (call === "help") return call;
  const [least, most] = command.argumentCount;
  if (call.args.length >= least && call.args.length <= most) return call;
  throw new UserError(
    `too ${call.args.length < least ? "few" : "many"} arguments; usage: ${usageOf(name, command)}`,
  );
}

function parseFlags(name: string, flags: Flags, words: string[]): Call | "help" {
  const declared = Object.entries(flags).map(([key, flag]) => ({ key, long: flagName(key), ...flag }));
  const withValue = declared.filter(({ placeholder }) => placeholder).map(({ long }) => long);
  const switches = ["help", ...declared.filter(({ placeholder }) => !placeholder).map(({ long }) => long)];
  const aliases = [["help", "h"], ...declared.flatMap(({ long, alias }) => (alias ? [[long, alias]] : []))];
  const { argv, error } = yargsParser().detailed(words, {
    string: withValue,
    boolean: switches,
    alias: Object.fromEntries(aliases),
    // Without its 0, a switch would swallow the argument after it, if that is `true` or `false`.
    narg: Object.fromEntries([...withValue.map((long) => [long, 1]), ...switches.map((long) => [long, 0])]),
    // Arguments are text: 007 and 1.10 stay as they are, and --no-html is a flag of its own.
    configuration: {
      "parse-numbers": false,
      "parse-positional-numbers": false,
      "boolean-negation": false,
      "camel-case-expansion": false,
      "dot-notation": false,
      "strip-aliased": true,
    },
  });
  const { _: args, ...parsed } = argv;
  if (parsed.help) return "help";
  if (error)
    throw new UserError(error.message.replace(/^Not enough arguments following: (.*)/, "--$1 needs a value"));
  const known = [...withValue, ...switches];
  const unknown = Object.keys(parsed).find((key) => !known.includes(key));
  if (unknown !== undefined) {
    const hint = suggest(unknown, known, "--") || `; see mrl ${name} --help`;
    throw new UserError(`${name} has no flag ${unknown.length === 1 ? "-" : "--"}${unknown}${hint}`);
  }
  const given = declared
    .filter(({ long }) => long in parsed)
    .map(({ key, long, parse }) => [key, parse(parsed[long], `--${long}`)]);
  return { args: args.map(String), given: Object.fromEntries(given) };
}
