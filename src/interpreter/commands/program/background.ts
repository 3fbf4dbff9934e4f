// Watches the programs from EXE. and PRC.Start, so that one that dies does not go unnoticed, and so that a failed
// script shows what they wrote.

import { setImmediate } from "node:timers/promises";
import type { Program } from "../../../native/program.js";
import { clip } from "../../../text/printable.js";
import { attemptState } from "../../runtime/attempt-state.js";
import type { Machine } from "../../runtime/machine.js";
import { PROGRAM_FAILED } from "../../warnings/programs.js";
import { LiveOutput } from "./live-output.js";
import { describeEnd, drained, exitCode, lastLines, printMarked } from "./output.js";

/**
 * How much output is kept. It is far more than is shown, so that a secret in the shown part is whole and is
 * masked.
 */
const KEPT_TO_SHOW = 64 * 1024;
const KEPT_FOR_THE_SCRIPT = 16 * 1024 * 1024;
/** The codes of a program that somebody ended: with SIGHUP, SIGINT, SIGKILL or SIGTERM. */
const ENDED_FROM_OUTSIDE = [129, 130, 137, 143];
const ENDING_COMMAND = /^(p?kill|killall|taskkill|stop-process)(\.exe)?$/;

export class BackgroundProgram {
  /** The script has asked for its exit code, or gave its process id or its name to a program such as `taskkill`. */
  isAccountedFor = false;
  readonly output: LiveOutput;
  /** It has ended, and its output has been read. */
  readonly ended: Promise<void>;
  private readonly address: number;

  constructor(
    machine: Machine,
    /** The program's name, as the script wrote it. */
    readonly program: string,
    readonly child: Program,
    /** The name that PRC.Start gave it. */
    readonly name?: string,
  ) {
    this.address = machine.address;
    this.output = new LiveOutput(machine, name === undefined ? KEPT_TO_SHOW : KEPT_FOR_THE_SCRIPT);
    for (const stream of [child.stdout, child.stderr]) if (stream) this.output.follow(stream);
    this.ended = drained(child);
    child.once("exit", () => this.output.onArrival?.());
  }

  get title(): string {
    return this.name ?? this.program;
  }

  get isRunning(): boolean {
    return this.child.exitCode === null && this.child.signalCode === null;
  }

  get hasFailed(): boolean {
    const code = exitCode(this.child);
    // A script ends a named program with PRC.Stop, so a signal is a death, as by the system's out-of-memory killer.
    const mayBeIntended = this.name === undefined && ENDED_FROM_OUTSIDE.includes(code);
    return code !== 0 && !this.isAccountedFor && !mayBeIntended;
  }

  lastLines(): string {
    return lastLines(this.output.from(Math.max(0, this.output.length - KEPT_TO_SHOW)));
  }

  /** Called at the script's end. Shows the program's last output if it has failed, or if it has a name and the script has. */
  async report(machine: Machine): Promise<void> {
    if (!this.hasFailed && !(machine.hasFailed && this.name !== undefined)) return;
    if (!this.isRunning) await whileAwake(this.ended);
    const output = this.lastLines();
    const mark = `[${this.name ?? "EXE"}]`;
    if (!this.hasFailed)
      return printMarked(machine, mark, output && `the last output of ${this.program}:\n${output}`);
    const end = describeEnd(this.title, this.child);
    printMarked(machine, mark, `${end}\n${output}`);
    const lastLine =
      output === "" ? "" : ` after ${JSON.stringify(clip(output.split("\n").at(-1) ?? "", 200))}`;
    const commands = this.name === undefined ? "PRC.Run or PRC.Check" : "PRC.Wait";
    const advice = `to wait for a program and read its code, use ${commands}`;
    machine.warn(PROGRAM_FAILED, `${end}${lastLine}; ${advice}`, this.address);
  }
}

/** Waits for `work` with a timer running, as a background program does not keep its thread alive. */
async function whileAwake(work: Promise<void>): Promise<void> {
  const timer = setInterval(() => {}, 1000);
  await work.finally(() => clearInterval(timer));
}

/**
 * Lets pending output and exits of programs arrive. Two turns of the event loop are sure to poll in between.
 */
export async function hearFromPrograms(): Promise<void> {
  await setImmediate();
  await setImmediate();
}

const programsOf = attemptState(() => new Set<BackgroundProgram>(), {
  async close(programs, machine) {
    if (programs.size === 0) return;
    await hearFromPrograms();
    for (const program of [...programs]) await program.report(machine);
  },
});

export function watchInBackground(machine: Machine, program: BackgroundProgram): void {
  programsOf(machine).add(program);
  machine.processId = program.child.pid ?? 0;
  // Programs that have ended well are forgotten, as a script may start thousands.
  if (program.name === undefined) program.child.once("exit", () => forgetUnlessFailed(machine, program));
}

export function forgetUnlessFailed(machine: Machine, program: BackgroundProgram): void {
  if (!program.hasFailed) programsOf(machine).delete(program);
}

/**
 * Notes the programs that a command such as `taskkill` names. On Windows their exit code, 1, looks like a
 * failure.
 */
export function noteRequestsToEnd(machine: Machine, commandLine: string[]): void {
  const words = commandLine
    .join(" ")
    .toLowerCase()
    .split(/[^\w.-]+/);
  if (!words.some((word) => ENDING_COMMAND.test(word)) || words.includes("-0")) return;
  for (const each of programsOf(machine)) {
    const stem = each.program.toLowerCase().replace(/^.*[\\/]|\.exe$/g, "");
    const isNamed =
      words.includes(String(each.child.pid)) ||
      words.slice(1).some((word) => word === stem || word === `${stem}.exe`);
    if (isNamed && !each.hasFailed) each.isAccountedFor = true;
  }
}
