// Most programs that a script waits for end within milliseconds, and Node's sockets, timers and events then cost more
// than the program. A thread that has nothing else to do waits for those in poll(2) instead.
import { EventEmitter } from "node:events";
import fs from "node:fs";
import type { Program, ProgramEnd, ProgramOutput } from "../program.js";
import type { Libc } from "./libc.js";
import { reap, SHORT_PROGRAM_MS } from "./spawned-program.js";

const POLLIN = 1;
/** poll(2) passes over a negative descriptor. */
const DONE = -1;
const [STDOUT, STDERR, EXIT] = [0, 1, 2];

/** Three of C's `pollfd`, each as two words: the descriptor, and the events asked for and, above them, those seen. */
const watched = new Int32Array(6);
const chunk = Buffer.allocUnsafe(64 * 1024);

const descriptorAt = (index: number): number => watched[2 * index] as number;
const eventsAt = (index: number): number => (watched[2 * index + 1] as number) >>> 16;

export class EndedProgram extends EventEmitter implements Program {
  readonly stdin = null;
  readonly stdout = null;
  readonly stderr = null;
  readonly exitCode: number | null;
  readonly signalCode: NodeJS.Signals | null;

  constructor(
    readonly pid: number,
    { exitCode, signalCode }: ProgramEnd,
    readonly wholeOutput: ProgramOutput,
  ) {
    super();
    this.exitCode = exitCode;
    this.signalCode = signalCode;
  }

  ref(): void {}
  unref(): void {}
}

/**
 * Blocks until the program has ended and both pipes are read to their ends, but only for a moment. Gives the output so
 * far, and the `end` if all that has happened. Only then is the program reaped.
 */
export function awaitShortProgram(
  libc: Libc,
  pid: number,
  stdout: number,
  stderr: number,
): { output: ProgramOutput; end: ProgramEnd | undefined } {
  const output: ProgramOutput = { stdout: [], stderr: [] };
  const pidfd = libc.pidfdOpen(pid);
  if (pidfd < 0) return { output, end: undefined };
  watched.set([stdout, POLLIN, stderr, POLLIN, pidfd, POLLIN]);
  const deadline = performance.now() + SHORT_PROGRAM_MS;
  let isDone = false;
  for (let leftMs = SHORT_PROGRAM_MS; leftMs > 0 && !isDone; leftMs = deadline - performance.now()) {
    // A signal interrupts the call.
    if (libc.poll(watched, 3, Math.ceil(leftMs)) <= 0) continue;
    readOrFinish(STDOUT, output.stdout);
    readOrFinish(STDERR, output.stderr);
    if (eventsAt(EXIT) !== 0) watched[2 * EXIT] = DONE;
    isDone = descriptorAt(STDOUT) === DONE && descriptorAt(STDERR) === DONE && descriptorAt(EXIT) === DONE;
  }
  libc.close(pidfd);
  return { output, end: isDone ? reap(libc, pid) : undefined };
}

function readOrFinish(index: number, chunks: Buffer[]): void {
  const events = eventsAt(index);
  if (events & POLLIN) chunks.push(Buffer.from(chunk.subarray(0, fs.readSync(descriptorAt(index), chunk))));
  else if (events !== 0) watched[2 * index] = DONE;
}
