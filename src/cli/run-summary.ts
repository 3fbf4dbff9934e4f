import { formatCount, formatCounts, formatDuration, plural } from "../format.js";
import { printableLine } from "../printable.js";
import { type Counts, failuresIn, isGreen, outputLines } from "../results.js";
import { countScriptsWithWarnings, type ScriptResult, scriptResults } from "../store/results.js";
import type { Run } from "../store/runs.js";
import type { Store } from "../store/store.js";
import { failureLines } from "./failure-text.js";
import { paintStatus } from "./status-text.js";
import { type Colors, stdout } from "./terminal.js";

const FAILURES_SHOWN = 200;
const OUTPUT_LINES_SHOWN = 5;
const OUTPUT_WIDTH = 200;

/** Each failure with its cause, then the verdict. */
export function printSummary(store: Store, run: Run, counts: Counts): void {
  const { colors } = stdout;
  const failures = failuresIn(counts);
  if (failures > 0) printFailures(store, run, failures, colors);

  const withWarnings = countScriptsWithWarnings(store, run.id);
  if (withWarnings > 0) {
    stdout.line(
      colors.yellow(
        `${plural(withWarnings, "script has", "scripts have")} warnings; \`mrl check\` shows them.`,
      ),
    );
  }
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
    stdout.line(`\n${describeFailure(result, colors).join("\n  ")}`);
  }
  if (failures > FAILURES_SHOWN)
    stdout.line(`\n${formatCount(failures - FAILURES_SHOWN)} more are in the reports.`);
  stdout.line();
}

function describeFailure({ path, status, attempts, last }: ScriptResult, colors: Colors): string[] {
  const tries = attempts > 1 ? colors.dim(` (${attempts} attempts)`) : "";
  const output = outputLines(last?.output ?? "").slice(-OUTPUT_LINES_SHOWN);
  return [
    `${paintStatus(colors, status, status.toUpperCase())} ${colors.bold(printableLine(path))}${tries}`,
    ...(last?.failure
      ? failureLines(last.failure, colors)
      : ["it failed, and then skipped itself on a retry"]),
    ...(last?.warnings ?? []).map((warning) => `${colors.yellow("warning:")} ${printableLine(warning)}`),
    ...output.map((line) => colors.dim(`> ${printableLine(line.slice(0, OUTPUT_WIDTH))}`)),
  ];
}
