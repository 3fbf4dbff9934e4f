import { override } from "../options/run-options.js";
import { isGreen } from "../results/results.js";
import { type FinishedRun, type RunRequest, runRequest, runWork } from "../scheduler/run-suite.js";
import { withStore } from "../store/store.js";
import { EXIT } from "./exit-codes.js";
import { listReports } from "./report-step.js";
import { LiveRun } from "./run-observer.js";
import { stderr, stdout } from "./terminal.js";

/** Runs once, or for as long as it is to `watch`, and gives the exit code. */
export function runAndShow(
  request: RunRequest,
  signal: AbortSignal,
  { watch, verbose = false }: { watch?: boolean | undefined; verbose?: boolean | undefined },
): Promise<number> {
  const live = new LiveRun(signal, verbose);
  return watch ? watchAndRun(request, live) : show(live, runRequest(request, live));
}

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
  const { changedWork } = await import("../scheduler/watch.js");
  for await (const work of changedWork(override(defaults, given), live.signal)) {
    await withStore(db, { create: true }, (store) => show(live, runWork(store, work, live)));
    if (!live.signal.aborted) stderr.line("Waiting for changes. Ctrl+C ends.");
  }
  return EXIT.green;
}
