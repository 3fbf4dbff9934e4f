// The messages between the threads of a replace or undo run. Each thread reads and writes its files itself, so no
// file's content is among them.
import type { MessagePort } from "node:worker_threads";
import type { RegexTrap, Search } from "../files/replace/search.js";
import type { FileOutcome } from "../store/file-changes.js";
import type { Original } from "../store/originals.js";
import type { Run } from "../store/runs.js";

export interface ReplaceRequest {
  kind: "replace";
  search: Search;
  includeBinary: boolean;
  /** Any action but `write` changes no file, and needs no store. */
  action: "write" | "diff" | "check";
  keepOriginals: boolean;
  keepsTime: boolean;
  /** The real path of the table that the search came from. */
  pairsFile: string | undefined;
  /** Set once the files are listed, if no link leads to any of them. That spares resolving each path. */
  hasRealPaths?: boolean;
}

export interface UndoRequest {
  kind: "undo";
  /** Restore edited and deleted files too. */
  force: boolean;
  keepsTime: boolean;
}

export type ChangeRequest = ReplaceRequest | UndoRequest;
/** A path for a replace, an original for an undo. */
export type Item = string | Original;

/** One pass of the threads over a list. */
export interface Round {
  items: Item[];
  /** Cell 0 is the index of the first item that no thread has claimed. */
  next: Int32Array;
  /** A claim is the run of items that a thread takes from the list in one step. This is its length. */
  claimSize: number;
  /** Whether to leave huge files to a later round. */
  postponesHuge: boolean;
  /** The memory of the run's `SharedState`. */
  shared: SharedArrayBuffer;
  /** The database and the run in it. A dry run has neither. */
  stored?: { file: string; run: Run };
}

export interface WorkerSettings {
  request: ChangeRequest;
  /** Whether the limit on open files leaves room to close replaced files in the background. */
  hasSpareDescriptors: boolean;
}

/** Something that the user should hear about a file, whatever became of it. */
export type Remark = { path: string } & ({ trap: RegexTrap } | { guessedEncoding: string });

export interface FileDiff {
  path: string;
  matches: number;
  /** The hunks of a unified diff. Undefined for a file that is too large for one. */
  hunks: string | undefined;
  /** With `rename`, the file's new path. A file that only moves has no matches and no hunks. */
  newPath?: string;
}

/** What a thread has done since its last message. */
export interface Progress {
  done: number;
  outcomes: FileOutcome[];
  remarks: Remark[];
  postponed: Item[];
  /** In a dry run, for each finished claim: the index of its first item, and its diffs. */
  diffs: [start: number, diffs: FileDiff[]][];
}

/** What a Piscina worker gets. It sends its `Progress` through the port. */
export interface WorkerTask {
  settings: WorkerSettings;
  round: Round;
  progressPort: MessagePort;
}
