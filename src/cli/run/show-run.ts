import { override } from "../../options/run-options.js";
import { isGreen } from "../../results/results.js";
import { type FinishedRun, type RunRequest, runRequest, runWork } from "../../scheduler/run-suite.js";
import { withStore } from "../../store/store.js";
import { EXIT } from "../exit-codes.js";
import { listReports } from "../terminal/report-list.js";
import { stderr, stdout } from "../terminal/terminal.js";
import { RunDisplay } from "./run-display.js";

/** Runs the request once or, with `watch`, after each change until the signal. Gives the exit code. */
export function runAndShow(
  request: RunRequest,
  signal: AbortSignal,
  { watch, verbose = false }: { watch?: boolean | undefined; verbose?: boolean | undefined },
): Promise<number> {
  const display = new RunDisplay(signal, verbose);
  return watch ? watchAndRun(request, display) : show(display, runRequest(request, display));
}

async function show(display: RunDisplay, running: Promise<FinishedRun | undefined>): Promise<number> {
  const finished = await running.finally(() => display.stop());
  if (!finished) {
    stdout.line("Nothing to run again: these scripts had no failures when they last ran.");
    return EXIT.green;
  }
  if (!listReports(finished).allWritten) return EXIT.trouble;
  return isGreen(finished.counts) ? EXIT.green : EXIT.red;
}

async function watchAndRun({ db, defaults, given }: RunRequest, display: RunDisplay): Promise<number> {
  const { changedWork } = await import("../../scheduler/watch.js");
  for await (const work of changedWork(override(defaults, given), display.signal)) {
    await withStore(db, { create: true }, (store) => show(display, runWork(store, work, display)));
    if (!display.signal.aborted) stderr.line("Waiting for changes. Ctrl+C ends.");
  }
  return EXIT.green;
}
