// Gives yargs the commands and their flags. yargs then parses the call, picks the command, refuses unknown flags and
// a wrong number of arguments, and answers --help, --version and a shell's request for completions.

import yargs, { type Argv, type FallbackCompletionFunction } from "yargs";
import packageJson from "../../package.json" with { type: "json" };
import { flagName, type Option, type Options } from "../options/option.js";
import { UserError } from "../text/errors.js";
import { suggest } from "../text/suggest.js";
import { type CliCommand, usageOf } from "./cli-command.js";
import { COMMANDS } from "./commands/index.js";
import { EXIT } from "./exit-codes.js";
import { stderr, stdout } from "./terminal/terminal.js";

const HELP_WIDTH = 110;
const FIRST_WORDS = [...Object.keys(COMMANDS), "completion"];
const FIRST_FLAGS = ["--help", "-h", "--version", "--get-yargs-completions"];

/** Arguments are text, so 007 and 1.10 stay as they are, and --no-html is a flag of its own. */
const PARSER_CONFIGURATION = {
  "parse-numbers": false,
  "parse-positional-numbers": false,
  "boolean-negation": false,
  "camel-case-expansion": false,
  "dot-notation": false,
  "strip-aliased": true,
};

/** Part of yargs since 17.7, but missing from its published types. */
type Parser = Argv & { usageConfiguration(configuration: { "hide-types": boolean }): Argv };

interface Chosen {
  name: string;
  summary: string;
  command: CliCommand;
}

/** Runs the call that `words` make, and gives its exit code. Rejects with a UserError if the call is wrong. */
export async function runCommandLine(words: string[]): Promise<number> {
  const [first = ""] = words;
  if (first === "help") return runCommandLine([...words.slice(1, 2), "--help"]);
  if (first === "--version" && words.length > 1) return runCommandLine([first]);
  if (![...FIRST_WORDS, ...FIRST_FLAGS, ""].includes(first)) throw unknownCommand(first);

  let chosen: Chosen | undefined;
  let isValidCall = false;
  const parser = newParser();
  for (const [name, [summary, load]] of Object.entries(COMMANDS)) {
    const build = async (): Promise<void> => {
      chosen = { name, summary, command: (await load()).command };
      declareCommand(parser, chosen);
    };
    parser.command(name, summary, build, () => {
      isValidCall = true;
    });
  }
  offerCompletion(parser, words, () => chosen);
  parser.middleware(({ help }) => void (help && withHelpTexts(parser, chosen).showHelp("log")), true);
  if (first === "") {
    stderr.line(await withHelpTexts(parser, undefined).getHelp());
    return EXIT.trouble;
  }
  const flags = (await COMMANDS[first]?.[1]())?.command.flags ?? {};
  const argv = await parser
    .parseAsync(
      withOptionalValues(words, flags),
      {},
      (_error, _argv, output) => void (output && stdout.line(output)),
    )
    .catch((error: Error) => {
      throw error instanceof UserError || error.name === "YError"
        ? new UserError(reworded(error.message, chosen))
        : error;
    });
  if (!chosen || !isValidCall) return EXIT.green;

  const { command } = chosen;
  const args = argv._.slice(1).map(String);
  const given = Object.fromEntries(
    Object.entries(command.flags)
      .filter(([key]) => flagName(key) in argv)
      .map(([key, { parse }]) => [key, parse(argv[flagName(key)], `--${flagName(key)}`)]),
  );
  return command.run(args, given);
}

function newParser(): Argv {
  return (
    (yargs([]) as Parser)
      .usageConfiguration({ "hide-types": true })
      .scriptName("mrl")
      .locale("en")
      .parserConfiguration(PARSER_CONFIGURATION)
      .wrap(null)
      .version(packageJson.version)
      // yargs's own --help also answers to a last argument `help`, as in `mrl replace old new help`.
      .help(false)
      .boolean("help")
      .nargs("help", 0)
      .alias("help", "h")
      .fail((message, error) => {
        throw message ? new UserError(message) : error;
      })
  );
}

/** yargs lays out the help on every call, which takes a tenth of a second. So it gets the texts only for --help. */
function withHelpTexts(parser: Argv, chosen: Chosen | undefined): Argv {
  parser.wrap(Math.min(HELP_WIDTH, (stdout.isTerminal && process.stdout.columns) || HELP_WIDTH));
  parser.describe("help", "Show help");
  if (!chosen) {
    return parser
      .usage("mrl <command>\n\nA parallel batch runner for MiniRobotLanguage scripts.")
      .epilogue("`mrl <command> --help` shows a command's flags. To start: mrl run <folder>");
  }
  const { name, summary, command } = chosen;
  for (const [key, { help, placeholder }] of Object.entries(command.flags))
    parser.describe(flagName(key), placeholder ? `${placeholder}: ${help}` : help);
  for (const [line, explanation] of command.examples ?? []) parser.example(line, explanation);
  return parser.usage(`${usageOf(name, command)}\n\n${summary}.`);
}

function offerCompletion(parser: Argv, words: string[], chosen: () => Chosen | undefined): void {
  const complete: FallbackCompletionFunction = (current, _argv, askYargs, done) => {
    const flags = chosen()?.command.flags;
    if (!flags) askYargs();
    // yargs would leave out the flags that start with --no-.
    else if (current.startsWith("-")) done(flagNames(flags).map((name) => `--${name}`));
    // Given no completions, the shell offers file names.
    else done([...(flagOf(words.at(-2), flags)?.choices ?? [])]);
  };
  parser.completion("completion", "Print the script with which bash, zsh or fish completes mrl", complete);
}

function declareCommand(parser: Argv, { name, command }: Chosen): void {
  for (const [key, { placeholder, alias }] of Object.entries(command.flags)) {
    const flag = flagName(key);
    if (placeholder) parser.string(flag).nargs(flag, 1);
    // Without its 0, a switch would swallow the argument after it, if that is `true` or `false`.
    else parser.boolean(flag).nargs(flag, 0);
    if (alias) parser.alias(flag, alias);
  }
  const [least, most] = command.argumentCount;
  // The null keeps yargs from making up a usage, and laying that out.
  parser
    .usage(null as never)
    .version(false)
    .strictOptions();
  // A check comes after that of unknown flags, one of which may have swallowed an argument.
  parser.check(({ _: [, ...args] }) => {
    if (args.length >= least && args.length <= most) return true;
    return `too ${args.length < least ? "few" : "many"} arguments; usage: ${usageOf(name, command)}`;
  });
}

/** yargs has no optional values, so `--shuffle suite` is given an empty one. */
function withOptionalValues(words: string[], flags: Options): string[] {
  const end = words.includes("--") ? words.indexOf("--") : words.length;
  return words.flatMap((word, at) => {
    const pattern = at < end ? flagOf(word, flags)?.optionalValue : undefined;
    return pattern && !pattern.test(words[at + 1] ?? "") ? [word, ""] : word;
  });
}

const flagNames = (flags: Options): string[] => [...Object.keys(flags).map(flagName), "help"];

function flagOf(word: string | undefined, flags: Options): Option | undefined {
  if (!word?.startsWith("--")) return undefined;
  return Object.entries(flags).find(([key]) => `--${flagName(key)}` === word)?.[1];
}

function unknownCommand(name: string): UserError {
  const hint = /\.(mrl|rem)$/i.test(name) ? `; did you mean mrl run ${name}?` : suggest(name, FIRST_WORDS);
  return new UserError(`unknown command "${name}"${hint || "; see mrl --help"}`);
}

/** yargs calls a flag an argument, and suggests none. */
function reworded(message: string, chosen: Chosen | undefined): string {
  const unknown = /^Unknown arguments?: (.*?)(, |$)/s.exec(message)?.[1];
  if (unknown === undefined || !chosen)
    return message.replace(/^Not enough arguments following: (.*)/, "--$1 needs a value");
  const hint = suggest(unknown, flagNames(chosen.command.flags), "--") || `; see mrl ${chosen.name} --help`;
  return `${chosen.name} has no flag ${unknown.length === 1 ? "-" : "--"}${unknown}${hint}`;
}
