import yargs, { type Argv } from "yargs";
import { type CliCommand, flagName, usageOf } from "./flags.js";
import { stdout } from "./terminal.js";

const WIDTH = 110;

/** Part of yargs since 17.7, but missing from its published types. */
type WithUsageConfiguration = Argv & { usageConfiguration(configuration: { "hide-types": boolean }): Argv };

function page(heading: string): Argv {
  return (yargs([]) as WithUsageConfiguration)
    .usageConfiguration({ "hide-types": true })
    .scriptName("mrl")
    .locale("en")
    .wrap(Math.min(WIDTH, (stdout.isTerminal && process.stdout.columns) || WIDTH))
    .usage(heading)
    .alias("help", "h");
}

export function overviewHelp(commands: { command: string; summary: string }[]): Promise<string> {
  const help = page("mrl <command>\n\nA parallel batch runner for MiniRobotLanguage scripts.");
  for (const { command, summary } of commands) help.command(command, summary);
  return help
    .epilogue("`mrl <command> --help` shows a command's flags. To start: mrl run <folder>")
    .getHelp();
}

export function commandHelp(name: string, summary: string, command: CliCommand): Promise<string> {
  const help = page(`${usageOf(name, command)}\n\n${summary}.`).version(false);
  for (const [key, { help: text, placeholder, alias }] of Object.entries(command.flags)) {
    help.option(flagName(key), { describe: placeholder ? `${placeholder}: ${text}` : text, alias });
  }
  for (const [line, explanation] of command.examples ?? []) help.example(line, explanation);
  return help.getHelp();
}
