// `mrl dap`: the Debug Adapter Protocol on top of interpreter/debug. This file answers the editor's requests.
// debuggee.ts runs the script, breakpoints.ts keeps the editor's breakpoints, and variables.ts shows the
// values of a stopped script.
//
// To the editor a script is one thread, and a frame's id is its index from 1.
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import adapter from "@vscode/debugadapter";
import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import type { Debugger, Resumption, Stop } from "../../interpreter/debug/debugger.js";
import type { Config } from "../../options/run-options.js";
import type { Failure } from "../../results/results.js";
import { describeError } from "../../text/errors.js";
import { clip, printable } from "../../text/printable.js";
import { mask } from "../../text/secrets.js";
import { type BreakpointState, Breakpoints } from "./breakpoints.js";
import { Debuggee, type Launch } from "./debuggee.js";
import { StoppedState } from "./variables.js";

const THREAD = 1;
const FAILURES = "failures";
const RESULT_LENGTH = 100_000;
/**
 * Clients send the launch and the breakpoints in either order. Breakpoints wait this long for the launch, so
 * that the answer can say where they were placed.
 */
const WAIT_FOR_LAUNCH_MS = 200;

export interface SessionOptions {
  readConfig(folder: string): Config;
  describeFailure(failure: Failure, kind: string): string;
}

/** A promise with a method that resolves it. */
class Milestone {
  reach = (): void => {};
  readonly reached: Promise<void> = new Promise((resolve) => {
    this.reach = resolve;
  });
}

export class Session extends adapter.DebugSession {
  private readonly breakpoints = new Breakpoints();
  private readonly configured = new Milestone();
  private readonly compiled = new Milestone();
  private readonly closed = new Milestone();
  /** Resolves when the client has gone and the script has cleaned up. */
  readonly ended: Promise<void> = this.closed.reached.then(() => this.running);
  private running: Promise<void> | undefined;
  private launchResponse: Dap.Response | undefined;
  private stopped: StoppedState | undefined;
  private failure: Failure | undefined;
  private readonly debuggee = new Debuggee(this.breakpoints, {
    onCompiled: (placed) => this.onCompiled(placed),
    onStop: (debug, stop) => this.onStop(debug, stop),
    onPrint: (line) => this.output("stdout", line),
    onFailure: (failure, kind) => this.output("stderr", this.options.describeFailure(failure, kind), failure),
    onOutcome: (text) => this.output("console", text),
  });

  constructor(private readonly options: SessionOptions) {
    super(true);
  }

  /** Unlike the base class's method, this does not exit the process before `'@finally` has run. */
  override shutdown(): void {
    this.endScript();
    this.closed.reach();
  }

  /** The protocol's default of `pathFormat` is "path", but the base class refuses a request without it. */
  protected override dispatchRequest(request: Dap.Request): void {
    if (request.command === "initialize") request.arguments = { pathFormat: "path", ...request.arguments };
    super.dispatchRequest(request);
  }

  protected override initializeRequest(response: Dap.InitializeResponse): void {
    this.answer(response, () => ({
      supportsConfigurationDoneRequest: true,
      supportsConditionalBreakpoints: true,
      supportsEvaluateForHovers: true,
      supportsExceptionInfoRequest: true,
      supportsTerminateRequest: true,
      supportsDelayedStackTraceLoading: true,
      exceptionBreakpointFilters: [{ filter: FAILURES, label: "Failed checks and errors", default: true }],
    }));
    this.sendEvent(new adapter.InitializedEvent());
  }

  protected override launchRequest(response: Dap.LaunchResponse, launch: Launch): void {
    this.launchResponse = response;
    if (launch.noDebug) this.configured.reach();
    this.running = this.debuggee
      .run(launch, this.options.readConfig)
      .then(
        (isGreen) => this.sendEvent(new adapter.ExitedEvent(isGreen ? 0 : 1)),
        (error: unknown) => {
          if (this.launchResponse) this.refuse(this.launchResponse, error);
          else this.output("stderr", describeError(error));
        },
      )
      .finally(() => {
        this.compiled.reach();
        this.sendEvent(new adapter.TerminatedEvent());
      });
  }

  protected override configurationDoneRequest(response: Dap.Response): void {
    this.answer(response, () => this.configured.reach());
  }

  protected override async setBreakPointsRequest(
    response: Dap.SetBreakpointsResponse,
    { source, breakpoints = [] }: Dap.SetBreakpointsArguments,
  ): Promise<void> {
    const wanted = breakpoints.map(({ line, condition }) => ({
      line: this.convertClientLineToDebugger(line),
      condition,
    }));
    const states = this.breakpoints.set(source.path ?? "", wanted);
    if (!this.running) await sleep(WAIT_FOR_LAUNCH_MS);
    if (this.running) await this.compiled.reached;
    this.answer(response, () => ({ breakpoints: states.map((state) => this.forClient(state)) }));
  }

  protected override setExceptionBreakPointsRequest(
    response: Dap.Response,
    { filters }: Dap.SetExceptionBreakpointsArguments,
  ): void {
    this.answer(response, () => this.debuggee.stopAtFailures(filters.includes(FAILURES)));
  }

  protected override threadsRequest(response: Dap.ThreadsResponse): void {
    this.answer(response, () => ({ threads: [{ id: THREAD, name: this.debuggee.title }] }));
  }

  protected override stackTraceRequest(
    response: Dap.StackTraceResponse,
    { startFrame = 0, levels }: Dap.StackTraceArguments,
  ): void {
    this.answer(response, () => {
      const frames = this.state.debug.frames();
      const page = frames.slice(startFrame, levels ? startFrame + levels : undefined);
      const stackFrames = page.map(({ file, line, name }, index) => ({
        id: startFrame + index + 1,
        name: name ?? path.basename(file),
        ...this.placeOf({ file, line }),
        column: this.convertDebuggerColumnToClient(1),
      }));
      return { stackFrames, totalFrames: frames.length };
    });
  }

  protected override scopesRequest(response: Dap.ScopesResponse, { frameId }: Dap.ScopesArguments): void {
    this.answer(response, () => ({ scopes: this.state.scopes(frameId - 1) }));
  }

  protected override variablesRequest(response: Dap.VariablesResponse, args: Dap.VariablesArguments): void {
    this.answer(response, () => ({ variables: this.state.variables(args) }));
  }

  protected override evaluateRequest(
    response: Dap.EvaluateResponse,
    { expression, frameId = 1, context }: Dap.EvaluateArguments,
  ): void {
    this.answer(response, () => {
      // A plain word evaluates to itself, and that answer would hide the language server's hover.
      if (context === "hover" && !expression.startsWith("$")) throw new Error("this is no variable");
      const result = clip(this.state.debug.evaluate(expression, frameId - 1), RESULT_LENGTH);
      return { result, variablesReference: 0 };
    });
  }

  protected override exceptionInfoRequest(response: Dap.ExceptionInfoResponse): void {
    this.answer(response, () => {
      if (!this.failure) throw new Error("the script has not stopped at a failure");
      const description = mask(this.options.describeFailure(this.failure, "failed"));
      return { exceptionId: "failure", description, breakMode: "always" };
    });
  }

  protected override continueRequest(response: Dap.Response): void {
    this.resume(response, "continue");
  }

  protected override nextRequest(response: Dap.Response): void {
    this.resume(response, "over");
  }

  protected override stepInRequest(response: Dap.Response): void {
    this.resume(response, "in");
  }

  protected override stepOutRequest(response: Dap.Response): void {
    this.resume(response, "out");
  }

  protected override pauseRequest(response: Dap.Response): void {
    this.answer(response, () => this.debuggee.pause());
  }

  protected override terminateRequest(response: Dap.Response): void {
    this.answer(response, () => this.endScript());
  }

  protected override async disconnectRequest(response: Dap.Response): Promise<void> {
    this.endScript();
    await this.running;
    this.answer(response, () => this.shutdown());
  }

  private onCompiled(placed: BreakpointState[]): Promise<void> {
    if (this.launchResponse) this.sendResponse(this.launchResponse);
    this.launchResponse = undefined;
    this.compiled.reach();
    for (const state of placed) this.sendEvent(new adapter.BreakpointEvent("changed", this.forClient(state)));
    return this.configured.reached;
  }

  private onStop(debug: Debugger, stop: Stop): void {
    this.stopped = new StoppedState(debug);
    this.failure = stop.reason === "failure" ? stop.failure : undefined;
    if ("problem" in stop) this.output("important", `The breakpoint's condition failed: ${stop.problem}`);
    const reason = stop.reason === "failure" ? "exception" : stop.reason;
    this.sendEvent(new adapter.StoppedEvent(reason, THREAD, this.failure && mask(this.failure.message)));
  }

  private resume(response: Dap.Response, how: Resumption): void {
    this.answer(response, () => {
      this.state.debug.resume(how);
      this.stopped = undefined;
      return {};
    });
  }

  private endScript(): void {
    this.stopped = undefined;
    this.debuggee.end();
    this.configured.reach();
  }

  private get state(): StoppedState {
    if (this.stopped) return this.stopped;
    throw new Error("the script is not stopped");
  }

  private forClient(state: BreakpointState): BreakpointState {
    return { ...state, line: this.convertDebuggerLineToClient(state.line) };
  }

  private placeOf({ file, line }: Pick<Failure, "file" | "line">): { source: Dap.Source; line: number } {
    return {
      source: { name: path.basename(file), path: file },
      line: this.convertDebuggerLineToClient(line || 1),
    };
  }

  private output(category: string, text: string, place?: Failure): void {
    const output = `${printable(mask(text))}\n`;
    this.sendEvent(new adapter.Event("output", { category, output, ...(place && this.placeOf(place)) }));
  }

  private answer(response: Dap.Response, body: () => unknown): void {
    try {
      response.body = body();
      this.sendResponse(response);
    } catch (error) {
      this.refuse(response, error);
    }
  }

  /** Answers with an error. The base class's own way would take braces in a user's text for placeholders. */
  private refuse(response: Dap.Response, error: unknown): void {
    this.sendResponse(Object.assign(response, { success: false, message: mask(describeError(error)) }));
  }
}
