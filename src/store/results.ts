import {
  type Attempt,
  type AttemptStatus,
  type Counts,
  type Description,
  emptyCounts,
  type Lane,
  type ResultName,
  type Status,
  warningsWithCodes,
} from "../results/results.js";
import { NAME_COLUMNS, NAME_ORDER, type NameRow, withName } from "./result-names.js";
import type { Store } from "./store.js";

export interface StoredAttempt extends Omit<Attempt, "tags" | "description"> {
  number: number;
}

export interface ScriptResult extends ResultName {
  scriptId: number;
  status: Status;
  tags: string[];
  description: Description | undefined;
  attempts: number;
  /** Undefined for a script that never got to the end of an attempt. */
  last: StoredAttempt | undefined;
}

export interface StoredArtifact {
  attempt: number;
  name: string;
  mediaType: string;
  bytes: number;
  sha256: string;
}

interface AttemptRow {
  number: number;
  attempt_status: AttemptStatus;
  lane: Lane;
  machine: string;
  worker: number;
  started_at: number;
  duration_ms: number;
  skip_reason: string | null;
  warnings: string | null;
  warning_codes: string | null;
  failure: string | null;
  output: string;
  checks: number | null;
  check_lines: string | null;
  missed_checks: string | null;
}

interface ResultRow extends AttemptRow, NameRow {
  script_id: number;
  status: Status;
  tags: string;
  description: string | null;
}

const ATTEMPT_COLUMNS = `number, attempts.status AS attempt_status, lane, machine, worker, started_at, duration_ms,
  skip_reason, warnings, warning_codes, failure, output, checks, check_lines, missed_checks`;

function warningsOf(
  row: Pick<AttemptRow, "warnings" | "warning_codes">,
): Pick<Attempt, "warnings" | "warningCodes"> {
  return {
    warnings: row.warnings === null ? [] : JSON.parse(row.warnings),
    warningCodes: row.warning_codes === null ? undefined : JSON.parse(row.warning_codes),
  };
}

function toAttempt(row: AttemptRow): StoredAttempt {
  return {
    number: row.number,
    status: row.attempt_status,
    lane: row.lane,
    machine: row.machine,
    worker: row.worker,
    startedAt: row.started_at,
    durationMs: row.duration_ms,
    output: row.output,
    failure: row.failure === null ? undefined : JSON.parse(row.failure),
    skipReason: row.skip_reason ?? undefined,
    checks: row.checks ?? undefined,
    checkLines: row.check_lines === null ? undefined : JSON.parse(row.check_lines),
    missedChecks: row.missed_checks === null ? undefined : JSON.parse(row.missed_checks),
    ...warningsOf(row),
  };
}

export function countResults(store: Store, runId: number): Counts {
  const counts = emptyCounts();
  // GROUP BY sorts its rows, so the many scripts that passed are counted separately.
  const rows = store
    .sql<{ status: Status; count: number }>(
      `SELECT status, count(*) AS count FROM results WHERE run_id = @runId AND status <> 'passed' GROUP BY status
       UNION ALL SELECT 'passed', count(*) FROM results WHERE run_id = @runId AND status = 'passed'`,
    )
    .all({ runId });
  for (const { status, count } of rows) counts[status] = count;
  return counts;
}

/** How many of the results that `countResults` counts are set-ups. */
export function countSetups(store: Store, runId: number): Counts {
  const counts = emptyCounts();
  const query =
    "SELECT status FROM scripts CROSS JOIN results ON run_id = ? AND script_id = id WHERE is_setup";
  for (const status of store.sql<Status>(query).pluck().all(runId)) counts[status]++;
  return counts;
}

const PASSED_WITH_WARNINGS = `attempts CROSS JOIN results USING (run_id, script_id)
  WHERE run_id = ? AND warnings IS NOT NULL AND number = attempts AND results.status IN ('passed', 'flaky')`;

export function countPassedWithWarnings(store: Store, runId: number): number {
  return store.sql<number>(`SELECT count(*) FROM ${PASSED_WITH_WARNINGS}`).pluck().get(runId) as number;
}

export function codesOfPassedWithWarnings(store: Store, runId: number): string[] {
  const query = `SELECT DISTINCT value FROM (SELECT warning_codes FROM ${PASSED_WITH_WARNINGS}), json_each(warning_codes)`;
  return store.sql<string>(query).pluck().all(runId);
}

/** The first few scripts that passed with warnings, by name. */
export function passedWithWarnings(
  store: Store,
  runId: number,
  limit: number,
): (ResultName & { warnings: string[] })[] {
  return store
    .sql<NameRow & Pick<AttemptRow, "warnings" | "warning_codes">>(
      `SELECT ${NAME_COLUMNS}, warnings, warning_codes FROM scripts
       JOIN (SELECT script_id, warnings, warning_codes FROM ${PASSED_WITH_WARNINGS}) ON id = script_id
       ORDER BY ${NAME_ORDER} LIMIT ?`,
    )
    .all(runId, limit)
    .map((row) => withName(row, { warnings: warningsWithCodes(warningsOf(row)) }));
}

/** The scripts' descriptions, by path. All cases of a script share one. */
export function descriptionsOf(store: Store, runId: number): Record<string, Description> {
  const rows = store
    .sql<[string, string]>(
      `SELECT DISTINCT path, description FROM results CROSS JOIN scripts ON id = script_id
       WHERE run_id = ? AND description IS NOT NULL`,
    )
    .raw()
    .all(runId);
  return Object.fromEntries(rows.map(([path, json]) => [path, JSON.parse(json)]));
}

export function hasCases(store: Store, runId: number, { orSetups = false } = {}): boolean {
  const query = `SELECT 1 FROM scripts CROSS JOIN results ON run_id = ? AND script_id = id
                 WHERE iif(is_setup, ?, case_name <> '') LIMIT 1`;
  return store.sql(query).get(runId, Number(orSetups)) !== undefined;
}

/** A run's scripts in order of path, one at a time, each with its last attempt. */
export function* scriptResults(
  store: Store,
  runId: number,
  statuses?: readonly Status[],
): Generator<ScriptResult> {
  // Walking the index of paths spares a sort, which would copy every script's output.
  const rows = store
    .sql<ResultRow>(
      `SELECT results.script_id, ${NAME_COLUMNS}, results.status, tags, description, ${ATTEMPT_COLUMNS}
       FROM scripts CROSS JOIN results ON results.run_id = @runId AND results.script_id = scripts.id
       LEFT JOIN attempts ON attempts.run_id = @runId AND attempts.script_id = scripts.id
         AND number = results.attempts
       WHERE @statuses IS NULL OR results.status IN (SELECT value FROM json_each(@statuses))
       ORDER BY ${NAME_ORDER}`,
    )
    .iterate({ runId, statuses: statuses ? JSON.stringify(statuses) : null });
  for (const row of rows) {
    const last = row.number === null ? undefined : toAttempt(row);
    const { script_id: scriptId, status } = row;
    const description = row.description === null ? undefined : JSON.parse(row.description);
    yield withName(row, {
      scriptId,
      status,
      description,
      tags: JSON.parse(row.tags),
      attempts: last?.number ?? 0,
      last,
    });
  }
}

/** Every attempt of a script, first to last, one at a time. */
export function* attemptsOf(store: Store, runId: number, scriptId: number): Generator<StoredAttempt> {
  const rows = store
    .sql<AttemptRow>(
      `SELECT ${ATTEMPT_COLUMNS} FROM attempts WHERE run_id = ? AND script_id = ? ORDER BY number`,
    )
    .iterate(runId, scriptId);
  for (const row of rows) yield toAttempt(row);
}

/** The artifacts of all attempts of a script, in the order they were made. */
export function artifactsOf(store: Store, runId: number, scriptId: number): StoredArtifact[] {
  return store
    .sql<StoredArtifact>(
      `SELECT attempt, name, media_type AS mediaType, bytes, sha256 FROM artifacts
       WHERE run_id = ? AND script_id = ? ORDER BY attempt, id`,
    )
    .all(runId, scriptId);
}

export function readBlob(store: Store, sha256: string): Buffer {
  const row = store.sql<{ data: Buffer }>("SELECT data FROM blobs WHERE sha256 = ?").get(sha256);
  if (!row) throw new Error(`the database ${store.file} lacks the content of the artifact ${sha256}`);
  return row.data;
}
