// A program that mrl has started: by Node's `spawn`, or by one of the system's own calls.

import type { ChildProcess } from "node:child_process";
import { EventEmitter } from "node:events";
import type { Readable, Writable } from "node:stream";

export interface ProgramOutput {
  stdout: Buffer[];
  stderr: Buffer[];
}

/** The part of Node's ChildProcess that mrl uses, with the events `exit` and `close`. */
export interface Program
  extends EventEmitter,
    Readonly<Pick<ChildProcess, "pid" | "stdin" | "stdout" | "stderr" | "exitCode" | "signalCode">>,
    Pick<ChildProcess, "ref" | "unref"> {
  /** Set if the program had ended when its start returned. It then has neither streams nor events. */
  readonly wholeOutput?: ProgramOutput;
}

export type ProgramEnd = Pick<Program, "exitCode" | "signalCode">;
export type ProgramStreams = readonly [(Writable | undefined)?, ...(Readable | undefined)[]];

/**
 * A program that did not come from Node. It must not extend ChildProcess: one of those that Node never spawned is
 * never freed, nor is the output that its listeners hold.
 */
export abstract class NativeProgram extends EventEmitter implements Program {
  exitCode: number | null = null;
  signalCode: NodeJS.Signals | null = null;
  readonly stdin: Writable | null;
  readonly stdout: Readable | null;
  readonly stderr: Readable | null;
  protected openOutputs = 0;

  constructor(
    readonly pid: number,
    [stdin, stdout, stderr]: ProgramStreams,
  ) {
    super();
    this.stdin = stdin ?? null;
    this.stdout = stdout ?? null;
    this.stderr = stderr ?? null;
    for (const pipe of [stdout, stderr].filter((each) => each !== undefined)) {
      this.openOutputs++;
      pipe.once("close", () => this.noteOutputEnd());
    }
  }

  abstract ref(): void;
  abstract unref(): void;

  protected noteOutputEnd(): void {
    this.openOutputs--;
    this.closeIfDone();
  }

  protected noteExit(end: ProgramEnd): void {
    Object.assign(this, end);
    this.stdin?.destroy();
    this.emit("exit", this.exitCode, this.signalCode);
    // A pipe that nobody reads would never close.
    for (const pipe of [this.stdout, this.stderr]) pipe?.resume();
    this.closeIfDone();
  }

  private closeIfDone(): void {
    if (this.openOutputs === 0 && (this.exitCode ?? this.signalCode) !== null)
      this.emit("close", this.exitCode, this.signalCode);
  }
}
