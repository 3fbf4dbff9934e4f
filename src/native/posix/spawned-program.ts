import net from "node:net";
import { constants } from "node:os";
import { NativeProgram, type ProgramEnd, type ProgramStreams } from "../program.js";
import { type Libc, O_CLOEXEC, openPipe, WNOHANG } from "./libc.js";
import { noteOwnChild } from "./orphans.js";

/** Sockets are dear beside a program that ends within this time, so it gets as few as can be. */
export const SHORT_PROGRAM_MS = 10;
/** How soon to look again when no descriptor is free to watch the program with. */
const RETRY_MS = 20;
const SIGNAL_BITS = 0x7f;
/** The exit code of a program whose status somebody else has taken. It must not count as a success. */
const UNKNOWN_END = 255;

const status = new Int32Array(1);

/** Reaps the program and tells how it ended. Gives nothing while it runs. */
export function reap(libc: Libc, pid: number): ProgramEnd | undefined {
  const reaped = libc.waitpid(pid, status, WNOHANG);
  if (reaped === 0) return undefined;
  if (reaped < 0) return { exitCode: UNKNOWN_END, signalCode: null };
  const signal = (status[0] as number) & SIGNAL_BITS;
  if (signal === 0) return { exitCode: (status[0] as number) >> 8, signalCode: null };
  const [name] = Object.entries(constants.signals).find(([, number]) => number === signal) ?? [];
  return name
    ? { exitCode: null, signalCode: name as NodeJS.Signals }
    : { exitCode: 128 + signal, signalCode: null };
}

/** A running program from posix_spawn, whose exit the event loop waits for. */
export class SpawnedProgram extends NativeProgram {
  private watcher: net.Socket | NodeJS.Timeout | undefined;
  private keepsThreadAlive = true;

  constructor(
    private readonly libc: Libc,
    pid: number,
    streams: ProgramStreams,
  ) {
    super(pid, streams);
    noteOwnChild(this);
    // A program's pipes usually close as it exits, which tells of the exit at no cost.
    if (this.openOutputs === 0) this.watch();
    else this.reapAfter(SHORT_PROGRAM_MS);
  }

  ref(): void {
    this.keepsThreadAlive = true;
    this.watcher?.ref();
  }

  unref(): void {
    this.keepsThreadAlive = false;
    this.watcher?.unref();
  }

  protected override noteOutputEnd(): void {
    super.noteOutputEnd();
    const { watcher } = this;
    if (this.openOutputs > 0 || !watcher || watcher instanceof net.Socket) return;
    clearTimeout(watcher);
    this.reapOrWatch();
  }

  private watch(): void {
    this.watcher = exitSocket(this.libc, this.pid)?.once("close", () => this.reapOrWatch());
    if (!this.watcher) this.reapAfter(RETRY_MS);
    else if (!this.keepsThreadAlive) this.watcher.unref();
  }

  private reapAfter(milliseconds: number): void {
    this.watcher = setTimeout(() => this.reapOrWatch(), milliseconds);
    if (!this.keepsThreadAlive) this.watcher.unref();
  }

  private reapOrWatch(): void {
    const end = reap(this.libc, this.pid);
    this.watcher = undefined;
    if (end) this.noteExit(end);
    else this.watch();
  }
}

/**
 * A socket that closes when the process ends. Node waits only on pipes and sockets, so the socket is made from a pipe,
 * whose descriptor is then replaced by the process's pidfd. That becomes readable at the exit, and the read fails.
 * As Node owns the descriptor, it is closed also when the thread is terminated.
 */
function exitSocket(libc: Libc, pid: number): net.Socket | undefined {
  const pipe = openPipe(libc, "read");
  if (!pipe) return undefined;
  libc.close(pipe.theirs);
  const pidfd = libc.pidfdOpen(pid);
  if (pidfd < 0) return void libc.close(pipe.ours);
  const socket = new net.Socket({ fd: pipe.ours, readable: true, writable: false });
  libc.dup3(pidfd, pipe.ours, O_CLOEXEC);
  libc.close(pidfd);
  return socket.on("error", () => {}).resume();
}
