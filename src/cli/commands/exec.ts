import fs from "node:fs";
import path from "node:path";
import type { Outcome } from "../../interpreter/runtime/outcome/outcome.js";
import type { Diagnostic } from "../../interpreter/syntax/diagnostics.js";
import { reapOrphans } from "../../native/posix/orphans.js";
import { readConfig } from "../../options/config-file.js";
import { option } from "../../options/option.js";
import { CALL_OPTIONS, override, SCRIPT_OPTIONS } from "../../options/run-options.js";
import {
  type Artifact,
  type Counts,
  emptyCounts,
  isGreen,
  type ResultName,
  titleOf,
  totalOf,
} from "../../results/results.js";
import { TRACE_MEDIA_TYPE } from "../../results/trace.js";
import { type InThreadListener, runInThread } from "../../scheduler/run-in-thread.js";
import { scriptSettings } from "../../scheduler/script-settings.js";
import { UserError } from "../../text/errors.js";
import { formatCounts } from "../../text/format.js";
import { printable, printableLine } from "../../text/printable.js";
import { cliCommand } from "../cli-command.js";
import { EXIT } from "../exit-codes.js";
import { Interrupts } from "../signals.js";
import { locatedFailure } from "../terminal/failure-text.js";
import { paintStatus } from "../terminal/status-text.js";
import { stderr, stdout } from "../terminal/terminal.js";

function findScript(argument: string): string {
  const file = [argument, argument.replaceAll("\\", "/")].find((spelling) => fs.existsSync(spelling));
  if (file === undefined) throw new UserError(`no script found: ${argument} does not exist`);
  if (fs.statSync(file).isDirectory())
    throw new UserError(`${argument} is a folder; \`mrl run\` runs a folder`);
  return path.resolve(file);
}

/** The script's output goes to standard output, and all that is said about it to standard error. */
class Printer implements InThreadListener {
  readonly counts: Counts = emptyCounts();

  /** `traceText` is given only with --trace. */
  constructor(private readonly traceText: typeof import("../../text/trace-text.js").traceText | undefined) {}

  print(line: string): void {
    // A pipe or a file gets the exact text.
    stdout.buffered(`${stdout.isTerminal ? printable(line) : line}\n`);
  }

  attach({ mediaType, data }: Artifact): void {
    if (mediaType !== TRACE_MEDIA_TYPE || !this.traceText) return;
    stdout.flush();
    stderr.line(this.traceText(JSON.parse(Buffer.from(data).toString())));
  }

  onDiagnostics(diagnostics: Diagnostic[]): void {
    for (const each of diagnostics) {
      const isBrief = each.severity === "warning" && !stderr.isTerminal;
      stderr.line(locatedFailure(each, each.severity, stderr.colors, isBrief));
    }
    if (diagnostics.some(({ severity }) => severity === "error")) this.counts.error++;
  }

  onResult(name: ResultName, outcome: Outcome): void {
    const status = outcome.status === "stopped" ? "not-run" : outcome.status;
    this.counts[status]++;
    stdout.flush();
    if (status !== "not-run" && (name.case !== undefined || (name.setup && status !== "passed")))
      stderr.line(`${paintStatus(stderr.colors, status, status.padEnd(7))} ${printableLine(titleOf(name))}`);
    for (const warning of outcome.warnings ?? [])
      stderr.line(locatedFailure(warning, "warning", stderr.colors, !stderr.isTerminal));
    if (outcome.status === "skipped") stderr.line(`skipped: ${printableLine(outcome.reason)}`);
    if ("failure" in outcome)
      stderr.line(locatedFailure(outcome.failure, status === "skipped" ? "failed" : status, stderr.colors));
  }
}

export const command = cliCommand({
  usage: "<script>",
  argumentCount: [1, 1],
  flags: {
    ...SCRIPT_OPTIONS,
    case: CALL_OPTIONS.case,
    trace: option.switch("print the last statements, with their values and times"),
  },
  examples: [
    ["mrl exec import.mrl --var FILE=orders.csv", "Run one script, with $$FILE set"],
    ["mrl exec prices.mrl --case 'sale*' --trace", "Run some of its cases, and show each step"],
  ],
  async run([argument = ""], { trace, ...given }) {
    const settings = scriptSettings({ ...override(readConfig(), given), trace: trace ? "on" : "off" });
    const printer = new Printer(trace ? (await import("../../text/trace-text.js")).traceText : undefined);
    const interrupts = new Interrupts();
    reapOrphans();
    await runInThread(
      findScript(argument),
      settings,
      { case: given.case, signal: interrupts.signal },
      printer,
    );
    const { counts } = printer;
    if (totalOf(counts) > 1) stderr.line(formatCounts(counts));
    return interrupts.exitCode ?? (isGreen(counts) ? EXIT.green : EXIT.red);
  },
});
