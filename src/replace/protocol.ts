// What the threads of a replace or undo run are told, and what they tell. No file's content crosses threads.
import type { RegexTrap, Search } from "../files/replace/search.js";
import type { FileOutcome } from "../store/file-changes.js";
import type { Original } from "../store/originals.js";
import type { Run } from "../store/runs.js";

export interface ReplaceRequest {
  kind: "replace";
  search: Search;
  includeBinary: boolean;
  /** Anything but `write` leaves the files alone, and needs no store. */
  action: "write" | "diff" | "check";
  keepOriginals: boolean;
  /** The real path of the table that the search came from. */
  pairsFile: string | undefined;
}

export interface UndoRequest {
  kind: "undo";
  /** Restore edited and deleted files too. */
  force: boolean;
}

export type ChangeRequest = ReplaceRequest | UndoRequest;
/** A path for a replace, an original for an undo. */
export type Item = string | Original;

/** One pass of the threads over a list. */
export interface Round {
  items: Item[];
  /** Cell 0 is the index of the first item that no thread has claimed. */
  next: Int32Array;
  /** How many items a thread claims at a time. */
  claimSize: number;
  /** Whether to leave huge files to a later round. */
  postponesHuge: boolean;
  /** From `SharedState`. */
  shared: SharedArrayBuffer;
  /** Absent if nothing is written. */
  stored?: { file: string; run: Run };
}

export interface WorkerSettings {
  request: ChangeRequest;
  hasSpareDescriptors: boolean;
}

/** Something that the user should hear about a file, whatever became of it. */
export type Remark = { path: string } & ({ trap: RegexTrap } | { guessedEncoding: string });

export interface FileDiff {
  path: string;
  matches: number;
  /** Undefined if they would be too large. */
  hunks: string | undefined;
}

/** What a thread has done since it last told. */
export interface Progress {
  done: number;
  outcomes: FileOutcome[];
  remarks: Remark[];
  postponed: Item[];
  /** In a dry run, for each claim that is dealt with: where it starts, and its diffs. */
  diffs: [start: number, diffs: FileDiff[]][];
}

export type WorkerMessage = { progress: Progress } | { isDone: true; problem?: string };
