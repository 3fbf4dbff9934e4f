import type { Desktop } from "../../native/desktop.js";
import type { Program } from "../../native/program.js";
import type { Artifact } from "../../results/results.js";

/** All that a running script needs from outside. The interpreter knows no threads, database or terminal. */
export interface Host {
  /** Cell 0 gets the address of each statement as it starts, so that a watcher can tell where one hangs. */
  readonly position: Int32Array;
  readonly updateBaselines: boolean;
  print(line: string): void;
  attach(artifact: Artifact): void;
  /** Masks a value in all that the attempt stores, also in what it has printed already. */
  addSecret(value: string): void;
  /** Opens the desktop at first use; rejects with the cause and the cure if there is none. */
  desktop(): Promise<Desktop>;
  startProgram(program: string, args: string[], options: ProgramOptions): Promise<Program>;
  /** Asks a program and its descendants to end, and ends those that are left after `graceMs`. */
  stopProgram(program: Program, graceMs?: number): Promise<void>;
  tempFolder(): string;
  /** Whether the script should stop. It is called every few microseconds of work, and during waits. */
  isCancelled(): boolean;
  /** A running total of the time that is not the script's doing: mrl was suspended, or other scripts held the thread. */
  excusedMs?(): number;
  /** Throws a ScriptError if the script uses more memory than it may. */
  checkMemory(): void;
}

export interface ProgramOptions {
  cwd: string;
  captureOutput: boolean;
  env?: NodeJS.ProcessEnv;
  pipeInput?: boolean;
  watchOutput?: boolean;
  converses?: boolean;
  terminal?: boolean;
}
