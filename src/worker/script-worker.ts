// The Piscina entry point of the pool and of the UI worker.

import { isFailure } from "../results.js";
import { BatchSignals } from "./batch-signals.js";
import { DesktopConnection } from "./desktop-connection.js";
import type { Batch, WorkerEvent } from "./protocol.js";
import { runJob } from "./run-job.js";
import type { ThreadServices } from "./script-host.js";

const desktop = new DesktopConnection();

export default async function runBatch({ jobs, lane, worker, memory, port }: Batch): Promise<void> {
  const signals = new BatchSignals(memory);
  const send = (event: WorkerEvent): void => port.postMessage(event);
  const services: ThreadServices = {
    position: signals.cells,
    desktop: () => desktop.get(),
    isCancelled: () => signals.isCancelled,
    beginPhase: (seconds) => signals.beginPhase(seconds),
    noteLeftovers: (leftovers) => send({ kind: "leftovers", leftovers }),
    attach(artifact) {
      signals.waitToSend(artifact.data.length);
      // A small Buffer is a view of a shared pool, all of which a message would copy.
      const data = new Uint8Array(artifact.data);
      port.postMessage({ kind: "artifact", artifact: { ...artifact, data } } satisfies WorkerEvent, [
        data.buffer,
      ]);
    },
  };
  for (const job of jobs) {
    if (!signals.claimJob()) break;
    const end = await runJob(job, { lane, worker }, services);
    send(end);
    // The scheduler decides what follows a failure: a retry, or the end of the run.
    if (end.kind === "finished" && isFailure(end.attempt.status)) break;
  }
}

export function closeDesktop(): Promise<void> {
  return desktop.close();
}
