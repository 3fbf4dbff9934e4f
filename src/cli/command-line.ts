import yargs, { type Argv } from "yargs";
import packageJson from "../../package.json" with { type: "json" };
import { UserError } from "../errors.js";
import { suggest } from "../interpreter/suggest.js";
import { EXIT } from "./exit-codes.js";
import { type CliCommand, flagName } from "./flags.js";
import { stderr } from "./terminal.js";

type Entry = [summary: string, load: () => Promise<{ command: CliCommand }>];

const COMMANDS: Record<string, Entry> = {
  run: ["Run scripts in parallel, store the results and write reports", () => import("./commands/run.js")],
  exec: ["Run one script and print its output, without a database", () => import("./commands/exec.js")],
  check: ["Find errors and likely mistakes without running anything", () => import("./commands/check.js")],
  commands: ["List the commands of the language, or explain one", () => import("./commands/commands.js")],
  inspect: ["List open windows and controls as STW. and SCW. lines", () => import("./commands/inspect.js")],
  replace: [
    "Replace text in files and folders, with preview and undo",
    () => import("./commands/replace.js"),
  ],
  undo: ["Take a replace back", () => import("./commands/undo.js")],
  artifacts: ["Export a run's captures and attachments", () => import("./commands/artifacts.js")],
  agent: ["Run the scripts that `mrl run --queue` sends", () => import("./commands/agent.js")],
  merge: ["Join the databases of a suite's shards into one run", () => import("./commands/merge.js")],
  prune: ["Remove old runs from the database and free their space", () => import("./commands/prune.js")],
};

/** Part of yargs since 17.7, but missing from its published types. */
type Parser = Argv & { usageConfiguration(configuration: { "hide-types": boolean }): Argv };

function baseParser(args: string[]): Argv {
  return (yargs(args) as Parser)
    .usageConfiguration({ "hide-types": true })
    .scriptName("mrl")
    .locale("en")
    .parserConfiguration({
      // Arguments are text: 007 and 1.10 stay as they are, and --no-html is a flag of its own.
      "parse-numbers": false,
      "parse-positional-numbers": false,
      "boolean-negation": false,
      "camel-case-expansion": false,
      "dot-notation": false,
    })
    .wrap(Math.min(110, process.stdout.columns ?? 110))
    .version(packageJson.version)
    .help(false)
    .option("help", { alias: "h", type: "boolean", describe: "Show this help" })
    .exitProcess(false)
    .fail((message, error) => {
      throw new UserError(message ?? error.message);
    });
}

export async function runCommandLine([name = "", ...args]: string[]): Promise<number> {
  if (name === "help") return runCommandLine([...args.slice(0, 1), "--help"]);
  const entry = Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined;
  if (entry) return runCommand(name, entry, args);
  if (!["", "--help", "-h", "--version"].includes(name)) {
    const hint = /\.(mrl|rem)$/i.test(name)
      ? `; did you mean mrl run ${name}?`
      : suggest(name, Object.keys(COMMANDS));
    throw new UserError(`unknown command "${name}"${hint || "; see mrl --help"}`);
  }

  const parser = baseParser([name]).usage(
    "mrl <command>\n\nA parallel batch runner for MiniRobotLanguage scripts.",
  );
  for (const [command, [summary]] of Object.entries(COMMANDS)) parser.command(command, summary);
  parser.epilogue("`mrl <command> --help` shows a command's flags. To start: mrl run <folder>");
  if (name === "--version") parser.showVersion("log");
  else parser.showHelp(name === "" ? (text) => stderr.line(text) : console.log);
  return name === "" ? EXIT.trouble : EXIT.green;
}

async function runCommand(name: string, [summary, load]: Entry, args: string[]): Promise<number> {
  const { command } = await load();
  const usage = `mrl ${name} ${command.usage}`.trimEnd();
  const parser = baseParser(args).version(false).usage(`${usage}\n\n${summary}.`);
  const flags = Object.entries(command.flags);
  for (const [key, { help, placeholder, alias }] of flags) {
    const describe = placeholder ? `${placeholder}: ${help}` : help;
    parser.option(flagName(key), {
      describe,
      alias,
      type: placeholder ? "string" : "boolean",
      // Otherwise a switch would swallow the argument after it, if that is `true` or `false`.
      nargs: placeholder ? 1 : 0,
    });
  }
  for (const [line, explanation] of command.examples ?? []) parser.example(line, explanation);

  const { _: rest, $0: _, help, h: __, ...parsed } = await parser.parse();
  if (help) {
    parser.showHelp(console.log);
    return EXIT.green;
  }
  const known = flags.flatMap(([key, { alias }]) => [flagName(key), alias ?? []].flat());
  const unknown = Object.keys(parsed).find((key) => !known.includes(key));
  if (unknown !== undefined) {
    const hint = suggest(unknown, known, "--") || `; see mrl ${name} --help`;
    throw new UserError(`${name} has no flag ${unknown.length === 1 ? "-" : "--"}${unknown}${hint}`);
  }
  const [least, most] = command.argumentCount;
  if (rest.length < least || rest.length > most) {
    throw new UserError(`too ${rest.length < least ? "few" : "many"} arguments; usage: ${usage}`);
  }
  const given = flags.flatMap(([key, flag]) => {
    const value = parsed[flagName(key)];
    return value === undefined ? [] : [[key, flag.parse(value, `--${flagName(key)}`)]];
  });
  return command.run(rest.map(String), Object.fromEntries(given));
}
