import { databaseFile, readConfig } from "../../options/config-file.js";
import { type Given, option } from "../../options/option.js";
import { DB_OPTION, REPORT_OPTIONS } from "../../options/output-options.js";
import { CALL_OPTIONS, SUITE_OPTIONS } from "../../options/run-options.js";
import { UserError } from "../../text/errors.js";
import { cliCommand } from "../cli-command.js";
import { takeQueueFromEnvironment } from "../queue-from-environment.js";
import { Interrupts } from "../signals.js";

const FLAGS = {
  ...SUITE_OPTIONS,
  ...CALL_OPTIONS,
  list: option.switch("print what would run, a script or case a line, and run nothing"),
  watch: option.switch("run again each script that changes"),
  verbose: option.switch("print a line for every script", "v"),
  noQueue: option.switch("run here, although a queue is set"),
  ...DB_OPTION,
  ...REPORT_OPTIONS,
};

export const command = cliCommand({
  usage: "<file|folder|glob>...",
  argumentCount: [0, Number.POSITIVE_INFINITY],
  flags: FLAGS,
  examples: [
    ["mrl run suite", "Run every *.mrl and *.rem below suite/"],
    ["mrl run suite --tag smoke --var HOST=test1", "Only the smoke scripts, with $$HOST set"],
    ["mrl run suite --retries 2 --junit out.xml", "Repeat failures, and report to CI"],
    ["mrl run suite/login.mrl --repeat 50", "Look for a flake"],
    ["mrl run --resume", "Finish a run that was cut off"],
  ],
  async run(paths: string[], flags: Given<typeof FLAGS>) {
    const { resume, rerunFailed, list, watch, verbose, noQueue, ...options } = flags;
    if (watch && (resume || rerunFailed))
      throw new UserError("give only one of --resume, --rerun-failed and --watch");
    if (watch && options.shard)
      throw new UserError("--shard splits a whole suite, so it goes with neither --rerun-failed nor --watch");
    if (watch && (list || options.combine || options.durations))
      throw new UserError("--watch goes with none of --list, --combine and --durations");
    const request = {
      db: databaseFile(options),
      defaults: { ...readConfig(), ...takeQueueFromEnvironment() },
      given: { ...options, ...(paths.length > 0 && { paths }), ...(noQueue && { queue: undefined }) },
      resume,
      rerunFailed,
    };
    if (list) return (await import("../run/show-run.js")).printList(request);
    const interrupts = new Interrupts();
    const { runAndShow } = await import("../run/show-run.js");
    const exitCode = await runAndShow(request, interrupts.signal, { watch, verbose });
    return interrupts.exitCode ?? exitCode;
  },
});
