import { placeOf } from "../../results/results.js";
import { describeError } from "../../text/errors.js";
import { VALUE_TOO_LONG } from "../limits.js";
import { generateSegment, SEGMENT_LENGTH, type Segment } from "./generate.js";
import type { OpenLoop } from "./loops.js";
import type { Machine } from "./machine.js";
import { type Outcome, ScriptEnd } from "./outcome/outcome.js";
import { Retry } from "./retry.js";
import type { CompiledScript } from "./script.js";

/**
 * The fuel between two checks of the limits: 8,192 backward jumps or 128 called commands. Work on long texts
 * is counted by `Machine.allocated`.
 */
const FULL_TANK = 8192;
/**
 * A segment that has used up its fuel this often is hot, and gets unshared code. V8 takes some tens of
 * milliseconds to optimize that. The first hot script of a thread may be the only one, and gets it at once.
 * In a suite, a script must first have run for about that long. Later cases of a hot script seldom gain.
 */
const HOT_TANKS = { firstScript: 2, laterScripts: 300, laterCases: 20_000 };
/** A busy script yields to the event loop this often, for the thread's timers, signals and pipes. */
const TURN_MS = 25;

/** Scripts are identified here by their instructions, which the cases of a script share. */
const scriptsThatRanHot = new WeakSet<CompiledScript["instructions"]>();
let hasAnyScriptRunHot = false;

function hotTanksOf({ instructions }: CompiledScript): number {
  if (scriptsThatRanHot.has(instructions)) return HOT_TANKS.laterCases;
  return hasAnyScriptRunHot ? HOT_TANKS.laterScripts : HOT_TANKS.firstScript;
}

/** Drives a machine through its generated code, and takes it past the failures that a script may survive. */
export class Runner {
  private readonly segments: (Segment | undefined)[] = [];
  private readonly tanksBurnt: number[] = [];

  private readonly hotTanks: number;

  constructor(private readonly machine: Machine) {
    this.hotTanks = hotTanksOf(machine.script);
  }

  /** Runs from `machine.pc` to the script's end. Whatever a command throws becomes the outcome. */
  async run(): Promise<Outcome> {
    const { machine } = this;
    const { length } = machine.script.instructions;
    let turnEnd = performance.now() + TURN_MS;
    let recovery: Promise<void> | undefined;
    machine.fuel = FULL_TANK;
    for (;;) {
      try {
        while (recovery || machine.pc < length) {
          const waiting = recovery ?? this.runSegment();
          recovery = undefined;
          if (waiting) await waiting;
          else if (machine.fuel > 0) continue;

          machine.fuel = FULL_TANK;
          const now = performance.now();
          machine.checkInterruption(now);
          if (now < turnEnd) continue;
          machine.host.checkMemory();
          await new Promise(setImmediate);
          turnEnd = performance.now() + TURN_MS;
        }
        // The limit is checked once more, or a slow last command could overrun it and still pass.
        machine.checkDeadline();
        return machine.pendingFailures.applyTo({ status: "passed" });
      } catch (thrown) {
        const end = endOf(machine, thrown);
        const recover = await this.recoveryFrom(end);
        if (!recover) return machine.pendingFailures.applyTo(this.explained(end.outcome));
        recovery = recover();
      }
    }
  }

  private runSegment(): Promise<unknown> | undefined {
    const { machine, segments, tanksBurnt } = this;
    const index = Math.floor(machine.pc / SEGMENT_LENGTH);
    segments[index] ??= generateSegment(machine, index * SEGMENT_LENGTH, false);
    const waiting = segments[index]();
    if (waiting || machine.fuel > 0) return waiting;
    tanksBurnt[index] = (tanksBurnt[index] ?? 0) + 1;
    if (tanksBurnt[index] === this.hotTanks) {
      segments[index] = generateSegment(machine, index * SEGMENT_LENGTH, true);
      scriptsThatRanHot.add(machine.script.instructions);
      hasAnyScriptRunHot = true;
    }
    return undefined;
  }

  /**
   * The step that lets the script go on after a failure, by FOR.Retry or `'@continue`. Undefined if it ends.
   */
  private async recoveryFrom({ outcome, cause }: ScriptEnd): Promise<(() => Promise<void>) | undefined> {
    if (outcome.status !== "failed" && outcome.status !== "error" && outcome.status !== "timeout") return;
    const { machine } = this;
    const { failure } = outcome;
    const retries = cause === undefined ? [] : this.openRetries();
    const willing = retries.find(({ cursor }) => cursor.hasTimeLeft);
    for (const observer of machine.observers)
      await machine.rest(observer.onFailure(failure, willing !== undefined));

    if (willing) {
      return async () => {
        this.unwindTo(willing);
        machine.pc = willing.end;
        return willing.cursor.forgive(failure);
      };
    }
    if (cause !== "check" || !machine.script.header.continues || machine.pendingFailures.unreadFlag) return;
    return async () => {
      machine.pendingFailures.passOver(failure);
      const outermost = retries.at(-1);
      machine.pc = (outermost?.end ?? machine.address) + 1;
      if (!outermost) return;
      this.unwindTo(outermost);
      machine.loops.closeInnermost();
    };
  }

  /** The FOR.Retry loops under way, innermost first. */
  private openRetries(): (OpenLoop & { cursor: Retry })[] {
    const found: (OpenLoop & { cursor: Retry })[] = [];
    for (let loop = this.machine.loops.innermost; loop; loop = loop.outer) {
      if (loop.cursor instanceof Retry) found.push(loop as OpenLoop & { cursor: Retry });
    }
    return found;
  }

  private unwindTo(loop: OpenLoop): void {
    this.machine.calls.unwindTo(loop.depth);
    this.machine.loops.closeWhile((each) => each !== loop);
  }

  /** Adds to a timeout inside FOR.Retry what the last round failed on. */
  private explained(outcome: Outcome): Outcome {
    if (outcome.status !== "timeout") return outcome;
    const last = this.openRetries().find(({ cursor }) => cursor.failure)?.cursor.failure;
    if (!last) return outcome;
    const place = last.file === outcome.failure.file ? `line ${last.line}` : placeOf(last);
    const message = `${outcome.failure.message}; the last round of FOR.Retry failed at ${place}: ${last.message}`;
    return { ...outcome, failure: { ...outcome.failure, message } };
  }
}

export function endOf(machine: Machine, thrown: unknown): ScriptEnd {
  if (thrown instanceof ScriptEnd) return thrown;
  return new ScriptEnd({ status: "error", failure: machine.failureHere(explain(thrown)) }, "error");
}

function explain(error: unknown): string {
  if (error instanceof RangeError && error.message === "Invalid string length") return VALUE_TOO_LONG;
  const path = (error as NodeJS.ErrnoException | undefined)?.path;
  return path ? `${path}: ${describeError(error)}` : describeError(error);
}
