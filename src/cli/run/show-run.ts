import { override } from "../../options/run-options.js";
import { titleOf } from "../../results/results.js";
import {
  type FinishedRequest,
  listRequest,
  type RunRequest,
  runRequest,
  runSelected,
} from "../../scheduler/run-request.js";
import { withSeed } from "../../scheduler/work.js";
import { printableLine } from "../../text/printable.js";
import { EXIT } from "../exit-codes.js";
import { listReports } from "../terminal/report-list.js";
import { stderr, stdout, writeInBackground } from "../terminal/terminal.js";
import { RunDisplay } from "./run-display.js";

/** Runs the request once or, with `watch`, after each change until the signal. Gives the exit code. */
export function runAndShow(
  request: RunRequest,
  signal: AbortSignal,
  { watch, verbose = false }: { watch?: boolean | undefined; verbose?: boolean | undefined },
): Promise<number> {
  writeInBackground();
  const display = new RunDisplay(signal, verbose);
  return watch ? watchAndRun(request, display) : show(display, runRequest(request, display));
}

/** Prints what `--list` asks for. Only the names go to standard output, so that they can be piped. */
export async function printList(request: RunRequest): Promise<number> {
  for (const name of await listRequest(request, (text) => stderr.line(printableLine(text))))
    stdout.buffered(`${printableLine(titleOf(name))}\n`);
  return EXIT.green;
}

async function show(display: RunDisplay, running: Promise<FinishedRequest | undefined>): Promise<number> {
  const finished = await running.finally(() => display.stop());
  if (!finished) {
    stdout.line("Nothing to run again: these scripts had no failures when they last ran.");
    return EXIT.green;
  }
  const { allWritten } = listReports(finished);
  if (finished.afterProblem) stderr.line(`mrl: ${printableLine(finished.afterProblem)}`);
  if (!allWritten || finished.afterProblem) return EXIT.trouble;
  return finished.isGreen ? EXIT.green : EXIT.red;
}

async function watchAndRun({ db, defaults, given }: RunRequest, display: RunDisplay): Promise<number> {
  const { changedWork } = await import("../../scheduler/watch.js");
  for await (const work of changedWork(withSeed(override(defaults, given)), display.signal)) {
    await show(display, runSelected(db, work, display));
    if (!display.signal.aborted) stderr.line("Waiting for changes. Ctrl+C ends.");
  }
  return EXIT.green;
}
