// What the writer hands to the page. The page imports this file, so it must not need Node.

import type { ActiveAttempt, Counts, Description, Lane, Status } from "../../src/results/results.js";
import type { Trace } from "../../src/results/trace.js";
import type { FailedAttempt } from "../../src/store/history.js";
import type { PackedName } from "../../src/store/result-batches.js";
import type { StoredAttempt } from "../../src/store/results.js";
import type { Vanished } from "../../src/store/vanished.js";
import type { Cause } from "../causes.js";
import type { Change, PastStatuses } from "../comparison.js";
import type { RunSummary } from "../summary.js";

/** The ids of the page's elements that hold JSON. */
export const DATA_ID = {
  run: "run-data",
  rows: "row-data",
  tables: "table-data",
  details: "detail-data",
} as const;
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
    | "setups"
    | "files"
    | "verdict"
    | "headline"
    | "notice"
    | "scope"
    | "lastActiveAt"
    | "withWarnings"
    | "withoutChecks"
    | "fewerChecks"
    | "unit"
  > {
  /**
   * The name of the folder beside the page that holds attachments and details. It exists only if there are
   * any.
   */
  dataFolder: string;
  /** Milliseconds since 1970. */
  writtenAt: number;
  /** What is running or, if the run is over, what was cut off. */
  active: ActiveAttempt[];
  /** Only on a page that is served live. See `LiveStatus`. */
  revision?: string | undefined;
}

export const STATUS_PATH = "status.json";

/** What a page that is served live asks for every second. */
export interface LiveStatus {
  run: PageRun;
  /** If it is not the page's own, a newer page can be had. */
  revision: string;
  /** The server's clock. */
  now: number;
  /** The latest, newest first. */
  failures: (Omit<FailedAttempt, "failure"> & { message: string; explanation: string })[];
}

/** One attempt on the timeline, in microseconds since the start of the run. */
export type Span = [machine: string, lane: Lane, worker: number, startUs: number, durationUs: number];

/** A script that simply passed has only `checks`. */
export interface Remarks {
  /** How many the last attempt ran, if that is known. */
  checks?: number | null;
  /** The start of the failure's message, the reason for a skip, or the first warning. */
  note?: string;
  /** A part of the expected and of the actual value, if a check failed. */
  values?: [expected: string, actual: string];
  /** An index into `causes`. */
  cause?: number;
  change?: Change;
  /** How many warnings the last attempt had. */
  warnings?: number;
}

/**
 * One script's row, as a tuple because there may be 100,000. The store writes some itself: see `ResultBatch`.
 */
export type ScriptRow = [
  name: PackedName,
  status: Status,
  tags: string[],
  attempts: Span[],
  remarks?: Remarks,
];

export interface Attachment {
  name: string;
  bytes: number;
  /** The file's name in the data folder. */
  file: string;
  isImage: boolean;
}

export interface AttemptDetails
  extends Pick<
    StoredAttempt,
    "number" | "status" | "output" | "failure" | "skipReason" | "checks" | "checkLines" | "missedChecks"
  > {
  warnings?: string[];
  attachments?: Attachment[];
  /** The attempt's trace, with its pictures named as in the data folder. */
  trace?: Trace;
}

/** What is loaded only when a script is opened. */
export interface ScriptDetails {
  attempts: AttemptDetails[];
  past?: PastStatuses;
}

/** For a script that simply passed, its output is all there is. */
export type DetailsEntry = ScriptDetails | string;

export interface TrendPoint {
  id: number;
  startedAt: number;
  durationMs: number;
  counts: Counts;
  isPassed: boolean;
}

/** What is known only after the last row. */
export interface ScriptTables {
  causes: Cause[];
  /** The numbers of the runs that a script's `past` tells of. */
  earlierRuns: number[];
  /** The runs of the same suite, oldest first, ending with this one. */
  trend: TrendPoint[];
  vanished?: Vanished;
  /** By path. */
  descriptions: Record<string, Description>;
  /**
   * For each file of details, the index of the first row after it. The details of later rows are in the page.
   */
  detailEnds: number[];
}
