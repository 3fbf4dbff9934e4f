import { describeDrop, describeUnchecked, FEWER_CHECKS_TITLE } from "../../../reports/evidence-wording.js";
import { descriptionLines } from "../../../reports/failure-wording.js";
import { levelOfWarning } from "../../interpreter/warnings/strict-level.js";
import {
  type Counts,
  type Failure,
  failuresIn,
  isGreen,
  outputLines,
  titleOf,
  totalOf,
  warningsWithCodes,
} from "../../results/results.js";
import { countPassedWithoutChecks, findFewerChecks } from "../../store/check-counts.js";
import { failureOf } from "../../store/history.js";
import {
  codesOfPassedWithWarnings,
  countPassedWithWarnings,
  countSetups,
  hasCases,
  passedWithWarnings,
  type ScriptResult,
  scriptResults,
} from "../../store/results.js";
import type { Run } from "../../store/runs.js";
import type { Store } from "../../store/store.js";
import { findVanished } from "../../store/vanished.js";
import { formatCount, formatCounts, formatDuration, plural } from "../../text/format.js";
import { printableLine } from "../../text/printable.js";
import { failureLines } from "../terminal/failure-text.js";
import { paintStatus } from "../terminal/status-text.js";
import { type Colors, stdout } from "../terminal/terminal.js";

const FAILURES_SHOWN = 200;
const NAMES_SHOWN = 10;
const OUTPUT_LINES_SHOWN = 5;
const OUTPUT_WIDTH = 200;

/** Each failure with its cause, then the verdict. */
export function printSummary(store: Store, run: Run, counts: Counts): void {
  const { colors } = stdout;
  const failures = failuresIn(counts);
  if (failures > 0) printFailures(store, run, failures, colors);

  printWarnings(store, run, colors);
  printEvidence(store, run, colors);
  printVanished(store, run, colors);
  if (counts.skipped > 0 && counts.skipped === totalOf(counts) - countSetups(store, run.id).passed)
    stdout.line(colors.yellow("warning: every script was skipped, so this run has checked nothing."));
  if (run.stopReason !== undefined) {
    stdout.line(`Stopped early: ${printableLine(run.stopReason)}. \`mrl run --resume\` runs the rest.`);
  }
  const verdict = colors.bold(isGreen(counts) ? colors.green("PASSED") : colors.red("FAILED"));
  const tally = formatCounts(counts, (status, text) => paintStatus(colors, status, text));
  stdout.line(`${verdict}  ${tally} in ${formatDuration(run.durationMs)} (run ${run.id})`);
}

function printFailures(store: Store, run: Run, failures: number, colors: Colors): void {
  let shown = 0;
  for (const result of scriptResults(store, run.id, ["failed", "error", "timeout"])) {
    if (shown++ === FAILURES_SHOWN) break;
    stdout.line(`\n${describeFailure(result, failureOf(store, run.id, result), colors).join("\n  ")}`);
  }
  if (failures > FAILURES_SHOWN)
    stdout.line(`\n${formatCount(failures - FAILURES_SHOWN)} more are in the reports.`);
  stdout.line();
}

function printWarnings(store: Store, run: Run, colors: Colors): void {
  const count = countPassedWithWarnings(store, run.id);
  if (count === 0) return;
  // Each warning is shown once, though the cases of a script, or the scripts of an include, repeat it.
  const shown = new Set(passedWithWarnings(store, run.id, NAMES_SHOWN).flatMap(({ warnings }) => warnings));
  for (const warning of shown) stdout.line(warningLine(warning, colors));
  const level = Math.max(
    1,
    ...codesOfPassedWithWarnings(store, run.id).map((code) => levelOfWarning({ code })),
  );
  const flag = level === 1 ? "--strict" : `--strict-level ${level}`;
  const rest = count > NAMES_SHOWN ? " The reports have them all." : "";
  stdout.line(
    colors.yellow(
      `${plural(count, hasCases(store, run.id) ? "case" : "script")} passed with warnings, which ${flag} does not accept.${rest}`,
    ),
  );
}

function printEvidence(store: Store, run: Run, colors: Colors): void {
  const fewer = findFewerChecks(store, run.id);
  if (fewer.length > 0) stdout.line(colors.yellow(`${FEWER_CHECKS_TITLE}:`));
  for (const each of fewer.slice(0, NAMES_SHOWN))
    stdout.line(`  ${printableLine(titleOf(each))}: ${describeDrop(each)}`);
  if (fewer.length > NAMES_SHOWN) stdout.line(`  and ${formatCount(fewer.length - NAMES_SHOWN)} more`);
  const unchecked = countPassedWithoutChecks(store, run.id);
  if (unchecked > 0)
    stdout.line(colors.yellow(describeUnchecked(unchecked, hasCases(store, run.id) ? "case" : "script")));
}

function printVanished(store: Store, run: Run, colors: Colors): void {
  const vanished = findVanished(store, run, NAMES_SHOWN);
  if (!vanished) return;
  const { runId, count, names } = vanished;
  const more = count > names.length ? ` and ${formatCount(count - names.length)} more` : "";
  stdout.line(
    colors.yellow(`Gone since run ${runId}: ${printableLine(names.map(titleOf).join(", "))}${more}`),
  );
}

const warningLine = (warning: string, colors: Colors): string =>
  `${colors.yellow("warning:")} ${printableLine(warning)}`;

function describeFailure(result: ScriptResult, failure: Failure | undefined, colors: Colors): string[] {
  const { status, attempts, last } = result;
  const tries = attempts > 1 ? colors.dim(` (${attempts} attempts)`) : "";
  const output = outputLines(last?.output ?? "").slice(-OUTPUT_LINES_SHOWN);
  return [
    `${paintStatus(colors, status, status.toUpperCase())} ${colors.bold(printableLine(titleOf(result)))}${tries}`,
    ...(last?.status === "skipped" ? ["it failed, and then skipped itself on a retry"] : []),
    ...(last?.status === "passed" && !result.setup
      ? ["it passed only on a retry, which --fail-on-flaky does not accept"]
      : []),
    ...(failure ? failureLines(failure, colors) : []),
    ...(last ? warningsWithCodes(last) : []).map((warning) => warningLine(warning, colors)),
    ...descriptionLines(result.description).map((line) => colors.dim(printableLine(line))),
    ...output.map((line) => colors.dim(`> ${printableLine(line.slice(0, OUTPUT_WIDTH))}`)),
  ];
}
