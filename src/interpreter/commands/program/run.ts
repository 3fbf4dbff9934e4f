import type { ChildProcess } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { encodeText } from "../../../files/encodings/encoding.js";
import { isFolder } from "../../../files/folder-reader.js";
import { withExecutableExtension } from "../../../native/win32/programs/find-program.js";
import { describeError, errorCode } from "../../../text/errors.js";
import { attemptState } from "../../runtime/attempt-state.js";
import type { Machine } from "../../runtime/machine.js";
import type { Watch } from "../../runtime/stack.js";
import { ScriptError } from "../../script-error.js";
import { UNREAD_EXIT_CODE } from "../../warnings/programs.js";
import type { Slot } from "../command.js";
import { attempt } from "../file/access.js";
import { encodingChoiceOf } from "../file/encoding-choice.js";
import { isEverRead } from "../variable-reads.js";
import { noteRequestsToEnd, watchInBackground } from "./background.js";
import { decodeOutput, describeEnd, exitCode, lastLines, printMarked, wholeOutput } from "./output.js";
import { settingsOf } from "./settings.js";

/**
 * A service manager signals every process, and Ctrl+C reaches a program in the instant of its start. The stop of
 * the run then follows in a moment, and the script must be stopped by that, not fail for its program.
 */
const STOP_SIGNALS = new Set(["SIGINT", "SIGTERM", "SIGHUP"]);
const STOP_ARRIVES_MS = 1000;

interface Runs {
  lastErrors?: string;
  /** Exit codes other than 0 that were pushed. */
  pushed: { watch: Watch; end: string; address: number }[];
}

const runsOf = attemptState((): Runs => ({ pushed: [] }), {
  close({ pushed }, machine) {
    for (const { end, address } of pushed.filter(({ watch }) => !watch.wasRead)) {
      const advice = "use PRC.Check, or read $tos$ on the next line";
      machine.warn(UNREAD_EXIT_CODE, `${end}, which the script never read; ${advice}`, address);
    }
    for (const { end, address, watch } of pushed) {
      if (watch.wasRead && !watch.isExcused) warnOfUnreadPop(machine, end, address);
    }
  },
});

/** A POP. right after the program counts as reading only if something reads its variable. */
function warnOfUnreadPop(machine: Machine, end: string, address: number): void {
  const { script } = machine;
  const next = script.instructions[address + 1];
  const [argument] = next?.command.stack === "pop" ? next.args : [];
  if (argument?.kind !== "slot") return;
  const slot = argument.value as Slot;
  const message = (): string | undefined =>
    isEverRead(script, slot)
      ? undefined
      : `${end}, and nothing reads the $$${script.slotNames?.[slot]} that holds it; test that, or use PRC.Check`;
  machine.warn(UNREAD_EXIT_CODE, message, address);
}

/** A bare name is a file beside the script if there is one, and is otherwise looked up on PATH. */
function locate(machine: Machine, program: string): string {
  const resolved = machine.paths.resolve(program);
  if (/[\\/]/.test(program)) return resolved;
  if (process.platform === "win32") {
    return withExecutableExtension(resolved, settingsOf(machine).env ?? process.env) ?? program;
  }
  return fs.statSync(resolved, { throwIfNoEntry: false })?.isFile() ? resolved : program;
}

function takeInput(machine: Machine): Buffer | undefined {
  const settings = settingsOf(machine);
  const { input } = settings;
  settings.input = undefined;
  if (input === undefined) return undefined;
  const { name = "utf-8" } = encodingChoiceOf(machine);
  return attempt("pass on the text of PRC.Input", () => encodeText(input, { name, bom: false }));
}

async function start(
  machine: Machine,
  written: string,
  args: string[],
  waits: boolean,
): Promise<ChildProcess> {
  const input = takeInput(machine);
  const program = locate(machine, written);
  const { cwd, env } = settingsOf(machine);
  const options = { cwd, env, captureOutput: waits, watchOutput: !waits, pipeInput: input !== undefined };
  noteRequestsToEnd(machine, [written, ...args]);
  try {
    const child = await machine.host.startProgram(program, args, options);
    // A program need not read all of its input.
    child.stdin?.on("error", () => {}).end(input);
    return child;
  } catch (error) {
    throw new ScriptError(`cannot start ${program}: ${whyNotStarted(program, cwd, error)}`);
  }
}

function whyNotStarted(program: string, cwd: string, error: unknown): string {
  if (!isFolder(cwd)) return `there is no folder ${cwd} to start it in`;
  if (errorCode(error) !== "ENOENT" || path.isAbsolute(program)) return describeError(error);
  return "it is neither beside the script nor on PATH (arguments go after a |, not after a space)";
}

export async function startInBackground(machine: Machine, program: string, args: string[]): Promise<void> {
  const child = await start(machine, program, args, false);
  machine.processId = child.pid ?? 0;
  watchInBackground(machine, program, child);
}

async function runToEnd(
  machine: Machine,
  result: Slot,
  program: string,
  args: string[],
): Promise<{ child: ChildProcess; stdout: string; stderr: string }> {
  const child = await start(machine, program, args, true);
  try {
    const chunks = await machine.until(wholeOutput(child));
    if (STOP_SIGNALS.has(child.signalCode ?? "")) await machine.sleep(STOP_ARRIVES_MS);
    const stdout = decodeOutput(machine, Buffer.concat(chunks.stdout), `the output of ${program}`);
    const stderr = decodeOutput(machine, Buffer.concat(chunks.stderr));
    printMarked(machine, "[PRC]", stderr);
    runsOf(machine).lastErrors = stderr;
    machine.set(result, machine.checked(stdout));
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
  const watch = machine.stack.pushWatched(code);
  runsOf(machine).pushed.push({ watch, end: describeEnd(program, child), address: machine.address });
}

export async function runAndCheck(
  machine: Machine,
  result: Slot,
  program: string,
  args: string[],
): Promise<void> {
  const { child, stdout, stderr } = await runToEnd(machine, result, program, args);
  if (exitCode(child) === 0) return;
  const said = lastLines(stderr) || lastLines(stdout);
  machine.fail(describeEnd(program, child) + (said && `:${said.includes("\n") ? "\n" : " "}${said}`));
}

export function lastErrors(machine: Machine, result?: Slot): void {
  const text = runsOf(machine).lastErrors;
  if (text === undefined) throw new ScriptError("no program has been run with PRC.Run or PRC.Check yet");
  machine.set(result, text);
}
