import path from "node:path";
import { canBeParameter } from "../../interpreter/syntax/spelling.js";
import { reapOrphans } from "../../native/posix/orphans.js";
import { option } from "../../options/option.js";
import { CHECK_KEYS } from "../../recorder/check-step.js";
import { type RecordRequest, type RecordResult, record } from "../../recorder/record.js";
import { ScriptFile } from "../../recorder/script-file.js";
import { withThreadServices } from "../../scheduler/run-in-thread.js";
import { scriptSettings } from "../../scheduler/script-settings.js";
import { describeError, UserError } from "../../text/errors.js";
import { plural } from "../../text/format.js";
import { printableLine } from "../../text/printable.js";
import { cliCommand } from "../cli-command.js";
import { EXIT, SIGNAL_EXIT } from "../exit-codes.js";
import { describePrivateDesktop, PRIVATE_DESKTOP_FLAG, withPrivateDesktop } from "../private-desktop.js";
import { Interrupts } from "../signals.js";
import { stderr, stdout } from "../terminal/terminal.js";

const say = (text: string): void => stderr.line(printableLine(text));

/** A script's `EXE.` starts at the script's folder, so a path from here is rewritten. */
function commandFor(file: ScriptFile, [program = "", ...args]: string[]): RecordRequest["command"] {
  const unfit = [program, ...args].find((word) => !canBeParameter(word));
  if (unfit !== undefined) throw new UserError(`a script cannot spell the argument ${printableLine(unfit)}`);
  const folder = path.dirname(file.path);
  if (folder === process.cwd()) return [program, ...args];
  if (args.length > 0)
    say(`The program starts in the script's folder, ${folder}, and so do its relative paths.`);
  if (!/[\\/]/.test(program) || path.isAbsolute(program)) return [program, ...args];
  const relative = path.relative(folder, program).replaceAll("\\", "/");
  return [relative.includes("/") ? relative : `./${relative}`, ...args];
}

function showResult({ script, secrets, problemCount, failure }: RecordResult, file: ScriptFile): void {
  if (script === undefined) say(`Nothing was recorded, so ${file.name} was not written.`);
  else if (!file.has(script)) {
    say(`${file.name} lacks the recording, so it follows here.`);
    stdout.line(script.trimEnd());
  } else {
    say(`Wrote ${plural(script.split("\n").length - 1, "line")} to ${file.name}.`);
    if (problemCount > 0) say(`It has ${plural(problemCount, "comment")} on what is missing or in doubt.`);
    const flags = secrets.map((name) => ` --secret ${name}`).join("");
    say(`To replay it${flags && ", with its secrets in the environment"}: mrl exec ${file.name}${flags}`);
  }
  if (failure) throw new UserError(describeError(failure));
}

export const command = cliCommand({
  usage: "--out FILE -- PROGRAM [ARGUMENT...]",
  argumentCount: [1, Number.POSITIVE_INFINITY],
  flags: {
    out: option.text("FILE", "the script to write"),
    force: option.switch("overwrite that file"),
    ...PRIVATE_DESKTOP_FLAG,
  },
  examples: [["mrl record --out note.mrl -- mousepad", "Write a script of what you do in Mousepad"]],
  async run(args, { out, force = false, desktops }) {
    if (out === undefined) throw new UserError("record needs --out FILE, the script to write");
    const file = new ScriptFile(out, force);
    const interrupts = new Interrupts();
    const request: RecordRequest = {
      command: commandFor(file, args),
      file,
      signal: interrupts.signal,
      onReady: () =>
        say(
          `Recording. ${CHECK_KEYS} adds a check of what is under the pointer. To end, close the program, or press Ctrl+C here.`,
        ),
      onCheck: () => say("Added a check."),
      onProblem: (message) => say(`warning: ${message}`),
    };
    const settings = scriptSettings({});
    reapOrphans();
    const result = await withPrivateDesktop(desktops !== undefined, () => {
      if (desktops) say(`${describePrivateDesktop()}.`);
      return withThreadServices(settings, { attach() {}, isCancelled: () => false }, (services) =>
        record(request, settings, services),
      );
    });
    showResult(result, file);
    // Ctrl+C is the usual end of a recording.
    const { exitCode = SIGNAL_EXIT.SIGINT } = interrupts;
    if (exitCode !== SIGNAL_EXIT.SIGINT) return exitCode;
    return result.script === undefined ? EXIT.red : EXIT.green;
  },
});
