// Watches the programs from EXE., so that one that dies does not go unnoticed.

import type { ChildProcess } from "node:child_process";
import { setImmediate, setTimeout } from "node:timers/promises";
import { clip } from "../../../text/printable.js";
import { attemptState } from "../../runtime/attempt-state.js";
import type { Machine } from "../../runtime/machine.js";
import { PROGRAM_FAILED } from "../../warnings/programs.js";
import { DRAIN_MS, decodeOutput, describeEnd, exitCode, lastLines, printMarked } from "./output.js";

/** Far more than is shown, so that a secret in what is shown is whole, and can be masked. */
const KEPT_BYTES = 64 * 1024;
/** The codes of a program that somebody ended: with SIGHUP, SIGINT, SIGKILL or SIGTERM. */
const ENDED_FROM_OUTSIDE = [129, 130, 137, 143];
const ENDING_COMMAND = /^(p?kill|killall|taskkill|stop-process)(\.exe)?$/;

class BackgroundProgram {
  /** The script gave its process id or its name to a program such as `taskkill`. */
  wasToldToEnd = false;
  private readonly chunks: Buffer[] = [];
  private bytes = 0;
  private readonly closed: Promise<unknown>;

  constructor(
    readonly name: string,
    readonly child: ChildProcess,
    private readonly address: number,
  ) {
    for (const stream of [child.stdout, child.stderr]) stream?.on("data", (chunk) => this.keep(chunk));
    this.closed = new Promise((resolve) => child.once("close", resolve));
  }

  get hasFailed(): boolean {
    const code = exitCode(this.child);
    return code !== 0 && !this.wasToldToEnd && !ENDED_FROM_OUTSIDE.includes(code);
  }

  async report(machine: Machine): Promise<void> {
    const patience = new AbortController();
    await Promise.race([this.closed, setTimeout(DRAIN_MS, undefined, { signal: patience.signal })]);
    patience.abort();
    const output = lastLines(this.decode(machine));
    const end = describeEnd(this.name, this.child);
    printMarked(machine, "[EXE]", `${end}\n${output}`);
    const lastLine =
      output === "" ? "" : ` after ${JSON.stringify(clip(output.split("\n").at(-1) ?? "", 200))}`;
    const advice = "to wait for a program and read its code, use PRC.Run or PRC.Check";
    machine.warn(PROGRAM_FAILED, `${end}${lastLine}; ${advice}`, this.address);
  }

  private decode(machine: Machine): string {
    const bytes = Buffer.concat(this.chunks);
    try {
      return decodeOutput(machine, bytes);
    } catch {
      // The kept end of UTF-16 may begin inside a character.
      return bytes.toString("latin1").replaceAll("\0", "");
    }
  }

  private keep(chunk: Buffer): void {
    this.chunks.push(chunk);
    this.bytes += chunk.length;
    while (this.bytes - (this.chunks[0] as Buffer).length >= KEPT_BYTES) {
      this.bytes -= (this.chunks.shift() as Buffer).length;
    }
  }
}

const programsOf = attemptState(() => new Set<BackgroundProgram>(), {
  async close(programs, machine) {
    if (programs.size === 0) return;
    // A busy script has not yet heard of a program's end. Two turns are sure to poll in between.
    await setImmediate();
    await setImmediate();
    for (const program of [...programs].filter(({ hasFailed }) => hasFailed)) await program.report(machine);
  },
});

export function watchInBackground(machine: Machine, name: string, child: ChildProcess): void {
  const programs = programsOf(machine);
  const program = new BackgroundProgram(name, child, machine.address);
  programs.add(program);
  child.once("exit", () => program.hasFailed || programs.delete(program));
}

/** On Windows a program that is ended by force has the exit code 1, like one that failed. */
export function noteRequestsToEnd(machine: Machine, commandLine: string[]): void {
  const words = commandLine
    .join(" ")
    .toLowerCase()
    .split(/[^\w.-]+/);
  if (!words.some((word) => ENDING_COMMAND.test(word)) || words.includes("-0")) return;
  for (const program of programsOf(machine)) {
    const stem = program.name.toLowerCase().replace(/^.*[\\/]|\.exe$/g, "");
    const isNamed =
      words.includes(String(program.child.pid)) ||
      words.slice(1).some((word) => word === stem || word === `${stem}.exe`);
    if (isNamed && !program.hasFailed) program.wasToldToEnd = true;
  }
}
