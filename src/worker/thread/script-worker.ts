// The entry of a worker thread, in the pool and in the desktop lane alike. Each Piscina task is one batch of jobs.

import { deserialize } from "node:v8";
import { isFailure } from "../../results/results.js";
import { debugLog } from "../../text/debug-log.js";
import { DesktopConnection } from "../desktop-connection.js";
import { writeEvent } from "../event-pipe.js";
import { artifactEvents, type JobProgress, type WorkerEvent } from "../messages.js";
import type { WorkerJob } from "../protocol.js";
import { COMPILING, runJob } from "../run-job.js";
import type { ThreadServices } from "../script-host.js";
import { BatchSignals, type ThreadTask } from "./batch-signals.js";
import { SharedOutput } from "./shared-output.js";

/** A crash suspect sends a snapshot after each of its first lines. For later ones, the main thread's snapshots do. */
const EAGER_OUTPUT = { lines: 500, bytes: 64 * 1024 };

const debug = debugLog("worker");
const environment = { ...process.env };
const desktop = new DesktopConnection();

export default async function runBatch(task: ThreadTask): Promise<void> {
  const { id, lane, worker } = task;
  const signals = new BatchSignals(task.signalMemory);
  const output = new SharedOutput(task.outputMemory);
  const send = (event: WorkerEvent): void => {
    signals.isSending = true;
    writeEvent(task.pipe, event);
    signals.isSending = false;
  };
  const report = (progress: JobProgress): void => send({ job: id + signals.currentJob, ...progress });
  const services = servicesFor(task, signals, output, report);
  let claimed = 0;
  send({ kind: "batchStart", batch: id });
  for (const job of deserialize(task.jobs) as WorkerJob[]) {
    output.clear();
    signals.cells[0] = COMPILING;
    if (!signals.claimJob()) break;
    debug?.(`${lane} worker ${worker} starts ${job.path}`);
    const end = await runJob(job, { lane, worker }, services);
    send({ kind: "ended", job: id + claimed++, end });
    // The scheduler decides what follows a failure: a retry, or the end of the run.
    if (end.kind === "finished" && isFailure(end.attempt.status)) break;
  }
  send({ kind: "batchEnd", batch: id, claimed });
}

export function closeDesktop(): Promise<void> {
  return desktop.close();
}

function servicesFor(
  { isCrashSuspect }: ThreadTask,
  signals: BatchSignals,
  output: SharedOutput,
  report: (progress: JobProgress) => void,
): ThreadServices {
  let lines = 0;
  /** Called before each step that reaches beyond the interpreter, as those are where crashes happen. */
  const sendSnapshot = (): void => {
    if (isCrashSuspect) report({ kind: "snapshot", snapshot: signals.snapshot(output) });
  };
  return {
    position: signals.cells,
    environment,
    isCancelled: () => signals.isCancelled,
    attach(artifact) {
      for (const event of artifactEvents(artifact)) report(event);
    },
    desktop() {
      sendSnapshot();
      return desktop.get();
    },
    beginPhase(seconds) {
      sendSnapshot();
      signals.beginPhase(seconds);
    },
    noteLeftovers(leftovers) {
      sendSnapshot();
      report({ kind: "leftovers", leftovers });
    },
    notePrinted(line) {
      output.print(line);
      if (isCrashSuspect && ++lines <= EAGER_OUTPUT.lines && output.totalBytes <= EAGER_OUTPUT.bytes)
        sendSnapshot();
    },
  };
}
