import { titleOf } from "../src/results/results.js";
import { failureOf } from "../src/store/history.js";
import { scriptResults } from "../src/store/results.js";
import type { Store } from "../src/store/store.js";
import { formatCount, formatDuration } from "../src/text/format.js";
import { clip, printableLine } from "../src/text/printable.js";
import { Comparison } from "./comparison.js";
import { reasonOf } from "./failure-wording.js";
import type { RunSummary } from "./summary.js";

const FAILURES_SHOWN = 5;
const LINE_LENGTH = 160;

export interface ShortSummary {
  /** A few plain lines for a chat message or a mail: the verdict, and the first failures, new ones first. */
  text: string;
  newFailures: number;
}

export function shortSummary(store: Store, run: RunSummary): ShortSummary {
  const comparison = new Comparison(store, run);
  const groups = { new: { count: 0, lines: [] as string[] }, old: { count: 0, lines: [] as string[] } };
  for (const result of scriptResults(store, run.id, ["failed", "error", "timeout"])) {
    const isNew =
      comparison.earlierRuns.length === 0 ||
      comparison.changeOf(result.scriptId, result.status) === "newly-failing";
    const group = isNew ? groups.new : groups.old;
    if (group.count++ >= FAILURES_SHOWN) continue;
    const failure = failureOf(store, run.id, result);
    const reason = failure ? reasonOf(failure) : result.status;
    group.lines.push(
      clip(printableLine(`${titleOf(result)}${isNew ? " (new)" : ""}: ${reason}`), LINE_LENGTH),
    );
  }
  const shown = [...groups.new.lines, ...groups.old.lines].slice(0, FAILURES_SHOWN);
  const more = groups.new.count + groups.old.count - shown.length;
  const lines = [
    `${run.verdict.toUpperCase()}: ${run.headline} (run ${run.id}, ${formatDuration(run.durationMs)})`,
    ...(run.notice ? [printableLine(run.notice)] : []),
    ...shown,
    ...(more > 0 ? [`and ${formatCount(more)} more`] : []),
  ];
  return { text: lines.join("\n"), newFailures: groups.new.count };
}
