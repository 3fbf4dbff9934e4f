// The debugger's core: it stops a running script and shows its calls, variables and stack. It follows the
// script as an `Observer`, and evaluate.ts works out conditions and what the user types. It knows no
// protocol: `mrl dap` is built on it.

import type { Failure, FileLine } from "../../results/results.js";
import type { Machine } from "../runtime/machine.js";
import type { CompiledScript, Instruction } from "../runtime/script.js";
import type { Observer } from "../runtime/tracing/observer.js";
import type { Collection, Value } from "../runtime/values/values.js";
import { ScriptError } from "../script-error.js";
import { compileCondition, evaluate, type Scope, scopeAt } from "./evaluate.js";

export interface Breakpoint {
  line: number;
  /** A condition, written as in `TST.True`. */
  condition?: string | undefined;
}

/**
 * Where a breakpoint was placed, or why it was not. A line without a statement gives way to the next that has
 * one.
 */
export type PlacedBreakpoint = { line: number; problem?: undefined } | { line?: undefined; problem: string };

export type Stop =
  | { reason: "entry" | "step" | "pause" }
  /** `problem` is set if the breakpoint's condition could not be worked out. */
  | { reason: "breakpoint"; problem?: string }
  | { reason: "failure"; failure: Failure };

export type Resumption = "continue" | "in" | "over" | "out";

export interface Frame extends FileLine {
  /** The name of the subroutine or label that was called. The outermost frame has none. */
  name: string | undefined;
}

export interface NamedValue {
  /** The variable's name, with its `$$`. */
  name: string;
  value: Value | undefined;
  /** Whether it is a subroutine's own variable. */
  isLocal: boolean;
}

type Condition = (scope: Scope) => boolean;

export class Debugger implements Observer {
  /**
   * Whether to stop at a failed check, an error or the time limit, unless FOR.Retry is going to try again.
   */
  stopsAtFailures = true;
  private machine: Machine | undefined;
  /** The condition of each breakpoint, if it has one, by the address of its statement. */
  private readonly breakpoints = new Map<number, Condition | undefined>();
  /** A requested stop: at the next statement that has at most `depth` calls under way. */
  private wanted: { reason: "entry" | "step" | "pause"; depth: number } | undefined;
  private wake: (() => void) | undefined;

  /** `onStop` is called when the script has stopped. It stays stopped until `resume` or `detach`. */
  constructor(
    private readonly script: CompiledScript,
    private readonly onStop: (stop: Stop) => void,
    stopsOnEntry = false,
  ) {
    if (stopsOnEntry) this.wanted = { reason: "entry", depth: Number.POSITIVE_INFINITY };
  }

  /** Pass this as `ExecuteOptions.observe`, to attach the debugger to an attempt. */
  readonly observe = (machine: Machine): Observer => {
    this.machine = machine;
    return this;
  };

  get isStopped(): boolean {
    return this.wake !== undefined;
  }

  /** Replaces the breakpoints of one file, given by its absolute path. It may be called at any time. */
  setBreakpoints(file: string, breakpoints: readonly Breakpoint[]): PlacedBreakpoint[] {
    const statements = [...this.script.instructions.entries()].filter(
      ([, { place }]) => place.file.path === file,
    );
    for (const [address] of statements) this.breakpoints.delete(address);
    const lines = statements
      .filter(([, { command }]) => command.block !== "subroutine")
      .map(([, { place }]) => place.line)
      .sort((a, b) => a - b);
    return breakpoints.map(({ line: asked, condition }): PlacedBreakpoint => {
      const line = lines.find((each) => each >= asked);
      if (line === undefined) return { problem: "the script has no statement at or after this line" };
      try {
        // A file that is included twice has each line twice.
        for (const [address] of statements.filter(([, { place }]) => place.line === line)) {
          const test = condition?.trim() ? compileCondition(condition, this.script, address) : undefined;
          this.breakpoints.set(address, test);
        }
        return { line };
      } catch (error) {
        if (error instanceof ScriptError) return { problem: error.message };
        throw error;
      }
    });
  }

  /** Stops before the next statement. A statement that is waiting for something finishes first. */
  pause(): void {
    if (!this.isStopped) this.wanted = { reason: "pause", depth: Number.POSITIVE_INFINITY };
  }

  resume(how: Resumption): void {
    const { wake } = this;
    if (!wake) return;
    const { depth } = this.running.calls;
    const deepest = { in: Number.POSITIVE_INFINITY, over: depth, out: depth - 1, continue: -1 }[how];
    this.wanted = { reason: "step", depth: deepest };
    this.wake = undefined;
    wake();
  }

  /**
   * Lets the script run on without further stops. To end the script, cancel it first: its `'@finally` then
   * runs.
   */
  detach(): void {
    this.breakpoints.clear();
    this.stopsAtFailures = false;
    this.resume("continue");
    this.wanted = undefined;
  }

  /** The calls under way, innermost first. The `frame` that other methods take is an index into this. */
  frames(): Frame[] {
    const { depth } = this.running.calls;
    return Array.from({ length: depth + 1 }, (_, frame) => {
      const { file, line } = this.instructionAt(this.addressOf(frame)).place;
      return {
        file: file.path,
        line,
        name: frame < depth ? this.calleeOf(this.addressOf(frame + 1)) : undefined,
      };
    });
  }

  variables(frame = 0): NamedValue[] {
    const { values, slots } = this.scopeOf(frame, this.running.calls.variablesAt(this.depthOf(frame)));
    return slots.map(({ name, slot, isLocal }) => ({ name: `$$${name}`, value: values[slot], isLocal }));
  }

  /** The script's stack, top first. */
  stack(): Value[] {
    return this.running.stack.topFirst();
  }

  /** The arrays and maps that the script has used. */
  collections(): Collection[] {
    return this.running.collectionSources.flatMap((source) => source());
  }

  /**
   * Evaluates a variable, a condition, a `CAL.` expression or a text, without side effects. Throws a
   * ScriptError.
   */
  evaluate(text: string, frame = 0): string {
    return evaluate(text, this.scopeOf(frame, this.running.calls.variablesAt(this.depthOf(frame))));
  }

  beforeStatement(address: number): Promise<void> | undefined {
    const { wanted, running } = this;
    const hit = this.breakpoints.has(address) ? this.breakpointStop(address) : undefined;
    if (hit) return this.stop(hit);
    return wanted && running.calls.depth <= wanted.depth ? this.stop({ reason: wanted.reason }) : undefined;
  }

  onFailure(failure: Failure, isRetried: boolean): Promise<void> | undefined {
    return this.stopsAtFailures && !isRetried ? this.stop({ reason: "failure", failure }) : undefined;
  }

  private breakpointStop(address: number): Stop | undefined {
    const condition = this.breakpoints.get(address);
    try {
      return !condition || condition(this.scopeOf(0, this.running.variables))
        ? { reason: "breakpoint" }
        : undefined;
    } catch (error) {
      if (error instanceof ScriptError) return { reason: "breakpoint", problem: error.message };
      throw error;
    }
  }

  private stop(stop: Stop): Promise<void> {
    this.wanted = undefined;
    return new Promise((wake) => {
      this.wake = wake;
      this.onStop(stop);
    });
  }

  private get running(): Machine {
    if (this.machine) return this.machine;
    throw new ScriptError("the script has not started");
  }

  private depthOf(frame: number): number {
    const depth = this.running.calls.depth - frame;
    if (frame >= 0 && depth >= 0) return depth;
    throw new ScriptError(`there is no call ${frame}`);
  }

  private addressOf(frame: number): number {
    const { address, calls } = this.running;
    return frame === 0 ? address : (calls.returnAddresses[this.depthOf(frame)] as number) - 1;
  }

  private instructionAt(address: number): Instruction {
    return this.script.instructions[address] as Instruction;
  }

  private calleeOf(call: number): string {
    const { file, line } = this.instructionAt(call).place;
    const written = /^\s*(?:GSB\.|SUB\.Call\s*\|)([^|']*)/i.exec(file.lines[line - 1] ?? "");
    return written?.[1]?.trim() ?? "";
  }

  private scopeOf(frame: number, values: readonly (Value | undefined)[]): Scope {
    return { machine: this.running, values, slots: scopeAt(this.script, this.addressOf(frame)) };
  }
}
