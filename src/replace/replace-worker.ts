// The Piscina task of `mrl replace` and `mrl undo`: one worker's part in a round, with its own database connection.
import { ReplaceWriter } from "../store/replace-writer.js";
import { withStore } from "../store/store.js";
import { describeError } from "../text/errors.js";
import { Pipeline } from "./pipeline.js";
import type { WorkerTask } from "./protocol.js";
import { SharedState } from "./shared-state.js";

async function takePart({ settings, round, progressPort }: WorkerTask): Promise<void> {
  const runPipeline = (writer?: ReplaceWriter): Promise<void> =>
    new Pipeline(settings, round, writer, (progress) => progressPort.postMessage(progress)).run();
  const { stored, next, items } = round;
  if (Atomics.load(next, 0) >= items.length) return;
  if (!stored) return runPipeline();
  await withStore(stored.file, {}, async (store) => {
    const writer = new ReplaceWriter(store, stored.run, new SharedState(round.shared));
    await runPipeline(writer).finally(() => writer.flush());
  });
}

/** Gives what went wrong, as text: an error would lose its class and its code on the way to the main thread. */
export default function runTask(task: WorkerTask): Promise<string | undefined> {
  return takePart(task).then(() => undefined, describeError);
}
