// The runtime carries out one attempt of a compiled script: its statements, then its '@finally, then the clean-up of
// what it opened. `execute` is the way in.
//
// A `Machine` holds the attempt's state, and is what commands are given. generate.ts turns the statements into
// JavaScript, and the `Runner` calls that code, keeps the limits and decides what a failure ends. values/ has texts
// and numbers, outcome/ what becomes the result, and tracing/ what a trace or a debugger sees.

import type { Failure } from "../../results/results.js";
import { FINALLY_SECONDS } from "../limits.js";
import { failureAt } from "../syntax/diagnostics.js";
import type { Host } from "./host.js";
import { Machine } from "./machine.js";
import { evidenceOf, warnOfMissingEvidence } from "./outcome/evidence.js";
import { followedBy } from "./outcome/failures.js";
import type { Outcome } from "./outcome/outcome.js";
import { endOf, Runner } from "./runner.js";
import type { CompiledScript } from "./script.js";
import type { Observer } from "./tracing/observer.js";
import type { TraceRecorder } from "./tracing/trace-recorder.js";
import { forgetCharacters } from "./values/characters.js";

export interface ExecuteOptions {
  /** Records a trace, and attaches it if `keep` agrees. Its paths are relative to `cwd`. */
  trace?: { cwd: string; keep(outcome: Outcome): boolean } | undefined;
  /** Warns of a script that has no check at all. */
  needsCheck?: boolean | undefined;
  /** Makes an observer of the attempt, such as a debugger. */
  observe?: ((machine: Machine) => Observer) | undefined;
  /** Called when `'@finally` begins, with its time limit. */
  onFinally?: ((seconds: number) => void) | undefined;
}

export interface StartedSetup {
  outcome: Outcome;
  /** The values from TST.Export, by name without the `$$`. */
  exports: Record<string, string>;
  /** Runs `'@finally` and cleans up. Call it once, whatever the outcome was. Its outcome holds only what failed after the start. */
  tearDown(): Promise<Outcome>;
}

/** Runs a script to its end. It never rejects: every fault becomes part of the outcome. */
export async function execute(
  script: CompiledScript,
  host: Host,
  timeoutSeconds: number,
  options: ExecuteOptions = {},
): Promise<Outcome> {
  const execution = new Execution(new Machine(script, host, timeoutSeconds), options);
  if (options.trace) await execution.startTrace();
  const first = await execution.runner.run();
  const last = execution.hasWorkLeft ? await execution.finish(first) : undefined;
  const outcome = together(execution.machine, first, last);
  if (outcome.status === "passed") warnOfMissingEvidence(execution.machine, options.needsCheck ?? false);
  return execution.conclude(outcome);
}

/** Like `execute`, but what the script opened stays open, and its `'@finally` waits, until `tearDown`. */
export async function startSetup(
  script: CompiledScript,
  host: Host,
  timeoutSeconds: number,
  options: ExecuteOptions = {},
): Promise<StartedSetup> {
  const machine = new Machine(script, host, timeoutSeconds);
  const execution = new Execution(machine, options);
  if (options.trace) await execution.startTrace();
  const first = await execution.runner.run();
  return {
    outcome: execution.conclude(together(machine, first, undefined)),
    exports: Object.fromEntries(machine.exports ?? []),
    tearDown: async () => execution.conclude(await execution.finish(first)),
  };
}

export class Execution {
  readonly runner: Runner;
  private recorder: TraceRecorder | undefined;
  private toldWarnings = 0;

  constructor(
    readonly machine: Machine,
    private readonly options: ExecuteOptions,
  ) {
    this.runner = new Runner(machine);
    if (options.observe) machine.observers.push(options.observe(machine));
  }

  async startTrace(): Promise<void> {
    const { TraceRecorder } = await import("./tracing/trace-recorder.js");
    this.recorder = new TraceRecorder(this.machine);
    this.machine.trace = this.recorder;
    this.machine.observers.unshift(this.recorder);
  }

  get hasWorkLeft(): boolean {
    const { script, closers, loops } = this.machine;
    return script.finallyAddress !== undefined || closers.length > 0 || loops.innermost !== undefined;
  }

  /** `first` is how the script's own statements ended. */
  async finish(first: Outcome): Promise<Outcome> {
    const { machine } = this;
    let outcome: Outcome = { status: "passed" };
    const attempt = async (step: () => void | Promise<void>): Promise<void> => {
      try {
        await step();
      } catch (thrown) {
        if (outcome.status === "passed") outcome = endOf(machine, thrown).outcome;
      }
    };
    const closeLoops = async (): Promise<void> => {
      while (machine.loops.innermost) await attempt(() => machine.loops.closeInnermost());
    };

    await closeLoops();
    machine.beginCleanUp();
    const { finallyAddress } = machine.script;
    if (finallyAddress !== undefined) {
      this.options.onFinally?.(FINALLY_SECONDS);
      machine.pc = finallyAddress;
      const ending = await this.runner.run();
      if (hasFailed(ending)) outcome = { status: ending.status, failure: inFinally(ending.failure) };
      await closeLoops();
    }
    machine.hasFailed = hasFailed(first) || hasFailed(outcome);
    for (const close of machine.closers.toReversed()) await attempt(close);
    return outcome;
  }

  conclude(ending: Outcome): Outcome {
    forgetCharacters();
    const warnings = this.machine.warnings.found.slice(this.toldWarnings);
    this.toldWarnings += warnings.length;
    const evidence = evidenceOf(this.machine, ending.status === "passed");
    // A spread that is then added to would make V8 build a new layout for every outcome.
    const outcome: Outcome = Object.assign({}, ending);
    if (evidence) outcome.evidence = evidence;
    if (warnings.length > 0) outcome.warnings = warnings;
    const { trace } = this.options;
    if (trace?.keep(outcome)) this.recorder?.attach(trace.cwd);
    return outcome;
  }
}

function hasFailed(outcome: Outcome): outcome is Outcome & { status: "failed" | "error" | "timeout" } {
  return outcome.status === "failed" || outcome.status === "error" || outcome.status === "timeout";
}

function inFinally({ message, later, ...failure }: Failure): Failure {
  return { ...failure, message: `in '@finally: ${message}`, ...(later && { later: later.map(inFinally) }) };
}

/** The outcome of a script whose statements ended with `first`, and its clean-up with `last`. */
function together({ script, host }: Machine, first: Outcome, last: Outcome | undefined): Outcome {
  const { knownFailure } = script.header;
  if (last && hasFailed(last)) {
    if (first.status === "stopped") {
      host.print(`[mrl] line ${last.failure.line}: ${last.failure.message}`);
      return first;
    }
    if (!hasFailed(first)) return last;
    const status = knownFailure && first.status === "failed" ? last.status : first.status;
    return { status, failure: followedBy(first.failure, last.failure) };
  }
  if (knownFailure && first.status === "failed") {
    return { status: "skipped", reason: `known failure: ${knownFailure.text}`, failure: first.failure };
  }
  if (knownFailure && first.status === "passed") {
    const message = `the script passes, so it is no known failure any more ("${knownFailure.text}"); remove '@known-failure`;
    return { status: "failed", failure: failureAt(knownFailure.place, message) };
  }
  return first;
}
