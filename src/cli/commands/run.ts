import { isDeepStrictEqual } from "node:util";
import { UserError } from "../../errors.js";
import { plural } from "../../format.js";
import { isGreen, type Shard, type ShardedSuite } from "../../results.js";
import { discoverScripts } from "../../scheduler/discover.js";
import { findResumableRun } from "../../scheduler/plan.js";
import { runWork, type Work } from "../../scheduler/run-suite.js";
import { countResults } from "../../store/results.js";
import { type Run, releaseRun } from "../../store/runs.js";
import { type Store, withStore } from "../../store/store.js";
import { type Config, databaseFile, override, readConfig } from "../config.js";
import { EXIT } from "../exit-codes.js";
import { cliCommand, flag, type Given } from "../flags.js";
import { InterimReports } from "../interim-reports.js";
import { writeAndListReports } from "../report-step.js";
import { LiveRun } from "../run-observer.js";
import { printSummary } from "../run-summary.js";
import { QUEUE_FLAGS, SHARD_FLAG, takeQueueFromEnvironment } from "../scaling-flags.js";
import { DB_FLAG, REPORT_FLAGS, SCHEDULER_FLAGS, SCRIPT_FLAGS, SELECTION_FLAGS } from "../shared-flags.js";
import { Interrupts } from "../signals.js";
import { stderr, stdout } from "../terminal.js";

const FLAGS = {
  ...SELECTION_FLAGS,
  ...SCHEDULER_FLAGS,
  ...SCRIPT_FLAGS,
  resume: flag.switch("continue the last unfinished run, with its own options"),
  rerunFailed: flag.switch("run what failed or did not run last time"),
  watch: flag.switch("run again each script that changes"),
  verbose: flag.switch("print a line for every script", "v"),
  ...SHARD_FLAG,
  ...QUEUE_FLAGS,
  noQueue: flag.switch("run here, although a queue is set"),
  ...DB_FLAG,
  ...REPORT_FLAGS,
};

type Options = Config & {
  cwd?: string;
  noQueue?: boolean;
  shard?: Shard;
  suite?: ShardedSuite;
  rerunOf?: number;
};

function inheritedOptions(run: Run): Options {
  const inherited = Object.entries(run.options).filter(
    ([key]) => key in SCRIPT_FLAGS || key === "desktops" || key === "root",
  );
  return { ...Object.fromEntries(inherited), updateBaselines: false };
}

/** One call of `mrl run`. */
class RunCall {
  private readonly interrupts = new Interrupts();
  private readonly db: string;
  /** The flags over the configuration file. */
  private readonly options: Options;

  constructor(
    private readonly given: Options,
    private readonly verbose: boolean,
  ) {
    this.db = databaseFile(given);
    this.options = override({ ...readConfig(), ...takeQueueFromEnvironment() }, given);
  }

  async fresh(): Promise<number> {
    const { scripts, options } = await this.select();
    return this.runScripts(scripts, options);
  }

  /** With paths it starts a new run unless their last one is unfinished, so that a restart can repeat its call. */
  async resume(): Promise<number> {
    const suite = this.given.paths && (await this.select());
    return withStore(this.db, { create: suite !== undefined }, (store) => {
      const run = findResumableRun(store, suite);
      if (!run) {
        if (suite) return this.runAndReport(store, { scripts: suite.scripts }, suite.options);
        throw new UserError(
          `the database ${this.db} holds no unfinished run, or only ones whose suite has run again since`,
        );
      }
      if (this.given.shard && JSON.stringify(this.given.shard) !== JSON.stringify(run.options.shard)) {
        throw new UserError(`the unfinished run ${run.id} is not that shard; give each shard its own --db`);
      }
      const left = countResults(store, run.id)["not-run"];
      stderr.line(`Resuming run ${run.id}: ${plural(left, "script")} to go.`);
      // The stored URL has no password, so a run that was on a queue goes on with the one that is set now.
      const stored: Config = run.options;
      const queue = stored.queue && (this.options.queue ?? stored.queue);
      return this.runAndReport(store, { resume: run }, override({ ...stored, queue }, this.given));
    });
  }

  /** The scripts get the variables, folders and limits that they failed with; reports are as asked for now. */
  rerunFailed(): Promise<number> {
    return withStore(this.db, {}, async (store) => {
      const { originOf, selectRerun } = await import("../../scheduler/rerun.js");
      const { source, failedIn, scripts } = await selectRerun(store, this.given);
      if (scripts.length === 0) {
        stdout.line("Nothing to run again: these scripts had no failures when they last ran.");
        return EXIT.green;
      }
      const optionsAfter = (run: Run): Options =>
        override(override(this.options, inheritedOptions(run)), this.given);
      const options = optionsAfter(source);
      const other = failedIn.find((run) => !isDeepStrictEqual(optionsAfter(run), options));
      if (other) {
        throw new UserError(
          `these scripts failed in runs ${other.id} and ${source.id}, whose settings differ; name those of one run`,
        );
      }
      const { paths } = source.options as Config;
      return this.runAndReport(
        store,
        { scripts },
        { ...options, paths, cwd: source.cwd, rerunOf: originOf(source) },
      );
    });
  }

  async watch(): Promise<number> {
    const { changedScripts } = await import("../../scheduler/watch.js");
    for await (const scripts of changedScripts(process.cwd(), this.options, this.interrupts.signal)) {
      await this.runScripts(scripts);
      if (!this.interrupts.signal.aborted) stderr.line("Waiting for changes. Ctrl+C ends.");
    }
    return this.interrupts.exitCode ?? EXIT.green;
  }

  private async select(): Promise<{ scripts: string[]; options: Options }> {
    const { options } = this;
    const all = await discoverScripts(process.cwd(), options);
    const { shard } = options;
    if (!shard) return { scripts: all, options };
    const { takeShard } = await import("../../scheduler/shard.js");
    const { scripts, suite } = takeShard(process.cwd(), all, shard);
    stderr.line(`Shard ${shard.index}/${shard.total}: ${scripts.length} of ${plural(all.length, "script")}.`);
    return { scripts, options: { ...options, suite } };
  }

  private runScripts(scripts: string[], options = this.options): Promise<number> {
    return withStore(this.db, { create: true }, (store) => this.runAndReport(store, { scripts }, options));
  }

  private async runAndReport(store: Store, work: Work, { noQueue, ...options }: Options): Promise<number> {
    if (noQueue) options.queue = undefined;
    const live = new LiveRun(this.interrupts.signal, this.verbose, new InterimReports(options));
    const run = await runWork(store, work, options, live).finally(() => live.stop());
    const counts = countResults(store, run.id);
    printSummary(store, run, counts);
    const { allWritten } = await writeAndListReports(store, run, options);
    releaseRun(store, run.id);
    return this.interrupts.exitCode ?? (!allWritten ? EXIT.trouble : isGreen(counts) ? EXIT.green : EXIT.red);
  }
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
  run(paths: string[], { resume, rerunFailed, watch, verbose = false, ...given }: Given<typeof FLAGS>) {
    if ([resume, rerunFailed, watch].filter(Boolean).length > 1) {
      throw new UserError("give only one of --resume, --rerun-failed and --watch");
    }
    if (given.shard && (rerunFailed || watch)) {
      throw new UserError("--shard splits a whole suite, so it goes with neither --rerun-failed nor --watch");
    }
    const call = new RunCall(paths.length > 0 ? { ...given, paths } : given, verbose);
    if (resume) return call.resume();
    if (rerunFailed) return call.rerunFailed();
    return watch ? call.watch() : call.fresh();
  },
});
