import { isFailure, isGreen, type Status, warningsWithCodes } from "../../src/results/results.js";
import { activeAttempts } from "../../src/store/activity.js";
import { scriptsWithArtifacts } from "../../src/store/history.js";
import { type ResultEntry, resultBatches } from "../../src/store/result-batches.js";
import {
  artifactsOf,
  attemptsOf,
  countResults,
  descriptionsOf,
  type StoredArtifact,
  type StoredAttempt,
} from "../../src/store/results.js";
import type { Run } from "../../src/store/runs.js";
import type { Store } from "../../src/store/store.js";
import { earlierRunsOfSuite, findVanished } from "../../src/store/vanished.js";
import { clip } from "../../src/text/printable.js";
import { Causes } from "../causes.js";
import { comparedValues } from "../compared-values.js";
import { Comparison } from "../comparison.js";
import { type RunSummary, verdictOf } from "../summary.js";
import { copyArtifacts } from "./attachments.js";
import type { DataFolder } from "./data-folder.js";
import { Details } from "./details.js";
import type {
  AttemptDetails,
  Remarks,
  ScriptDetails,
  ScriptRow,
  ScriptTables,
  Span,
  TrendPoint,
} from "./page-data.js";

const NOTE_LENGTH = 200;
const VANISHED_SHOWN = 1000;
const TREND_RUNS = 20;
const VALUE_LENGTH = 40;
/** Of a script with more attempts than twice this, the page shows the first and the last ones. */
const ATTEMPTS_AT_EACH_END = 10;

const microseconds = (milliseconds: number): number => Math.round(milliseconds * 1000);

function trendPoint(store: Store, run: Run): TrendPoint {
  const { id, startedAt, durationMs } = run;
  const counts = countResults(store, id);
  return { id, startedAt, durationMs, counts, isPassed: verdictOf(run, isGreen(counts)) === "passed" };
}

/** Turns a run of scripts into the page's data, in one pass. */
export class ScriptData {
  readonly details: Details;
  private readonly comparison: Comparison;
  private readonly withArtifacts: Set<number>;
  /** The packed names, as JSON, of the scripts that are running or were cut off. */
  private readonly begun: Set<string>;
  private readonly causes = new Causes();

  constructor(
    private readonly store: Store,
    private readonly run: RunSummary,
    private readonly folder: DataFolder,
  ) {
    this.details = new Details(folder);
    this.begun = new Set(
      activeAttempts(store, run.id).map((each) =>
        JSON.stringify(each.case === undefined ? each.path : [each.path, each.case, 0]),
      ),
    );
    this.comparison = new Comparison(store, run);
    this.withArtifacts = scriptsWithArtifacts(store, run.id);
  }

  /** Yields the rows as JSON: one at a time, or many joined by commas. */
  *rows(): Generator<string> {
    const isSpecial = (id: number): boolean => this.withArtifacts.has(id) || !!this.comparison.pastOf(id);
    for (const { passes, passesJson, outputsJson, others } of resultBatches(
      this.store,
      this.run,
      isSpecial,
    )) {
      if (passes > 0) {
        this.details.add(outputsJson, passes);
        yield passesJson;
      }
      for (const result of others) yield JSON.stringify(this.rowOf(result));
    }
  }

  /** The tables that sum up the rows. Call it after `rows`. */
  tables(): ScriptTables {
    return {
      causes: this.causes.list,
      earlierRuns: this.comparison.earlierRuns.map(({ id }) => id),
      trend: [
        ...earlierRunsOfSuite(this.store, this.run)
          .slice(0, TREND_RUNS - 1)
          .reverse(),
        this.run,
      ].map((run) => trendPoint(this.store, run)),
      vanished: findVanished(this.store, this.run, VANISHED_SHOWN),
      descriptions: descriptionsOf(this.store, this.run.id),
      detailEnds: this.details.ends,
    };
  }

  private rowOf([scriptId, name, status, tags, count]: ResultEntry): ScriptRow {
    const { store, run } = this;
    const artifacts = this.withArtifacts.has(scriptId) ? artifactsOf(store, run.id, scriptId) : [];
    const spans: Span[] = [];
    const details: ScriptDetails = { attempts: [], past: this.comparison.pastOf(scriptId) };
    for (const attempt of count > 0 ? attemptsOf(store, run.id, scriptId) : []) {
      const { machine, lane, worker, number, startedAt, durationMs } = attempt;
      spans.push([machine, lane, worker, microseconds(startedAt - run.startedAt), microseconds(durationMs)]);
      if (number <= ATTEMPTS_AT_EACH_END || number > count - ATTEMPTS_AT_EACH_END) {
        details.attempts.push(this.detailsOf(attempt, artifacts));
      }
    }
    this.details.add(JSON.stringify(details), 1);
    const remarks = this.remarksOn(scriptId, status, details.attempts);
    if (status === "not-run" && this.begun.has(JSON.stringify(name)))
      remarks.note = run.state === "running" ? "it was running" : "it was cut off";
    return [name, status, tags, spans, remarks];
  }

  private remarksOn(scriptId: number, status: Status, attempts: AttemptDetails[]): Remarks {
    const failure = attempts.findLast((attempt) => attempt.failure)?.failure;
    const { skipReason, warnings, checks } = attempts.at(-1) ?? {};
    const note = failure?.message ?? skipReason ?? warnings?.[0]?.replace(/^.*?:(\d+): /, "line $1: ");
    return {
      checks,
      note: note && clip(note, NOTE_LENGTH),
      values: failure && comparedValues(failure, VALUE_LENGTH),
      cause: isFailure(status) ? this.causes.add(status, failure) : undefined,
      warnings: warnings?.length,
      change: this.comparison.changeOf(scriptId, status),
    };
  }

  private detailsOf(attempt: StoredAttempt, artifacts: StoredArtifact[]): AttemptDetails {
    const { number, status, output, failure, skipReason, warnings, checks, checkLines, missedChecks } =
      attempt;
    const details: AttemptDetails = { number, status, output, failure, skipReason, checks };
    if (missedChecks) Object.assign(details, { checkLines, missedChecks });
    const own = artifacts.filter((artifact) => artifact.attempt === number);
    if (own.length > 0) Object.assign(details, copyArtifacts(this.store, this.folder, own));
    if (warnings.length > 0) details.warnings = warningsWithCodes(attempt);
    return details;
  }
}
