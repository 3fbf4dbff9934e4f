// What the writer hands to the page. The page imports this file, so it must not need Node.
import type { Counts, Lane, Status } from "../../src/results.js";
import type { FileChange } from "../../src/store/file-changes.js";
import type { StoredAttempt } from "../../src/store/results.js";
import type { Cause } from "../causes.js";
import type { Change, PastStatuses } from "../comparison.js";
import type { RunSummary } from "../summary.js";

/** The ids of the page's elements that hold JSON. */
export const DATA_ID = { run: "run-data", rows: "row-data", tables: "table-data" } as const;
/** The function that a file of details calls. A page on disk may load scripts, but not fetch data. */
export const DETAILS_CALLBACK = "mrlDetails";
export const detailsFileName = (part: number): string => `details-${part}.js`;

export interface PageRun
  extends Pick<
    RunSummary,
    | "id"
    | "kind"
    | "startedAt"
    | "durationMs"
    | "machine"
    | "counts"
    | "files"
    | "verdict"
    | "headline"
    | "notice"
  > {
  /** Beside the page. It holds attachments and details, and exists only if there are any. */
  dataFolder: string;
  replace?: { find: string; replacement: string; canBeUndone: boolean };
  undoes?: number;
}

/** One worker of one machine. */
export interface Seat {
  machine: string;
  lane: Lane;
  worker: number;
}

/** One attempt on the timeline. `seat` is an index into `seats`; `startMs` counts from the run's start. */
export type Span = [seat: number, startMs: number, durationMs: number];

/** What only a script that did not simply pass has. */
export interface Remarks {
  /** The start of the failure's message, or the reason for a skip. */
  note?: string;
  /** A part of each, if a check failed. */
  values?: [expected: string, actual: string];
  /** An index into `causes`. */
  cause?: number;
  change?: Change;
}

/** A tuple, because there may be 100,000. `tagSet` is an index into `tagSets`. */
export type ScriptRow = [path: string, status: Status, tagSet: number, attempts: Span[], remarks?: Remarks];
export type FileRow = FileChange;

export interface Attachment {
  name: string;
  bytes: number;
  /** In the data folder. */
  file: string;
  isImage: boolean;
}

export interface AttemptDetails
  extends Pick<StoredAttempt, "number" | "status" | "output" | "failure" | "skipReason"> {
  warnings?: string[];
  attachments?: Attachment[];
}

/** What is loaded only when a script is opened. */
export interface ScriptDetails {
  attempts: AttemptDetails[];
  past?: PastStatuses;
}

export interface TrendPoint {
  id: number;
  startedAt: number;
  durationMs: number;
  counts: Counts;
  isPassed: boolean;
}

/** What is known only after the last row. */
export interface ScriptTables {
  seats: Seat[];
  tagSets: string[][];
  causes: Cause[];
  /** Oldest first, ending with this run. */
  trend: TrendPoint[];
  /** For each file of details, the index of the first row that is no longer in it. */
  detailEnds: number[];
  /** The details of the rows after those. For a small run that is all of them, and the page is one file. */
  lastDetails: ScriptDetails[];
}
