import { type Counts, failuresIn, isGreen, type Shard, STATUSES, totalOf } from "../src/results/results.js";
import { countPassedWithoutChecks, type FewerChecks, findFewerChecks } from "../src/store/check-counts.js";
import { RERUN_TAG } from "../src/store/combined-run.js";
import { countFileChanges, type FileCounts } from "../src/store/file-changes.js";
import { countPassedWithWarnings, countResults, countSetups, hasCases } from "../src/store/results.js";
import { listRuns, type Run, type RunState } from "../src/store/runs.js";
import type { Store } from "../src/store/store.js";
import { formatCount, formatCounts, plural } from "../src/text/format.js";

/**
 * How a run as a whole came out. Only a run that finished can have passed. A script has a `Status` instead.
 */
export type Verdict = "passed" | "failed" | Exclude<RunState, "finished">;

/** A run with its verdict, which every report takes from here so that no two can disagree. */
export interface RunSummary extends Run {
  counts: Counts;
  /** How many of `counts` are set-ups. */
  setups: Counts;
  /** For a replace or an undo. */
  files: FileCounts | undefined;
  verdict: Verdict;
  /** How many scripts passed, but with warnings. */
  withWarnings: number;
  /** How many scripts passed without running a check. */
  withoutChecks: number;
  fewerChecks: FewerChecks[];
  /**
   * Whether the counts are of scripts or of cases. In a run with cases, a plain script counts as one case.
   */
  unit: "script" | "case";
  /** The result in a few words, such as "3 of 40 scripts failed". */
  headline: string;
  /** For a run that did not finish: why, and what to do. Commands stand in backticks. */
  notice: string | undefined;
  /** A note on what the verdict leaves out, or which runs it combines. Commands in it stand in backticks. */
  scope: string | undefined;
  /** For a replace or an undo: the latest run of scripts before it, if that is not green. */
  redRun?: { id: number; verdict: Verdict } | undefined;
  /** Nobody named this run: it is reported only as the latest, so a reader may take it for the suite's. */
  isLatestByDefault?: boolean;
}

/** The stored options which show that a run covers only part of its suite, or combines several runs. */
interface PartOptions {
  combinedRuns?: number[];
  /** How many failures of a combined run its last rerun did not try again. */
  keptFailures?: number;
  rerunOf?: number;
  shard?: Shard;
  isPartial?: boolean;
}

export function verdictOf({ state }: Run, isSound: boolean): Verdict {
  return state !== "finished" ? state : isSound ? "passed" : "failed";
}

export function summarize(store: Store, run: Run): RunSummary {
  const counts = countResults(store, run.id);
  const setups = countSetups(store, run.id);
  const files = run.kind === "scripts" ? undefined : countFileChanges(store, run.id);
  const isSound = files ? files.failed === 0 : isGreen(counts);
  const verdict = verdictOf(run, isSound);
  const withWarnings = countPassedWithWarnings(store, run.id);
  const unit = hasCases(store, run.id) ? "case" : "script";
  const caveat =
    verdict === "passed" && withWarnings > 0 ? `, ${formatCount(withWarnings)} with warnings` : "";
  const redRun = files && redRunBefore(store, run);
  return {
    ...run,
    counts,
    setups,
    files,
    verdict,
    withWarnings,
    withoutChecks: countPassedWithoutChecks(store, run.id),
    fewerChecks: findFewerChecks(store, run.id),
    unit,
    headline: files ? filesHeadline(run, files) : runHeadline(run, counts, setups, unit) + caveat,
    notice: noticeFor(run),
    scope: redRun ? redRunNote(redRun) : scopeOf(run),
    redRun,
  };
}

/** `12 passed, 1 failed`, or the like for the files of a replace or an undo. */
export function tallyOf({ counts, files }: RunSummary): string {
  if (!files) return formatCounts(counts);
  const statuses = ["changed", "renamed", "unchanged", "skipped", "failed"] as const;
  const parts = statuses.filter((status) => files[status]);
  return parts.map((status) => `${formatCount(files[status] ?? 0)} ${status}`).join(", ") || "no files";
}

/** Set-ups do not count as scripts or cases, and the headline mentions them only if they failed. */
function runHeadline(run: Run, counts: Counts, setups: Counts, unit: string): string {
  const others = { ...counts };
  for (const status of STATUSES) others[status] -= setups[status];
  const headline = scriptsHeadline(run, others, unit);
  if (failuresIn(setups) === 0) return headline;
  return `${plural(failuresIn(setups), "set-up")} failed; ${headline.replace(/^./, (first) => first.toLowerCase())}`;
}

function scriptsHeadline({ state }: Run, counts: Counts, unit: string): string {
  const total = totalOf(counts);
  const failures = failuresIn(counts);
  const ofAll = (count: number): string => `${formatCount(count)} of ${plural(total, unit)}`;
  if (state !== "finished" || counts["not-run"] > 0) {
    const failed = failures > 0 ? `, ${formatCount(failures)} failed` : "";
    return `${ofAll(total - counts["not-run"])} ran${failed}`;
  }
  if (failures > 0) return `${ofAll(failures)} failed`;
  if (counts.skipped === total) return total === 1 ? `The ${unit} was skipped` : `Every ${unit} was skipped`;
  if (counts.skipped > 0)
    return `${plural(total - counts.skipped, unit)} passed, ${formatCount(counts.skipped)} skipped`;
  return total === 1 ? `The ${unit} passed` : `All ${formatCount(total)} ${unit}s passed`;
}

function filesHeadline({ kind, state }: Run, { changed, renamed, failed }: FileCounts): string {
  // A run that is going on changes files before it records them, so it never says that it has changed none.
  if (state === "running" && changed === 0) return kind === "undo" ? "Restoring files" : "Changing files";
  const files = changed > 0 ? plural(changed, "file") : "No file";
  return [
    `${files} ${kind === "undo" ? "restored" : "changed"}${state === "running" ? " so far" : ""}`,
    renamed && `${formatCount(renamed)} renamed`,
    failed && `${formatCount(failed)} failed`,
  ]
    .filter(Boolean)
    .join(", ");
}

function redRunBefore(store: Store, { id }: Run): RunSummary["redRun"] {
  const [latest] = listRuns(store, { kind: "scripts", before: id, limit: 1 });
  if (!latest) return undefined;
  const verdict = verdictOf(latest, isGreen(countResults(store, latest.id)));
  return verdict === "passed" ? undefined : { id: latest.id, verdict };
}

function redRunNote({ id, verdict }: NonNullable<RunSummary["redRun"]>): string {
  return `This report is only about changed files. The latest run of scripts, run ${id}, is not green: ${verdict}. \`mrl report ${id}\` shows it.`;
}

export const WHY_FAILURES_STAY =
  "A failure that is excluded, or whose script or case was deleted, counts until `mrl run` runs the suite afresh.";

function scopeOf({ id, options }: Run): string | undefined {
  const { combinedRuns, keptFailures, rerunOf, shard, isPartial } = options as PartOptions;
  if (combinedRuns) {
    const [origin, ...reruns] = combinedRuns;
    const kept = keptFailures
      ? ` The last rerun left out ${plural(keptFailures, "failure")}. ${WHY_FAILURES_STAY}`
      : "";
    return `This is run ${origin} with the results of ${reruns.length > 1 ? "runs" : "run"} ${reruns.join(", ")} laid over it. Those have the tag ${RERUN_TAG}.${kept}`;
  }
  if (rerunOf)
    return `This is only a part of the suite: a rerun of what failed in run ${rerunOf}. \`mrl report ${id} --combine\` shows the whole.`;
  if (shard)
    return `This is only a part of the suite: shard ${shard.index}/${shard.total}. \`mrl merge\` joins the shards.`;
  return isPartial ? "This is only a part of the suite: the scripts that had changed." : undefined;
}

function noticeFor(run: Run): string | undefined {
  switch (run.state) {
    case "finished":
      return undefined;
    case "running":
      return `This run had not ended when the report was made. \`mrl report ${run.id}\` brings it up to date.`;
    case "stopped":
      return `This run was stopped early: ${run.stopReason}.${wayOn(run)}`;
    case "interrupted": {
      const unlisted = run.kind === "scripts" ? "" : " It may have changed more files than are listed.";
      return `This run was cut off before its end.${unlisted}${wayOn(run)}`;
    }
  }
}

function wayOn({ id, kind, options }: Run): string {
  if (kind === "scripts") return " `mrl run --resume` runs the rest.";
  if (kind === "undo") return ` \`mrl undo ${options.undoes}\` goes on.`;
  return options.noUndo ? "" : ` \`mrl undo ${id}\` takes it back.`;
}
