import type { Program, ProgramOutput } from "../../../native/program.js";
import type { Machine } from "../../runtime/machine.js";
import { ScriptEnd } from "../../runtime/outcome/outcome.js";
import { ScriptError } from "../../script-error.js";
import { UNREAD_EXIT_CODE } from "../../warnings/programs.js";
import type { Slot } from "../command.js";
import { Deadline } from "../deadline.js";
import { pushFailureCode } from "../unread-code.js";
import { describeCommand } from "./arguments.js";
import { BackgroundProgram, watchInBackground } from "./background.js";
import { lastRunOf, warnOfUnreadErrors } from "./last-run.js";
import { decodeOutput, describeEnd, exitCode, lastLines, printMarked, wholeOutput } from "./output.js";
import { settingsOf } from "./settings.js";
import { startProgram } from "./start.js";
import { warnOfTextTools } from "./text-tools.js";

/**
 * A service manager signals every process, and Ctrl+C reaches a program in the instant of its start. The stop of
 * the run then follows in a moment, and the script must be stopped by that, not fail for its program.
 */
const STOP_SIGNALS = new Set(["SIGINT", "SIGTERM", "SIGHUP"]);
const STOP_ARRIVES_MS = 1000;

export async function startInBackground(machine: Machine, program: string, args: string[]): Promise<void> {
  const child = await startProgram(machine, program, args, "background");
  watchInBackground(machine, new BackgroundProgram(machine, program, child));
}

/** The last lines of a program's output, for the end of a failure's message. */
function lastWords(stdout: string, stderr: string): string {
  const said = lastLines(stderr) || lastLines(stdout);
  return said && `:${said.includes("\n") ? "\n" : " "}${said}`;
}

function fail(machine: Machine, message: string, program: string, args: string[]): never {
  const failure = { ...machine.failureHere(message), command: describeCommand(program, args) };
  throw new ScriptEnd({ status: "failed", failure }, "check");
}

/** A program that outlasts `timeoutSeconds` is late, and is stopped. */
async function waitForEnd(
  machine: Machine,
  child: Program,
  timeoutSeconds: number | undefined,
): Promise<{ chunks: ProgramOutput; isLate: boolean }> {
  const output = wholeOutput(child);
  const isLate =
    timeoutSeconds !== undefined && !(await new Deadline(machine, timeoutSeconds).isMetBy(output));
  if (isLate) await machine.until(machine.host.stopProgram(child));
  return { chunks: await machine.until(output), isLate };
}

async function runToEnd(
  machine: Machine,
  result: Slot,
  program: string,
  args: string[],
): Promise<{ child: Program; stdout: string; stderr: string }> {
  warnOfTextTools(machine, program, args);
  const child = await startProgram(machine, program, args, "awaited");
  try {
    const { timeoutSeconds } = settingsOf(machine);
    const { chunks, isLate } = child.wholeOutput
      ? { chunks: child.wholeOutput, isLate: false }
      : await waitForEnd(machine, child, timeoutSeconds);
    if (!isLate && STOP_SIGNALS.has(child.signalCode ?? "")) await machine.sleep(STOP_ARRIVES_MS);
    const stdout = decodeOutput(machine, Buffer.concat(chunks.stdout), `the output of ${program}`);
    const stderr = decodeOutput(machine, Buffer.concat(chunks.stderr));
    printMarked(machine, "[PRC]", stderr);
    Object.assign(lastRunOf(machine), { stdout, stderr });
    machine.set(result, machine.checked(stdout));
    if (isLate)
      fail(
        machine,
        `${program} did not end within ${timeoutSeconds} s, and was ended${lastWords(stdout, stderr)}`,
        program,
        args,
      );
    if (exitCode(child) === 0) warnOfUnreadErrors(machine, program, stderr);
    return { child, stdout, stderr };
  } finally {
    for (const pipe of [child.stdin, child.stdout, child.stderr]) pipe?.destroy();
  }
}

export async function runAndPushCode(
  machine: Machine,
  result: Slot,
  program: string,
  args: string[],
): Promise<void> {
  const { child } = await runToEnd(machine, result, program, args);
  const code = exitCode(child);
  if (code === 0) return machine.stack.push(code);
  pushFailureCode(machine, code, {
    warning: UNREAD_EXIT_CODE,
    event: describeEnd(program, child),
    checkingCommand: "PRC.Check",
  });
}

export async function runAndCheck(
  machine: Machine,
  result: Slot,
  program: string,
  args: string[],
): Promise<void> {
  const { child, stdout, stderr } = await runToEnd(machine, result, program, args);
  if (exitCode(child) === 0) return;
  fail(machine, describeEnd(program, child) + lastWords(stdout, stderr), program, args);
}

export function lastErrors(machine: Machine, result?: Slot): void {
  const text = lastRunOf(machine).stderr;
  if (text === undefined) throw new ScriptError("no program has been run with PRC.Run or PRC.Check yet");
  machine.set(result, text);
}
