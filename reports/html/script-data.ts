import { clip } from "../../src/interpreter/outcome.js";
import { isFailure } from "../../src/results.js";
import { failureOf, scriptsWithArtifacts } from "../../src/store/history.js";
import {
  artifactsOf,
  attemptsOf,
  type ScriptResult,
  type StoredArtifact,
  type StoredAttempt,
  scriptResults,
} from "../../src/store/results.js";
import type { Store } from "../../src/store/store.js";
import { Causes } from "../causes.js";
import { comparedValues } from "../compared-values.js";
import { Comparison } from "../comparison.js";
import { roundMs } from "../json-pieces.js";
import { type RunSummary, summarize } from "../summary.js";
import { copyAttachment } from "./attachments.js";
import type { DataFolder } from "./data-folder.js";
import {
  type AttemptDetails,
  DETAILS_CALLBACK,
  detailsFileName,
  type Remarks,
  type ScriptDetails,
  type ScriptRow,
  type ScriptTables,
  type Seat,
  type Span,
  type TrendPoint,
} from "./page-data.js";

const NOTE_LENGTH = 200;
const VALUE_LENGTH = 40;
/** Roughly, in characters. Opening a script loads one such file. */
const DETAILS_PER_FILE = 512 * 1024;
const SIZE_OF_AN_ENTRY = 100;
const SIZE_OF_A_FAILURE = 1000;
/** Of a script with more attempts than twice this, the page shows the first and the last ones. */
const ATTEMPTS_AT_EACH_END = 10;

/** Gives each distinct value an index. */
class Table<T> {
  readonly values: T[] = [];
  private readonly indexes = new Map<string, number>();

  indexOf(key: string, value: T): number {
    let index = this.indexes.get(key);
    if (index === undefined) {
      index = this.values.push(value) - 1;
      this.indexes.set(key, index);
    }
    return index;
  }
}

function trendPoint({ id, startedAt, durationMs, counts, verdict }: RunSummary): TrendPoint {
  return { id, startedAt, durationMs, counts, isPassed: verdict === "passed" };
}

/** Turns a run of scripts into the page's data in one pass, and writes details to files as they pile up. */
export class ScriptData {
  private readonly comparison: Comparison;
  private readonly withArtifacts: Set<number>;
  private readonly causes = new Causes();
  private readonly seats = new Table<Seat>();
  private readonly tagSets = new Table<string[]>();
  private readonly detailEnds: number[] = [];
  private details: ScriptDetails[] = [];
  private detailsSize = 0;

  constructor(
    private readonly store: Store,
    private readonly run: RunSummary,
    private readonly folder: DataFolder,
  ) {
    this.comparison = new Comparison(store, run);
    this.withArtifacts = scriptsWithArtifacts(store, run.id);
  }

  *rows(): Generator<ScriptRow> {
    for (const result of scriptResults(this.store, this.run.id)) {
      const { path, status, tags } = result;
      const row: ScriptRow = [
        path,
        status,
        this.tagSets.indexOf(tags.join("\n"), tags),
        this.addAttempts(result),
      ];
      const remarks = this.remarksOn(result);
      if (remarks) row.push(remarks);
      yield row;
      if (this.detailsSize >= DETAILS_PER_FILE) this.writeDetails();
    }
  }

  /** Call it after `rows`. */
  tables(): ScriptTables {
    const earlier = this.comparison.earlierRuns.map((run) => summarize(this.store, run));
    return {
      seats: this.seats.values,
      tagSets: this.tagSets.values,
      causes: this.causes.list,
      trend: [...earlier, this.run].map(trendPoint),
      detailEnds: this.detailEnds,
      lastDetails: this.details,
    };
  }

  private remarksOn(result: ScriptResult): Remarks | undefined {
    const { scriptId, status, last } = result;
    const change = this.comparison.changeOf(scriptId, status);
    if (status === "passed") return change && { change };
    const failure = failureOf(this.store, this.run.id, result);
    const note = failure?.message ?? last?.skipReason;
    if (note === undefined && !isFailure(status)) return undefined;
    return {
      note: note && clip(note, NOTE_LENGTH),
      values: failure && comparedValues(failure, VALUE_LENGTH),
      cause: isFailure(status) ? this.causes.add(status, failure) : undefined,
      change,
    };
  }

  private addAttempts({ scriptId, attempts: count, last }: ScriptResult): Span[] {
    const { store, run } = this;
    const artifacts = this.withArtifacts.has(scriptId) ? artifactsOf(store, run.id, scriptId) : [];
    const spans: Span[] = [];
    const attempts: AttemptDetails[] = [];
    for (const attempt of count > 1 ? attemptsOf(store, run.id, scriptId) : last ? [last] : []) {
      const { machine, lane, worker, number } = attempt;
      const seat = this.seats.indexOf(`${worker} ${lane} ${machine}`, { machine, lane, worker });
      spans.push([seat, roundMs(attempt.startedAt - run.startedAt), roundMs(attempt.durationMs)]);
      if (number <= ATTEMPTS_AT_EACH_END || number > count - ATTEMPTS_AT_EACH_END) {
        attempts.push(this.detailsOf(attempt, artifacts));
      }
    }
    this.details.push({ attempts, past: this.comparison.pastOf(scriptId) });
    this.detailsSize += SIZE_OF_AN_ENTRY;
    return spans;
  }

  private detailsOf(attempt: StoredAttempt, artifacts: StoredArtifact[]): AttemptDetails {
    const { number, status, output, failure, skipReason, warnings } = attempt;
    const details: AttemptDetails = { number, status, output, failure, skipReason };
    const own = artifacts.filter((artifact) => artifact.attempt === number);
    if (own.length > 0)
      details.attachments = own.map((each) => copyAttachment(this.store, this.folder, each));
    if (warnings.length > 0) details.warnings = warnings;
    this.detailsSize += output.length + (own.length + warnings.length) * SIZE_OF_AN_ENTRY;
    if (failure)
      this.detailsSize += SIZE_OF_A_FAILURE + (failure.expected?.length ?? 0) + (failure.actual?.length ?? 0);
    return details;
  }

  private writeDetails(): void {
    const part = this.detailEnds.length;
    this.folder.add(
      detailsFileName(part),
      () => `${DETAILS_CALLBACK}(${part},${JSON.stringify(this.details)})\n`,
    );
    this.detailEnds.push((this.detailEnds.at(-1) ?? 0) + this.details.length);
    this.details = [];
    this.detailsSize = 0;
  }
}
