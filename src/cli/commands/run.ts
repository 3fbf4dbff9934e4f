import { UserError } from "../../errors.js";
import { isGreen } from "../../results.js";
import {
  CALL_OPTIONS,
  DB_OPTION,
  override,
  QUEUE_OPTIONS,
  REPORT_OPTIONS,
  SCHEDULER_OPTIONS,
  SCRIPT_OPTIONS,
  SELECTION_OPTIONS,
} from "../../scheduler/option-table.js";
import { type FinishedRun, type RunRequest, runRequest, runWork } from "../../scheduler/run-suite.js";
import { withStore } from "../../store/store.js";
import { databaseFile, readConfig } from "../config.js";
import { EXIT } from "../exit-codes.js";
import { cliCommand, flag, type Given } from "../flags.js";
import { listReports } from "../report-step.js";
import { LiveRun } from "../run-observer.js";
import { takeQueueFromEnvironment } from "../scaling-flags.js";
import { Interrupts } from "../signals.js";
import { stderr, stdout } from "../terminal.js";

const FLAGS = {
  ...SELECTION_OPTIONS,
  ...SCHEDULER_OPTIONS,
  ...SCRIPT_OPTIONS,
  ...CALL_OPTIONS,
  watch: flag.switch("run again each script that changes"),
  verbose: flag.switch("print a line for every script", "v"),
  ...QUEUE_OPTIONS,
  noQueue: flag.switch("run here, although a queue is set"),
  ...DB_OPTION,
  ...REPORT_OPTIONS,
};

/** Shows a run while it goes, and gives its exit code. */
async function show(live: LiveRun, running: Promise<FinishedRun | undefined>): Promise<number> {
  const finished = await running.finally(() => live.stop());
  if (!finished) {
    stdout.line("Nothing to run again: these scripts had no failures when they last ran.");
    return EXIT.green;
  }
  if (!listReports(finished).allWritten) return EXIT.trouble;
  return isGreen(finished.counts) ? EXIT.green : EXIT.red;
}

async function watchAndRun({ db, defaults, given }: RunRequest, live: LiveRun): Promise<number> {
  const { changedWork } = await import("../../scheduler/watch.js");
  for await (const work of changedWork(override(defaults, given), live.signal)) {
    await withStore(db, { create: true }, (store) => show(live, runWork(store, work, live)));
    if (!live.signal.aborted) stderr.line("Waiting for changes. Ctrl+C ends.");
  }
  return EXIT.green;
}

export const command = cliCommand({
  usage: "<file|folder|glob>...",
  argumentCount: [0, Number.POSITIVE_INFINITY],
  flags: FLAGS,
  examples: [
    ["mrl run suite", "Run every *.mrl and *.rem below suite/"],
    ["mrl run suite --tag smoke --var HOST=test1", "Only the smoke scripts, with $$HOST set"],
    ["mrl run suite --retries 2 --junit out.xml", "Repeat failures, and report to CI"],
    ["mrl run --resume", "Finish a run that was cut off"],
  ],
  async run(paths: string[], flags: Given<typeof FLAGS>) {
    const { resume, rerunFailed, watch, verbose = false, noQueue, ...options } = flags;
    if (watch && (resume || rerunFailed))
      throw new UserError("give only one of --resume, --rerun-failed and --watch");
    if (watch && options.shard)
      throw new UserError("--shard splits a whole suite, so it goes with neither --rerun-failed nor --watch");
    const interrupts = new Interrupts();
    const request = {
      db: databaseFile(options),
      defaults: { ...readConfig(), ...takeQueueFromEnvironment() },
      given: { ...options, ...(paths.length > 0 && { paths }), ...(noQueue && { queue: undefined }) },
      resume,
      rerunFailed,
    };
    const live = new LiveRun(interrupts.signal, verbose);
    const exitCode = await (watch ? watchAndRun(request, live) : show(live, runRequest(request, live)));
    return interrupts.exitCode ?? exitCode;
  },
});
