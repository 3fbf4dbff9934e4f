import { ChildProcess } from "node:child_process";
import net from "node:net";
import { constants } from "node:os";
import type { Writable } from "node:stream";
import { type Libc, O_CLOEXEC, WNOHANG } from "./libc.js";

/** How soon to look again when no descriptor is free to watch the program with. */
const RETRY_MS = 20;
/**
 * A program's pipes usually close as it exits, which tells of the exit at no cost. A socket for that is dear
 * beside a short program, so one with pipes gets it only after this long.
 */
const SHORT_PROGRAM_MS = 10;
const SIGNAL_BITS = 0x7f;
/** The exit code of a program whose status somebody else has taken. It must not count as a success. */
const UNKNOWN_END = 255;

/** A program from posix_spawn, which behaves as what Node's `spawn` gives. */
export class SpawnedProgram extends ChildProcess {
  override exitCode: number | null = null;
  override signalCode: NodeJS.Signals | null = null;
  private watcher: net.Socket | NodeJS.Timeout | undefined;
  private keepsThreadAlive = true;
  /** The exit, and each output pipe. */
  private endsToCome = 1;

  constructor(
    private readonly libc: Libc,
    override readonly pid: number,
    [stdin, stdout, stderr]: [Writable | undefined, ...(net.Socket | undefined)[]],
  ) {
    super();
    this.stdin = stdin ?? null;
    this.stdout = stdout ?? null;
    this.stderr = stderr ?? null;
    for (const pipe of [stdout, stderr].filter((each) => each !== undefined)) {
      this.endsToCome++;
      pipe.once("close", () => this.notePipeEnd());
    }
    if (this.endsToCome === 1) this.watch();
    else this.reapAfter(SHORT_PROGRAM_MS);
  }

  override kill(signal: NodeJS.Signals | number = "SIGTERM"): boolean {
    // Until the program is reaped, its number cannot be another's.
    return this.watcher !== undefined && process.kill(this.pid, signal);
  }

  override ref(): void {
    this.keepsThreadAlive = true;
    this.watcher?.ref();
  }

  override unref(): void {
    this.keepsThreadAlive = false;
    this.watcher?.unref();
  }

  private watch(): void {
    this.watcher = exitSocket(this.libc, this.pid)?.once("close", () => this.reap());
    if (!this.watcher) this.reapAfter(RETRY_MS);
    else if (!this.keepsThreadAlive) this.watcher.unref();
  }

  private reapAfter(milliseconds: number): void {
    this.watcher = setTimeout(() => this.reap(), milliseconds);
    if (!this.keepsThreadAlive) this.watcher.unref();
  }

  private notePipeEnd(): void {
    this.noteEnd();
    const { watcher } = this;
    if (this.endsToCome > 1 || !watcher || watcher instanceof net.Socket) return;
    clearTimeout(watcher);
    this.reap();
  }

  private reap(): void {
    const status = new Int32Array(1);
    const reaped = this.libc.waitpid(this.pid, status, WNOHANG);
    if (reaped === 0) this.watch();
    else this.noteExit(reaped < 0 ? UNKNOWN_END << 8 : (status[0] as number));
  }

  private noteExit(status: number): void {
    this.watcher = undefined;
    this.takeStatus(status);
    this.stdin?.destroy();
    this.emit("exit", this.exitCode, this.signalCode);
    // A pipe that nobody reads would never close.
    for (const pipe of [this.stdout, this.stderr]) pipe?.resume();
    this.noteEnd();
  }

  private takeStatus(status: number): void {
    const signal = status & SIGNAL_BITS;
    if (signal === 0) {
      this.exitCode = status >> 8;
      return;
    }
    const [name] = Object.entries(constants.signals).find(([, number]) => number === signal) ?? [];
    if (name) this.signalCode = name as NodeJS.Signals;
    else this.exitCode = 128 + signal;
  }

  private noteEnd(): void {
    if (--this.endsToCome === 0) this.emit("close", this.exitCode, this.signalCode);
  }
}

/**
 * A socket that closes when the process ends. Node waits only on pipes and sockets, so the socket is made from a pipe,
 * whose descriptor is then replaced by the process's pidfd. That becomes readable at the exit, and the read fails.
 * As Node owns the descriptor, it is closed also when the thread is terminated.
 */
function exitSocket(libc: Libc, pid: number): net.Socket | undefined {
  const ends = new Int32Array(2);
  if (libc.pipe2(ends, O_CLOEXEC) !== 0) return undefined;
  const [read = -1, write = -1] = ends;
  libc.close(write);
  const pidfd = libc.pidfdOpen(pid);
  if (pidfd < 0) return void libc.close(read);
  const socket = new net.Socket({ fd: read, readable: true, writable: false });
  libc.dup3(pidfd, read, O_CLOEXEC);
  libc.close(pidfd);
  return socket.on("error", () => {}).resume();
}
