import fs from "node:fs";
import path from "node:path";
import type { Outcome } from "../../interpreter/runtime/outcome/outcome.js";
import type { Diagnostic } from "../../interpreter/syntax/diagnostics.js";
import { reapOrphans } from "../../native/posix/orphans.js";
import { readConfig } from "../../options/config-file.js";
import { type Option, option } from "../../options/option.js";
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
import { printableLine } from "../../text/printable.js";
import { cliCommand } from "../cli-command.js";
import { EXIT } from "../exit-codes.js";
import { PRIVATE_DESKTOP_FLAG, withPrivateDesktop } from "../private-desktop.js";
import { Interrupts } from "../signals.js";
import { locatedFailure } from "../terminal/failure-text.js";
import { paintStatus } from "../terminal/status-text.js";
import { printScriptLine, stderr, stdout } from "../terminal/terminal.js";

const USAGE = "<script> | -e LINE... | -";

function findScript(argument: string): string {
  const file = [argument, argument.replaceAll("\\", "/")].find((spelling) => fs.existsSync(spelling));
  if (file === undefined) throw new UserError(`no script found: ${argument} does not exist`);
  if (fs.statSync(file).isDirectory())
    throw new UserError(`${argument} is a folder; \`mrl run\` runs a folder`);
  return path.resolve(file);
}

interface Source {
  file: string;
  source?: string;
}

/** Lines that stand in no file run as if they stood in one in the current folder. */
async function chooseSource(argument: string | undefined, lines: string[] | undefined): Promise<Source> {
  if (lines && argument !== undefined) throw new UserError("give either a script or -e, not both");
  if (lines) return { file: path.resolve("<lines>"), source: lines.join("\n") };
  if (argument === undefined) throw new UserError(`too few arguments; usage: mrl exec ${USAGE}`);
  if (argument !== "-") return { file: findScript(argument) };
  const { wholeInput } = await import("../terminal/standard-input.js");
  return { file: path.resolve("<stdin>"), source: await wholeInput() };
}

const evalOption: Option<string[]> = {
  help: "run this line instead of a script; repeatable",
  placeholder: "LINE",
  alias: "e",
  parse: (value) => [value].flat().map(String),
};

/** The script's output goes to standard output, and all that is said about it to standard error. */
class Printer implements InThreadListener {
  readonly counts: Counts = emptyCounts();

  /** `traceText` is given only with --trace. */
  constructor(private readonly traceText: typeof import("../../text/trace-text.js").traceText | undefined) {}

  readonly print = printScriptLine;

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
  usage: USAGE,
  argumentCount: [0, 1],
  flags: {
    eval: evalOption,
    ...SCRIPT_OPTIONS,
    ...PRIVATE_DESKTOP_FLAG,
    case: CALL_OPTIONS.case,
    trace: option.switch("print the last statements, with their values and times"),
  },
  examples: [
    ["mrl exec import.mrl --var FILE=orders.csv", "Run one script, with $$FILE set"],
    ["mrl exec prices.mrl --case 'sale*' --trace", "Run some of its cases, and show each step"],
    ["mrl exec -e 'CAL.$$N=6*7' -e 'PRT.$$N'", "Run two lines"],
    ["generate-script | mrl exec -", "Run standard input"],
  ],
  async run([argument], { eval: lines, desktops, trace, ...given }) {
    const settings = scriptSettings({ ...override(readConfig(), given), trace: trace ? "on" : "off" });
    const printer = new Printer(trace ? (await import("../../text/trace-text.js")).traceText : undefined);
    const { file, source } = await chooseSource(argument, lines);
    const interrupts = new Interrupts();
    reapOrphans();
    await withPrivateDesktop(desktops !== undefined && !settings.skipDesktop, () =>
      runInThread(file, settings, { source, case: given.case, signal: interrupts.signal }, printer),
    );
    const { counts } = printer;
    if (totalOf(counts) > 1) stderr.line(formatCounts(counts));
    return interrupts.exitCode ?? (isGreen(counts) ? EXIT.green : EXIT.red);
  },
});
