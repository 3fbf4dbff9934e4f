// The Markdown summary. Every list and text is capped, so that it fits a pull request comment of 65,536
// characters.

import { type Failure, isFailure, placeOf, titleOf } from "../src/results/results.js";
import { fileChanges } from "../src/store/file-changes.js";
import { failureOf } from "../src/store/history.js";
import { passedWithWarnings, scriptResults } from "../src/store/results.js";
import type { Store } from "../src/store/store.js";
import { findVanished } from "../src/store/vanished.js";
import { formatCount, formatDuration, plural } from "../src/text/format.js";
import { clip, printableLine } from "../src/text/printable.js";
import { Causes } from "./causes.js";
import { comparedValues } from "./compared-values.js";
import { Comparison } from "./comparison.js";
import { describeDrop, describeUnchecked, FEWER_CHECKS_TITLE } from "./evidence-wording.js";
import { type RunSummary, tallyOf, type Verdict } from "./summary.js";
import { type ReportWriter, writeReportFile } from "./write-file.js";

const TEXT_LENGTH = 160;
const OWNER_LENGTH = 60;
const WARNING_LENGTH = 300;
/** The room for the causes: what the other sections leave, however long their texts are. */
const CAUSES_LENGTH = 24_000;
const CAUSES_SHOWN = 10;
const SCRIPTS_OF_A_CAUSE = 3;
const LIST_LENGTH = 10;

const TITLES: Record<Verdict, string> = {
  passed: "✅ Passed",
  failed: "❌ Failed",
  running: "⏳ Still running",
  stopped: "⚠️ Stopped",
  interrupted: "⚠️ Interrupted",
};

/** Puts a user's text into a code span, where nothing in it is markup, a link or a mention. */
function code(text: string, length = TEXT_LENGTH): string {
  const shown = clip(printableLine(text), length);
  if (shown === "") return "(empty)";
  const fence = "`".repeat(1 + Math.max(0, ...(shown.match(/`+/g) ?? []).map(({ length }) => length)));
  const padding = /^[` ]|[` ]$/.test(shown) && shown.trim() !== "" ? " " : "";
  return fence + padding + shown + padding + fence;
}

/** The first items of a list, and how many there are in all. */
class CappedList {
  private readonly items: string[] = [];
  count = 0;

  constructor(private readonly length = LIST_LENGTH) {}

  static of(first: string[], count: number): CappedList {
    const list = new CappedList();
    for (const item of first) list.add(() => item);
    list.count = count;
    return list;
  }

  add(item: () => string): void {
    if (this.count++ < this.length) this.items.push(`- ${item()}\n`);
  }

  text(): string {
    const more = this.count - this.items.length;
    return `${this.items.join("")}${more > 0 ? `- and ${formatCount(more)} more\n` : ""}\n`;
  }

  section(title: string): string {
    return this.count === 0 ? "" : `### ${title} (${formatCount(this.count)})\n\n${this.text()}`;
  }
}

function failedScript(path: string, failure: Failure | undefined): string {
  if (!failure) return code(path);
  const place = failure.file === path ? code(placeOf(failure)) : `${code(path)} at ${code(placeOf(failure))}`;
  const data = failure.data ? `, reading ${code(placeOf(failure.data))}` : "";
  const later = failure.later?.length ? `, and ${plural(failure.later.length, "more failure")}` : "";
  const ran = failure.command ? `, running ${code(clip(failure.command, TEXT_LENGTH))}` : "";
  const values = comparedValues(failure, TEXT_LENGTH);
  return `${place}${data}${ran}${values ? `: expected ${code(values[0])}, actual ${code(values[1])}` : ""}${later}`;
}

function* causeSections(causes: Causes, examples: CappedList[], unit: string): Generator<string> {
  if (causes.list.length === 0) return;
  yield "### Failures by cause\n\n";
  const largestFirst = [...causes.list.entries()].sort(([, a], [, b]) => b.scripts - a.scripts);
  let room = CAUSES_LENGTH;
  for (const [index, { status, title, scripts }] of largestFirst.slice(0, CAUSES_SHOWN)) {
    const heading = `**${plural(scripts, unit)}**, ${status}: ${code(title)}\n\n`;
    const section = heading + examples[index]?.text();
    room -= section.length;
    yield room > 0 ? section : heading;
  }
  const more = largestFirst.length - CAUSES_SHOWN;
  if (more > 0) yield `The HTML report has ${plural(more, "more cause")}.\n\n`;
}

function* scriptSections(store: Store, run: RunSummary): Generator<string> {
  const comparison = new Comparison(store, run);
  const causes = new Causes();
  const examples: CappedList[] = [];
  const [newlyFailing, fixed, nowSkipped, flaky, notRun] = [
    new CappedList(),
    new CappedList(),
    new CappedList(),
    new CappedList(),
    new CappedList(),
  ];
  for (const result of scriptResults(store, run.id)) {
    const { status } = result;
    const path = titleOf(result);
    const name = (): string => code(path);
    const change = comparison.changeOf(result.scriptId, status);
    if (change === "newly-failing") newlyFailing.add(name);
    if (change === "fixed") fixed.add(name);
    if (change === "now-skipped") nowSkipped.add(name);
    if (status === "flaky") flaky.add(name);
    if (status === "not-run") notRun.add(name);
    if (!isFailure(status)) continue;
    const failure = failureOf(store, run.id, result);
    const cause = causes.add(status, failure);
    const owner = result.description?.owner;
    examples[cause] ??= new CappedList(SCRIPTS_OF_A_CAUSE);
    examples[cause].add(
      () => failedScript(path, failure) + (owner ? `; owner ${code(owner, OWNER_LENGTH)}` : ""),
    );
  }
  yield newlyFailing.section("Newly failing") + fixed.section("Fixed") + flaky.section("Flaky");
  yield nowSkipped.section("Failed, now skipped");
  yield checksSection(run);
  yield vanishedSection(store, run) + notRun.section("Not run") + warningsSection(store, run);
  yield* causeSections(causes, examples, run.unit);
}

function checksSection({ fewerChecks, withoutChecks, unit }: RunSummary): string {
  const list = new CappedList();
  for (const each of fewerChecks) list.add(() => `${code(titleOf(each))}: ${describeDrop(each)}`);
  const unchecked = withoutChecks > 0 ? `${describeUnchecked(withoutChecks, unit)}\n\n` : "";
  return unchecked + list.section(FEWER_CHECKS_TITLE);
}

function vanishedSection(store: Store, run: RunSummary): string {
  const vanished = findVanished(store, run, LIST_LENGTH);
  if (!vanished) return "";
  const items = vanished.names.map((name) => code(titleOf(name)));
  return CappedList.of(items, vanished.count).section(`Gone since run ${vanished.runId}`);
}

function warningsSection(store: Store, run: RunSummary): string {
  const items = passedWithWarnings(store, run.id, LIST_LENGTH).map(
    ({ warnings: [first = "", ...others], ...name }) => {
      const script = first.startsWith(`${titleOf(name)}:`) ? "" : `${code(titleOf(name))}: `;
      return `${script}${code(first, WARNING_LENGTH)}${others.length > 0 ? ` and ${others.length} more` : ""}`;
    },
  );
  return CappedList.of(items, run.withWarnings).section("Passed with warnings");
}

function* fileSections(store: Store, run: RunSummary): Generator<string> {
  const lists = {
    failed: new CappedList(),
    changed: new CappedList(),
    renamed: new CappedList(),
    skipped: new CappedList(),
  };
  for (const { path, status, matches, reason, newName } of fileChanges(store, run.id)) {
    if (status === "unchanged") continue;
    const note = reason ?? newName;
    lists[status].add(() => `${code(path)}: ${note ? code(note) : plural(matches, "match", "matches")}`);
  }
  yield lists.failed.section("Failed");
  yield lists.changed.section(run.kind === "undo" ? "Restored" : "Changed");
  yield lists.renamed.section("Renamed");
  yield lists.skipped.section("Skipped");
}

function* pieces(store: Store, run: RunSummary): Generator<string> {
  const started = `${new Date(run.startedAt).toISOString().slice(0, 16).replace("T", " ")} UTC`;
  const took = formatDuration(run.durationMs).replace("<", "under ");
  yield `## ${TITLES[run.verdict]}: ${run.headline}\n\n`;
  yield `**${tallyOf(run)}** in ${took}. Run ${run.id}, started ${started}.\n\n`;
  const { notice, stopReason = "" } = run;
  // The reason can be an error's message, which may hold a user's text.
  if (notice) yield `> ${stopReason ? notice.replace(stopReason, () => code(stopReason)) : notice}\n\n`;
  if (run.scope) yield `> ${run.scope}\n\n`;
  yield* (run.files ? fileSections : scriptSections)(store, run);
}

export const write: ReportWriter = (store, run, file) => writeReportFile(file, pieces(store, run));
