import type { MessagePort } from "node:worker_threads";
import type { FileOutcome, Original, PlannedChange } from "./change.js";
import type { ReplaceJob } from "./plan-replace.js";
import type { UndoJob } from "./plan-restore.js";

export type ChangeJob = ReplaceJob | UndoJob;
/** A path for a replace, an original for an undo. */
export type ChangeItem = string | Original;

export interface ChangeWorkerData {
  job: ChangeJob;
  /** Cell 0 is set when the run is to stop. */
  stop: Int32Array;
  hasSpareDescriptors: boolean;
}

/** For the first few items, at least one unless the run stops. `null` is a file without a match. */
export type Plans = (PlannedChange | FileOutcome | null)[];

export interface ApplyTask {
  changes: PlannedChange[];
  /** In an undo: the main thread answers each `ChunkRequest`, and then sets cell 0 of `answered`. */
  originals?: { port: MessagePort; answered: Int32Array };
}

export type ChunkRequest = [originalId: number, position: number];
export type ChunkAnswer = { data: Uint8Array | undefined } | { error: string };
