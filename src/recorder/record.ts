// Starts the program as the script's `EXE.` will, and records until it ends or the caller stops.
import { setTimeout as sleep } from "node:timers/promises";
import { compile } from "../interpreter/analysis/compile.js";
import { describeEnd, lastLines } from "../interpreter/commands/program/output.js";
import { startProgram } from "../interpreter/commands/program/start.js";
import { Machine } from "../interpreter/runtime/machine.js";
import type { CompiledScript } from "../interpreter/runtime/script.js";
import type { Desktop, TopWindow } from "../native/desktop.js";
import type { Program } from "../native/program.js";
import type { UserInput, WindowView } from "../native/watching/user-input.js";
import { watchInput } from "../native/watching/watch-input.js";
import { debugLog } from "../text/debug-log.js";
import { describeError, UserError } from "../text/errors.js";
import type { ScriptSettings } from "../worker/protocol.js";
import { ScriptHost, type ThreadServices } from "../worker/script-host.js";
import { sightOf } from "./by-sight.js";
import { Recording } from "./recording.js";
import type { ScriptFile } from "./script-file.js";
import { scriptText, secretsOf, startLine } from "./script-text.js";
import type { Step } from "./steps.js";

export interface RecordRequest {
  command: readonly [string, ...string[]];
  file: ScriptFile;
  signal: AbortSignal;
  /** Once, when the program's first window has been read. */
  onReady(): void;
  onCheck(): void;
  onProblem(message: string): void;
}

export interface RecordResult {
  /** Undefined if the user did nothing. No file is written then. */
  script: string | undefined;
  secrets: string[];
  problemCount: number;
  /** Why the recording broke off, or why its file lacks the end. */
  failure: unknown;
}

const SAVE_MS = 100;
/** How long a program that has ended without a window has to open one through another process, as a launcher does. */
const HAND_OVER_MS = 5000;
const KEPT_OUTPUT = 2000;

const debug = debugLog("record");

export async function record(
  request: RecordRequest,
  settings: ScriptSettings,
  services: ThreadServices,
): Promise<RecordResult> {
  const { command, file } = request;
  const script = compile(file.path, settings, `${startLine(command)}\nSTW.p|#pid#`).script as CompiledScript;
  const host = new ScriptHost(script, settings, services, { print() {} });
  try {
    const desktop = await host.desktop();
    return await new Recorder(
      request,
      new Machine(script, host, Number.POSITIVE_INFINITY),
      host,
      desktop,
    ).run();
  } catch (error) {
    throw new UserError(describeError(error));
  } finally {
    await host.cleanUp(true);
  }
}

class Recorder {
  private readonly recording: Recording;
  private readonly reported = new WeakSet<Step>();
  private program: Program | undefined;
  private output = "";
  private inputCount = 0;
  private hasSeenWindow = false;
  private hasChanged = false;

  constructor(
    private readonly request: RecordRequest,
    private readonly machine: Machine,
    private readonly host: ScriptHost,
    private readonly desktop: Desktop,
  ) {
    this.recording = new Recording(sightOf(machine, request.onProblem));
  }

  async run(): Promise<RecordResult> {
    const watch = await watchInput(this.desktop, process.env, {
      owns: (pid) => this.host.ownsProcess(pid),
      onInput: (input) => this.take(input),
      onView: (view) => this.review(view),
    });
    try {
      await this.start();
    } catch (error) {
      await watch.stop();
      throw error;
    }
    const over = new AbortController();
    let failure = await Promise.race([watch.ended, this.saveUntilEnd(over.signal)]).catch(
      (error: unknown) => error,
    );
    over.abort();
    await watch.stop().catch((error: unknown) => {
      failure ??= error;
    });
    if (!failure && !this.hasSeenWindow && !this.request.signal.aborted) throw this.withoutWindow();
    return this.finish(failure);
  }

  private async start(): Promise<void> {
    const [name, ...args] = this.request.command;
    this.program = await startProgram(this.machine, name, args, "background");
    for (const stream of [this.program.stdout, this.program.stderr]) {
      stream?.on("data", (bytes: Buffer) => {
        this.output = (this.output + bytes).slice(-KEPT_OUTPUT);
      });
    }
  }

  private async take(input: UserInput): Promise<void> {
    const before = this.recording.steps.at(-1);
    await this.recording.add(input);
    const last = this.recording.steps.at(-1);
    if (last?.isCheck && last !== before) this.request.onCheck();
    this.inputCount++;
    this.hasChanged = true;
  }

  private async review(view: WindowView): Promise<void> {
    if (!this.hasSeenWindow) this.request.onReady();
    this.hasSeenWindow = true;
    await this.recording.review(view);
    this.hasChanged = true;
    const { window, controls, surfaces } = view;
    debug?.("read", {
      title: window.title,
      controls: controls.length,
      popups: surfaces.length - 1,
      inputs: this.inputCount,
    });
  }

  private async saveUntilEnd(over: AbortSignal): Promise<void> {
    let endedAt: number | undefined;
    while (!over.aborted && !this.request.signal.aborted) {
      if (this.hasChanged) this.save(this.text());
      this.hasChanged = false;
      if (this.hasEnded() && this.ownWindows().length === 0) {
        endedAt ??= performance.now();
        const mayHandOver = !this.hasSeenWindow && this.program?.exitCode === 0;
        if (!mayHandOver || performance.now() - endedAt > HAND_OVER_MS) return;
      }
      await sleep(SAVE_MS);
    }
  }

  private async finish(earlierFailure: unknown): Promise<RecordResult> {
    const { recording, program, request } = this;
    let failure = earlierFailure;
    // Only an end that the user brought about may be expected of a replay.
    const hasCrashed = this.hasSeenWindow && program && this.hasEnded() && program.exitCode !== 0;
    if (hasCrashed) request.onProblem(describeEnd(request.command[0], program));
    const open = failure || hasCrashed ? undefined : this.ownWindows();
    await recording.finish(open);
    const script = this.text(open?.[0]);
    try {
      this.save(script);
    } catch (error) {
      failure = error;
    }
    const problemCount = recording.steps.filter(({ problem }) => problem).length;
    return { script, secrets: secretsOf(recording.steps), problemCount, failure };
  }

  private text(lastWindow?: TopWindow): string | undefined {
    const { steps } = this.recording;
    const { command, file } = this.request;
    if (steps.length === 0) return undefined;
    return scriptText({ command, programId: this.program?.pid, steps, lastWindow }, file.path);
  }

  private save(script: string | undefined): void {
    for (const step of this.recording.steps) {
      if (!step.problem || this.reported.has(step)) continue;
      this.reported.add(step);
      this.request.onProblem(step.problem);
    }
    if (script !== undefined) this.request.file.write(script);
  }

  private hasEnded(): boolean {
    return (this.program?.exitCode ?? this.program?.signalCode ?? null) !== null;
  }

  private ownWindows(): TopWindow[] {
    return this.desktop.windows().filter(({ pid }) => pid !== undefined && this.host.ownsProcess(pid));
  }

  private withoutWindow(): Error {
    const said = lastLines(this.output);
    const end = describeEnd(this.request.command[0], this.program as Program);
    const advice = "; if it hands over to a copy that is already running, close that, or add --desktops 1";
    return new Error(`${end}, and opened no window${said ? `: ${said}` : advice}`);
  }
}
