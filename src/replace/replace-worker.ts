// The pool's entry point for `mrl replace` and `mrl undo`.
import fs from "node:fs";
import { setTimeout } from "node:timers/promises";
import { receiveMessageOnPort, workerData } from "node:worker_threads";
import { describeError } from "../errors.js";
import type { Write } from "../files/atomic-write.js";
import { withFileLock } from "../files/file-lock.js";
import { PartlyChangedError } from "../files/in-place-write.js";
import { CHUNK_BYTES } from "../files/read-file.js";
import type { SourceOptions } from "../files/source-file.js";
import type { FileOutcome, Original, PlannedChange } from "./change.js";
import { applyReplace, planReplace } from "./plan-replace.js";
import { applyRestore, planRestore } from "./plan-restore.js";
import { prefilter } from "./prefilter.js";
import type {
  ApplyTask,
  ChangeItem,
  ChangeWorkerData,
  ChunkAnswer,
  ChunkRequest,
  Plans,
} from "./protocol.js";

/** Handing a batch back early keeps progress moving, and memory small. */
const PLAN_MS = 200;
const PLAN_BYTES = 4 * 2 ** 20;
const PREFILTER_FILES = 32;
const MAX_CLOSING_FILES = 4;

const { job, stop, hasSpareDescriptors } = workerData as ChangeWorkerData;
const isStopping = (): boolean => Atomics.load(stop, 0) !== 0;

class Stopped extends Error {}

function checkInterruption(): void {
  if (isStopping()) throw new Stopped();
}

const closing: Promise<unknown>[] = [];

/** So that the waits for the disk overlap. The file was only read, so an error means nothing. */
function closeInBackground(descriptor: number): void {
  closing.push(new Promise((resolve) => fs.close(descriptor, resolve)));
}

const options: SourceOptions = {
  checkInterruption,
  closeReplaced: hasSpareDescriptors ? closeInBackground : undefined,
};
const withoutMatch = job.kind === "replace" ? prefilter(job.search) : undefined;

function failure(path: string, error: unknown): FileOutcome {
  return {
    status: "failed",
    path,
    reason: describeError(error),
    isPartlyChanged: error instanceof PartlyChangedError,
  };
}

function planOne(item: ChangeItem): Plans[number] {
  try {
    return job.kind === "undo"
      ? planRestore(item as Original, job, options)
      : planReplace(item as string, job, options);
  } catch (error) {
    if (error instanceof Stopped) throw error;
    return failure(typeof item === "string" ? item : item.path, error);
  }
}

export function plan(items: ChangeItem[]): Plans {
  const plans: Plans = [];
  const end = performance.now() + PLAN_MS;
  let bytes = 0;
  let hasNoMatch: boolean[] | undefined;
  try {
    for (const item of items) {
      const inGroup = plans.length % PREFILTER_FILES;
      if (inGroup === 0)
        hasNoMatch = withoutMatch?.(items.slice(plans.length, plans.length + PREFILTER_FILES) as string[]);
      checkInterruption();
      const planned = hasNoMatch?.[inGroup] ? null : planOne(item);
      plans.push(planned);
      if (planned?.status === "planned" && planned.content)
        bytes += planned.oldBytes + planned.content.new.length;
      if (bytes > PLAN_BYTES || performance.now() > end) break;
    }
  } catch (error) {
    if (!(error instanceof Stopped)) throw error;
  }
  return plans;
}

/** Only the main thread opens the database. This blocks, as work under a file's lock is synchronous. */
function readOriginal(task: ApplyTask, id: number, write: Write): void {
  const { port, answered } = task.originals as NonNullable<ApplyTask["originals"]>;
  for (let position = 0; ; ) {
    checkInterruption();
    Atomics.store(answered, 0, 0);
    port.postMessage([id, position] satisfies ChunkRequest);
    while (Atomics.load(answered, 0) === 0) Atomics.wait(answered, 0, 0);
    const answer = receiveMessageOnPort(port)?.message as ChunkAnswer;
    if ("error" in answer) throw new Error(answer.error);
    if (!answer.data) return;
    write(answer.data);
    if (answer.data.length < CHUNK_BYTES) return;
    position += answer.data.length;
  }
}

function applyOne(task: ApplyTask, change: PlannedChange): void {
  checkInterruption();
  if (job.kind === "replace") applyReplace(change, job, options);
  else applyRestore(change, (write) => readOriginal(task, change.restores as number, write), options);
}

/** An outcome for each change, in order. Those that come after a stop get none. */
export async function apply(task: ApplyTask): Promise<FileOutcome[]> {
  const outcomes: FileOutcome[] = [];
  const sleep = (milliseconds: number): Promise<void> => setTimeout(milliseconds).then(checkInterruption);
  for (const change of task.changes) {
    if (closing.length >= MAX_CLOSING_FILES) await closing.shift();
    try {
      await withFileLock(change.path, sleep, () => applyOne(task, change));
      outcomes.push({ status: "changed", path: change.path, matches: change.matches });
    } catch (error) {
      if (error instanceof Stopped) break;
      outcomes.push(failure(change.path, error));
    }
  }
  await Promise.all(closing.splice(0));
  return outcomes;
}
