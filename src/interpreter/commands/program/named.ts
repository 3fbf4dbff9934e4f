// The programs that a script starts under a name, to talk to them.

import { formatCount } from "../../../text/format.js";
import { attemptState } from "../../runtime/attempt-state.js";
import type { Machine } from "../../runtime/machine.js";
import { quote, ScriptError } from "../../script-error.js";
import { UNREAD_EXIT_CODE } from "../../warnings/programs.js";
import { storeArray } from "../array/index.js";
import { ValueArray } from "../array/value-array.js";
import type { Slot } from "../command.js";
import { Deadline } from "../deadline.js";
import { whatIsThere } from "../lookup.js";
import { firstMatch } from "../pattern/match.js";
import { patternOf } from "../pattern/pattern.js";
import { pushFailureCode } from "../unread-code.js";
import { BackgroundProgram, forgetUnlessFailed, hearFromPrograms, watchInBackground } from "./background.js";
import { describeEnd, exitCode, lastLines } from "./output.js";
import { settingsOf } from "./settings.js";
import { encodeInput, startProgram } from "./start.js";

const AWAIT_SECONDS = 30;
const STOP_GRACE_MS = 5000;
/** Each search begins at the last match again, so after a long one the output may gather for some time. */
const PAUSE_PER_SEARCH = 3;
const SHOWN_OF_THE_OUTPUT = 64 * 1024;

class NamedProgram extends BackgroundProgram {
  /** Where in the output the last match ended. */
  matchedTo = 0;
  hasTerminal = false;
  lastSent: string | undefined;
}

const namedBy = attemptState(() => new Map<string, NamedProgram>());
const keyOf = (name: string): string => name.trim().toLowerCase();

function programNamed(machine: Machine, name: string): NamedProgram {
  const programs = namedBy(machine);
  const program = programs.get(keyOf(name));
  if (program) return program;
  const there = whatIsThere(keyOf(name), programs.keys(), programs.size);
  throw new ScriptError(`PRC.Start has started no program named ${quote(name)}; ${there}`);
}

export async function startNamed(
  machine: Machine,
  name: string,
  written: string,
  args: string[],
): Promise<void> {
  if (keyOf(name) === "") throw new ScriptError("the program needs a name");
  const earlier = namedBy(machine).get(keyOf(name));
  if (earlier) await hearFromPrograms();
  if (earlier?.isRunning)
    throw new ScriptError(
      `a program named ${quote(name)} is running; end it with PRC.Stop or PRC.Wait first`,
    );
  if (earlier) forgetUnlessFailed(machine, earlier);
  const child = await startProgram(machine, written, args, "named");
  const program = new NamedProgram(machine, written, child, name.trim());
  program.hasTerminal = settingsOf(machine).usesTerminal;
  namedBy(machine).set(keyOf(name), program);
  watchInBackground(machine, program);
}

export async function awaitOutput(
  machine: Machine,
  name: string,
  written: string,
  array: number,
  seconds = AWAIT_SECONDS,
): Promise<void> {
  const program = programNamed(machine, name);
  const pattern = patternOf(written);
  if (seconds < 0) throw new ScriptError(`cannot wait for ${seconds} seconds`);
  const { output } = program;
  const deadline = new Deadline(machine, seconds);
  for (let isLastLook = false; ; ) {
    const arrival = new Promise<void>((resolve) => {
      output.onArrival = resolve;
    });
    const start = performance.now();
    const text = output.from(program.matchedTo);
    const match = firstMatch(machine, pattern, text);
    if (match) {
      program.matchedTo = output.length - text.length + match.index + match[0].length;
      storeArray(machine, array, new ValueArray(match.map((group) => group ?? "")));
      return;
    }
    if (isLastLook) failToMatch(machine, program, written, text, seconds);
    await machine.sleep(Math.floor(performance.now() - start) * PAUSE_PER_SEARCH);
    isLastLook = !program.isRunning || deadline.millisecondsLeft <= 0;
    if (!program.isRunning) await machine.until(program.ended);
    else if (isLastLook) await hearFromPrograms();
    else await deadline.isMetBy(arrival);
  }
}

function failToMatch(
  machine: Machine,
  program: NamedProgram,
  pattern: string,
  text: string,
  seconds: number,
): never {
  const { title, child, isRunning, lastSent, output } = program;
  const compared = { expected: pattern, actual: lastLines(text.slice(-SHOWN_OF_THE_OUTPUT)) };
  if (!isRunning) {
    program.isAccountedFor = true;
    machine.fail(`${describeEnd(title, child)} before it wrote what the pattern matches`, compared);
  }
  let hint = "";
  if (lastSent !== undefined && !/[\r\n]$/.test(lastSent))
    hint = "; the last PRC.Send had no $lf$ at its end";
  else if (output.length === 0 && !program.hasTerminal)
    hint = "; it wrote nothing at all, as some programs do without PRC.Terminal|on";
  machine.fail(`${title} did not write what the pattern matches within ${seconds} s${hint}`, compared);
}

export async function sendInput(machine: Machine, name: string, text: string): Promise<void> {
  const program = programNamed(machine, name);
  const { child, title } = program;
  const bytes = encodeInput(machine, text, program.hasTerminal);
  await hearFromPrograms();
  if (!program.isRunning) throw new ScriptError(`cannot send the text: ${describeEnd(title, child)}`);
  const error = await machine.until(new Promise((resolve) => child.stdin?.write(bytes, resolve)));
  if (error) throw new ScriptError(`cannot send the text: ${title} has closed its input`);
  program.lastSent = text;
}

export async function outputSoFar(machine: Machine, name: string, result?: Slot): Promise<void> {
  const program = programNamed(machine, name);
  await hearFromPrograms();
  if (!program.isRunning) await machine.until(program.ended);
  const { output, title } = program;
  if (!output.isWhole) {
    const written = `${title} has written ${formatCount(output.length)} characters`;
    throw new ScriptError(`${written}, and only the last 16 Mi are kept; let it write to a file`);
  }
  machine.set(result, machine.checked(output.from(0)));
}

function pushExitCode(machine: Machine, program: NamedProgram, mustBeRead: boolean): void {
  const { child, title } = program;
  const code = exitCode(child);
  program.isAccountedFor = true;
  if (code === 0 || !mustBeRead) machine.stack.push(code);
  else pushFailureCode(machine, code, { warning: UNREAD_EXIT_CODE, event: describeEnd(title, child) });
}

export async function waitForEnd(
  machine: Machine,
  name: string,
  seconds = Number.POSITIVE_INFINITY,
): Promise<void> {
  const program = programNamed(machine, name);
  program.child.stdin?.end();
  if (!(await new Deadline(machine, seconds).isMetBy(program.ended)) && program.isRunning)
    machine.fail(`${program.title} did not end within ${seconds} s`);
  await machine.until(program.ended);
  pushExitCode(machine, program, !program.isAccountedFor);
}

export async function stop(machine: Machine, name: string): Promise<void> {
  const program = programNamed(machine, name);
  await hearFromPrograms();
  const hadEnded = !program.isRunning && !program.isAccountedFor;
  program.isAccountedFor = true;
  // Even a program that has ended may have left descendants.
  await machine.until(machine.host.stopProgram(program.child, STOP_GRACE_MS).then(() => program.ended));
  pushExitCode(machine, program, hadEnded);
}
