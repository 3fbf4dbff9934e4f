// A worker thread of `mrl replace` and `mrl undo`. It has its own connection to the database.
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { ReplaceWriter } from "../store/replace-writer.js";
import { withStore } from "../store/store.js";
import { describeError } from "../text/errors.js";
import { Pipeline } from "./pipeline.js";
import type { Round, WorkerMessage, WorkerSettings } from "./protocol.js";
import { SharedState } from "./shared-state.js";

const port = parentPort as MessagePort;
const send = (message: WorkerMessage): void => port.postMessage(message);

function runPipeline(round: Round, writer?: ReplaceWriter): Promise<void> {
  return new Pipeline(workerData as WorkerSettings, round, writer, (progress) => send({ progress })).run();
}

async function takePart(round: Round): Promise<void> {
  const { stored, next, items } = round;
  if (Atomics.load(next, 0) >= items.length) return;
  if (!stored) return runPipeline(round);
  await withStore(stored.file, {}, async (store) => {
    const writer = new ReplaceWriter(store, stored.run, new SharedState(round.shared));
    await runPipeline(round, writer).finally(() => writer.flush());
  });
}

port.on("message", (round: Round) => {
  takePart(round).then(
    () => send({ isDone: true }),
    (error: unknown) => send({ isDone: true, problem: describeError(error) }),
  );
});
