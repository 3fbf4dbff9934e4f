import fs from "node:fs";
import path from "node:path";
import { UserError } from "../../errors.js";
import { compile, diagnosticsOf } from "../../interpreter/analysis/compile.js";
import { printable, printableLine } from "../../printable.js";
import { SCRIPT_OPTIONS } from "../../scheduler/option-table.js";
import { scriptSettings } from "../../scheduler/options.js";
import { runHere } from "../../worker/run-here.js";
import { override, readConfig } from "../config.js";
import { EXIT } from "../exit-codes.js";
import { locatedFailure } from "../failure-text.js";
import { cliCommand } from "../flags.js";
import { Interrupts } from "../signals.js";
import { stderr, stdout } from "../terminal.js";

function findScript(argument: string): string {
  const file = [argument, argument.replaceAll("\\", "/")].find((spelling) => fs.existsSync(spelling));
  if (file === undefined) throw new UserError(`no script found: ${argument} does not exist`);
  if (fs.statSync(file).isDirectory())
    throw new UserError(`${argument} is a folder; \`mrl run\` runs a folder`);
  return path.resolve(file);
}

export const command = cliCommand({
  usage: "<script>",
  argumentCount: [1, 1],
  flags: SCRIPT_OPTIONS,
  examples: [["mrl exec import.mrl --var FILE=orders.csv", "Run one script, with $$FILE set"]],
  async run([argument = ""], given) {
    const settings = scriptSettings(override(readConfig(), given));
    const compilation = compile(findScript(argument), settings);
    const { script } = compilation;
    for (const each of diagnosticsOf(compilation))
      stderr.line(locatedFailure(each, each.severity, stderr.colors));
    if (!script) return EXIT.red;

    const interrupts = new Interrupts();
    const sink = {
      // A pipe or a file gets the exact text.
      print: (line: string) => stdout.buffered(`${stdout.isTerminal ? printable(line) : line}\n`),
      attach: () => {},
    };
    const outcome = await runHere(script, settings, sink, interrupts.signal);
    stdout.flush();
    if (outcome.status === "skipped") stderr.line(`skipped: ${printableLine(outcome.reason)}`);
    if ("failure" in outcome) stderr.line(locatedFailure(outcome.failure, outcome.status, stderr.colors));
    return interrupts.exitCode ?? ("failure" in outcome ? EXIT.red : EXIT.green);
  },
});
