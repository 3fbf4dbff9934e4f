// The Piscina entry point of the pool and of the UI worker.

import { deserialize } from "node:v8";
import { threadId } from "node:worker_threads";
import { type Artifact, isFailure } from "../results/results.js";
import { debugLog } from "../text/debug-log.js";
import type { PipeEvent, ThreadTask } from "./batch-protocol.js";
import { BatchSignals } from "./batch-signals.js";
import { DesktopConnection } from "./desktop-connection.js";
import { writeEvent } from "./event-pipe.js";
import type { WorkerJob } from "./protocol.js";
import { COMPILING, runJob } from "./run-job.js";
import type { ThreadServices } from "./script-host.js";
import { SharedOutput } from "./shared-output.js";

const ARTIFACT_PART_BYTES = 768 * 1024;
/** A script that runs alone sends a snapshot after each of its first lines. Later ones are sampled. */
const EAGER_OUTPUT = { lines: 500, bytes: 64 * 1024 };

type Send = (event: PipeEvent) => void;

const debug = debugLog("worker");
const environment = { ...process.env };
const desktop = new DesktopConnection();

export default async function runBatch(task: ThreadTask): Promise<void> {
  const { lane, worker } = task;
  const signals = new BatchSignals(task.signalMemory);
  const output = new SharedOutput(task.outputMemory);
  const send: Send = (event) => {
    signals.isSending = true;
    writeEvent(task.pipe, event);
    signals.isSending = false;
  };
  const services = servicesFor(task.isCrashSuspect, signals, output, send);
  const jobs: WorkerJob[] = deserialize(task.jobs);
  signals.threadId = threadId;
  send({ kind: "batchStart" });
  for (const job of jobs) {
    output.clear();
    signals.cells[0] = COMPILING;
    if (!signals.claimJob()) break;
    debug?.(`${lane} worker ${worker} starts ${job.path}`);
    const end = await runJob(job, { lane, worker }, services);
    send(end);
    // The scheduler decides what follows a failure: a retry, or the end of the run.
    if (end.kind === "finished" && isFailure(end.attempt.status)) break;
  }
}

export function closeDesktop(): Promise<void> {
  return desktop.close();
}

function servicesFor(
  isCrashSuspect: boolean,
  signals: BatchSignals,
  output: SharedOutput,
  send: Send,
): ThreadServices {
  let lines = 0;
  /** Called before each step that reaches beyond the interpreter, as those are where crashes happen. */
  const sendSnapshot = (): void => {
    if (isCrashSuspect) send({ kind: "snapshot", snapshot: signals.snapshot(output) });
  };
  return {
    position: signals.cells,
    environment,
    isCancelled: () => signals.isCancelled,
    attach: (artifact) => sendArtifact(send, artifact),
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
      send({ kind: "leftovers", leftovers });
    },
    notePrinted(line) {
      output.print(line);
      if (isCrashSuspect && ++lines <= EAGER_OUTPUT.lines && output.totalBytes <= EAGER_OUTPUT.bytes)
        sendSnapshot();
    },
  };
}

function sendArtifact(send: Send, { data, ...artifact }: Artifact): void {
  const bytes = Buffer.from(data.buffer, data.byteOffset, data.length);
  for (let at = 0; at < bytes.length; at += ARTIFACT_PART_BYTES)
    send({ kind: "artifactPart", data: bytes.toString("base64", at, at + ARTIFACT_PART_BYTES) });
  send({ kind: "artifact", ...artifact });
}
