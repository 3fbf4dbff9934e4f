import { fileChanges } from "../src/store/file-changes.js";
import { failureOf } from "../src/store/history.js";
import { hasCases, scriptResults } from "../src/store/results.js";
import type { Store } from "../src/store/store.js";
import { printableLine } from "../src/text/printable.js";
import { reasonOf } from "./failure-wording.js";
import { roundMs } from "./json-pieces.js";
import type { RunSummary } from "./summary.js";
import { type ReportWriter, writeReportFile } from "./write-file.js";

type Cell = string | number | null | undefined;

/** Without a byte order mark, Excel reads the file in the system's code page. */
const BYTE_ORDER_MARK = "\ufeff";
/** Where Excel would see a formula. That includes after a semicolon, which in some locales starts a cell. */
const START_OF_FORMULA = /(^|;)(?=[\s"]*[=+\-@＝＋－＠])/g;

const SCRIPT_COLUMNS =
  "path,status,attempts,duration_ms,started_at,lane,machine,worker,tags,file,line,message,expected,actual";
/**
 * These columns are added only if the run has cases or set-ups, so that other runs' tables keep their width.
 */
const CASE_COLUMNS = ",case,setup";

function cell(value: Cell): string {
  if (typeof value !== "string") return String(value ?? "");
  const inert = printableLine(value).replaceAll("\t", "\\t").replace(START_OF_FORMULA, "$1'");
  return /[",;]|^\s|\s$/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

const record = (cells: Cell[]): string => `${cells.map(cell).join(",")}\r\n`;

function* scriptRecords(store: Store, { id }: RunSummary): Generator<string> {
  const isWide = hasCases(store, id, { orSetups: true });
  yield `${BYTE_ORDER_MARK}${SCRIPT_COLUMNS}${isWide ? CASE_COLUMNS : ""}\r\n`;
  for (const result of scriptResults(store, id)) {
    const { path, status, attempts, tags, last } = result;
    const failure = failureOf(store, id, result);
    yield record([
      path,
      status,
      attempts,
      last && roundMs(last.durationMs),
      last && new Date(last.startedAt).toISOString(),
      last?.lane,
      last?.machine,
      last?.worker,
      tags.join(" "),
      failure?.file,
      failure?.line,
      (failure && reasonOf(failure)) ?? last?.skipReason,
      failure?.expected,
      failure?.actual,
      ...(isWide ? [result.case, result.setup ? 1 : 0] : []),
    ]);
  }
}

function* fileRecords(store: Store, { id }: RunSummary): Generator<string> {
  yield `${BYTE_ORDER_MARK}path,status,matches,reason\r\n`;
  for (const { path, status, matches, reason, newName } of fileChanges(store, id))
    yield record([path, status, matches, newName === undefined ? reason : `to ${newName}`]);
}

export const write: ReportWriter = (store, run, file) =>
  writeReportFile(file, (run.files ? fileRecords : scriptRecords)(store, run));
