// The script that is being debugged, with its set-ups and cases. It runs on this thread, as in `mrl exec`.
import fs from "node:fs";
import path from "node:path";
import { Debugger, type Stop } from "../../interpreter/debug/debugger.js";
import type { ExecuteOptions } from "../../interpreter/runtime/execute.js";
import type { CompiledScript } from "../../interpreter/runtime/script.js";
import { checkOptions } from "../../options/library-options.js";
import { CALL_OPTIONS, type Config, override, SCRIPT_OPTIONS } from "../../options/run-options.js";
import { type Failure, type ResultName, titleOf } from "../../results/results.js";
import { runInThread } from "../../scheduler/run-in-thread.js";
import { scriptSettings } from "../../scheduler/script-settings.js";
import { UserError } from "../../text/errors.js";
import type { BreakpointState, Breakpoints } from "./breakpoints.js";

const LAUNCH_OPTIONS = { ...SCRIPT_OPTIONS, case: CALL_OPTIONS.case };

/** The launch request. It may also hold the options of `mrl exec`, named as in mrl.config.json. */
export interface Launch {
  program?: unknown;
  cwd?: string;
  stopOnEntry?: boolean;
  noDebug?: boolean;
}

export interface DebuggeeListener {
  /** Called, and awaited, before each attempt. */
  onCompiled(placed: BreakpointState[]): Promise<void>;
  onStop(debug: Debugger, stop: Stop): void;
  onPrint(line: string): void;
  onFailure(failure: Failure, kind: string): void;
  onOutcome(text: string): void;
}

export class Debuggee {
  /** The name of the script, case or set-up that is running. */
  title = "script";
  private readonly abort = new AbortController();
  private readonly debuggers = new Map<CompiledScript, Debugger>();
  private current: Debugger | undefined;
  private stopsAtFailures = true;

  constructor(
    private readonly breakpoints: Breakpoints,
    private readonly listener: DebuggeeListener,
  ) {}

  /**
   * Runs the script, and resolves with whether every result was green. Rejects with a UserError if it cannot
   * start.
   */
  async run(launch: Launch, readConfig: (folder: string) => Config): Promise<boolean> {
    const { listener } = this;
    const cwd = path.resolve(launch.cwd ?? ".");
    if (typeof launch.program !== "string")
      throw new UserError('the launch request needs "program": the script');
    const file = path.resolve(cwd, launch.program);
    if (!fs.statSync(file, { throwIfNoEntry: false })?.isFile())
      throw new UserError(`no script found: ${file}`);
    const known = Object.entries(launch).filter(([key]) => Object.hasOwn(LAUNCH_OPTIONS, key));
    const given = checkOptions(LAUNCH_OPTIONS, Object.fromEntries(known));
    const settings = scriptSettings({ ...override(readConfig(cwd), given), cwd, trace: "off" });
    let isGreen = true;
    await runInThread(
      file,
      settings,
      {
        case: given.case,
        signal: this.abort.signal,
        beforeAttempt: (script, name) => this.prepare(script, name, launch),
      },
      {
        print: listener.onPrint,
        attach: () => {},
        onDiagnostics(diagnostics) {
          for (const each of diagnostics) listener.onFailure(each, each.severity);
          const error = diagnostics.find(({ severity }) => severity === "error");
          if (error) throw new UserError(`${path.basename(error.file)}:${error.line}: ${error.message}`);
        },
        onResult(name, outcome) {
          for (const warning of outcome.warnings ?? []) listener.onFailure(warning, "warning");
          if ("failure" in outcome) listener.onFailure(outcome.failure, outcome.status);
          listener.onOutcome(
            `${titleOf(name)}: ${outcome.status}${"reason" in outcome ? ` (${outcome.reason})` : ""}`,
          );
          isGreen &&= outcome.status === "passed" || outcome.status === "skipped";
        },
      },
    );
    return isGreen;
  }

  stopAtFailures(isOn: boolean): void {
    this.stopsAtFailures = isOn;
    for (const debug of this.debuggers.values()) debug.stopsAtFailures = isOn;
  }

  pause(): void {
    this.current?.pause();
  }

  /** Stops the script. Its `'@finally` still runs. */
  end(): void {
    this.abort.abort();
    for (const debug of this.debuggers.values()) debug.detach();
  }

  private async prepare(
    script: CompiledScript,
    name: ResultName,
    launch: Launch,
  ): Promise<ExecuteOptions["observe"]> {
    this.title = titleOf(name);
    let placed: BreakpointState[] = [];
    if (!this.debuggers.has(script) && !launch.noDebug && !this.abort.signal.aborted) {
      const stopsOnEntry = launch.stopOnEntry === true && !name.setup;
      const debug: Debugger = new Debugger(script, (stop) => this.listener.onStop(debug, stop), stopsOnEntry);
      debug.stopsAtFailures = this.stopsAtFailures;
      this.debuggers.set(script, debug);
      placed = this.breakpoints.addScript(script, debug);
    }
    this.current = this.debuggers.get(script);
    await this.listener.onCompiled(placed);
    return this.current?.observe;
  }
}
