import { describeError } from "../../errors.js";
import { VALUE_TOO_LONG } from "../limits.js";
import { forgetCharacters } from "./characters.js";
import { generateSegment, SEGMENT_LENGTH, type Segment } from "./generate.js";
import type { Host } from "./host.js";
import { Machine } from "./machine.js";
import { type Outcome, ScriptEnd } from "./outcome.js";
import type { CompiledScript } from "./script.js";

/** 8,192 backward jumps or 128 called commands. Work on long texts is counted by `Machine.allocated`. */
const FULL_TANK = 8192;
/** A segment that has burnt this many tanks is worth code of its own. */
const HOT_TANKS = 2;
/** How long a busy script keeps the thread's timers, signals and pipes waiting. */
const TURN_MS = 25;

/** Runs a script to its verdict. Whatever goes wrong in a command becomes that verdict. */
export async function execute(script: CompiledScript, host: Host, timeoutSeconds: number): Promise<Outcome> {
  const machine = new Machine(script, host, timeoutSeconds);
  let outcome = await run(machine);
  machine.closers.push(() => machine.loops.closeWhile(() => true));
  for (const close of machine.closers.reverse()) {
    try {
      const closing = close();
      if (closing) await closing;
    } catch (error) {
      if (outcome.status === "passed") outcome = outcomeOf(machine, error);
    }
  }
  forgetCharacters();
  return machine.warnings.length > 0 ? { ...outcome, warnings: machine.warnings } : outcome;
}

async function run(machine: Machine): Promise<Outcome> {
  const { host } = machine;
  const { instructions } = machine.script;
  const segments: (Segment | undefined)[] = [];
  const tanksBurnt: number[] = [];
  let turnEnd = performance.now() + TURN_MS;
  machine.fuel = FULL_TANK;
  try {
    while (machine.pc < instructions.length) {
      const index = Math.floor(machine.pc / SEGMENT_LENGTH);
      segments[index] ??= generateSegment(machine, index * SEGMENT_LENGTH, false);
      const waiting = segments[index]();
      if (waiting) await waiting;
      else if (machine.fuel > 0) continue;
      else {
        tanksBurnt[index] = (tanksBurnt[index] ?? 0) + 1;
        if (tanksBurnt[index] === HOT_TANKS)
          segments[index] = generateSegment(machine, index * SEGMENT_LENGTH, true);
      }

      machine.fuel = FULL_TANK;
      const now = performance.now();
      machine.checkInterruption(now);
      if (now < turnEnd) continue;
      host.checkMemory();
      await new Promise(setImmediate);
      turnEnd = performance.now() + TURN_MS;
    }
    // One slow last command must not pass where a loop of them would have timed out.
    machine.checkDeadline();
    return machine.verdict({ status: "passed" });
  } catch (error) {
    return machine.verdict(outcomeOf(machine, error));
  }
}

function outcomeOf(machine: Machine, thrown: unknown): Outcome {
  if (thrown instanceof ScriptEnd) return thrown.outcome;
  return { status: "error", failure: machine.failureHere(explain(thrown)) };
}

function explain(error: unknown): string {
  if (error instanceof RangeError && error.message === "Invalid string length") return VALUE_TOO_LONG;
  const path = (error as NodeJS.ErrnoException | undefined)?.path;
  return path ? `${path}: ${describeError(error)}` : describeError(error);
}
