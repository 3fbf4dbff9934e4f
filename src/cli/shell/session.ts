// `mrl shell`. This file runs the lines that it is given, with interpreter/shell/, and shows what became of them.
//
//   keyboard.ts        reads them from a terminal, with history.ts and completion.ts
//   dot-commands.ts    the lines that start with a dot, such as `.save`
//   transcript.ts      the lines that have worked

import path from "node:path";
import type { Outcome } from "../../interpreter/runtime/outcome/outcome.js";
import { GrowingScript } from "../../interpreter/shell/growing-script.js";
import { OpenAttempt } from "../../interpreter/shell/open-attempt.js";
import { type Entry, TypedLines } from "../../interpreter/shell/typed-lines.js";
import type { Diagnostic } from "../../interpreter/syntax/diagnostics.js";
import type { Failure } from "../../results/results.js";
import { printableLine } from "../../text/printable.js";
import { masked, strictly } from "../../worker/final-outcome.js";
import type { ScriptSettings } from "../../worker/protocol.js";
import type { ThreadServices } from "../../worker/script-host.js";
import { compileOptionsOf } from "../../worker/script-values.js";
import { locatedFailure } from "../terminal/failure-text.js";
import { printScriptLine, stderr, stdout } from "../terminal/terminal.js";
import { ShellHost } from "./shell-host.js";
import { Transcript } from "./transcript.js";

export function say(text: string): void {
  stdout.flush();
  stderr.line(text);
}

function show(failure: Failure, kind: string): void {
  say(locatedFailure(masked(failure), kind, stderr.colors, kind === "warning" && !stderr.isTerminal));
}

export function showDiagnostics(diagnostics: Diagnostic[]): void {
  for (const each of diagnostics) show(each, each.severity);
}

export class Session {
  readonly typed = new TypedLines(path.resolve("<shell>"));
  readonly transcript = new Transcript();
  readonly script: GrowingScript;
  readonly host: ShellHost;
  readonly attempt: OpenAttempt;
  hasFailed = false;
  isOver = false;

  constructor(
    readonly settings: ScriptSettings,
    services: ThreadServices,
    /** Whether a person is typing. */
    readonly isInteractive: boolean,
  ) {
    this.script = new GrowingScript(this.typed.file, compileOptionsOf(settings));
    const { script, file } = this.script.analysis;
    // Any later line may use the desktop, so programs start as those of a desktop script do.
    const asDesktopScript = { ...script, desktopUse: { file, line: 0 } };
    this.host = new ShellHost(asDesktopScript, settings, services, { print: printScriptLine });
    this.attempt = new OpenAttempt(script, this.host, settings.timeoutSeconds);
  }

  get isGreen(): boolean {
    return !this.hasFailed && !this.transcript.hasUnreadFlag;
  }

  async addLine(line: string): Promise<void> {
    const entry = this.typed.add(line);
    if (entry) await this.run(entry);
  }

  /** At the end of the input: a block that is still open gets its error. */
  async endInput(): Promise<void> {
    if (this.typed.open) await this.run(this.typed.take());
  }

  /** Ends the programs, and removes `?temp`. */
  async close(): Promise<void> {
    this.showOutcome(await this.attempt.close());
    await this.host.cleanUp(true);
    stdout.flush();
  }

  private async run(entry: Entry): Promise<void> {
    const { diagnostics, replaced } = this.script.add(entry);
    showDiagnostics(diagnostics);
    if (!replaced) {
      this.hasFailed = true;
      return;
    }
    const { outcome, flag, endsScript } = await this.attempt.run(this.script.analysis.script);
    await this.host.stopAwaitedPrograms();
    const hasPassed = this.showOutcome(
      flag ? { status: "passed", warnings: outcome.warnings ?? [] } : outcome,
    );
    if (flag) show(flag.cause, "timeout flag");
    if (!endsScript) {
      if (hasPassed) this.transcript.add(entry, flag, replaced);
    } else if (this.isInteractive) say("A script would end here. The shell goes on, until .exit or Ctrl+D.");
    else this.isOver = true;
    stdout.flush();
  }

  /** Tells whether it has passed. */
  private showOutcome(ending: Outcome): boolean {
    const outcome = strictly(ending, this.script.analysis.script, this.settings);
    for (const warning of outcome.warnings ?? []) show(warning, "warning");
    if (outcome.status === "stopped") say("stopped");
    else if (outcome.status === "skipped") say(`skipped: ${printableLine(masked(outcome.reason))}`);
    else if (outcome.status !== "passed") show(outcome.failure, outcome.status);
    this.hasFailed ||= outcome.status !== "passed" && outcome.status !== "skipped";
    return outcome.status === "passed";
  }
}
