import fs from "node:fs";
import { lazyRequire } from "../../lazy-require.js";
import { sleepSync } from "../../sleep-sync.js";
import { errorCode } from "../../text/errors.js";
import { printable } from "../../text/printable.js";
import { type Destination, WriteQueue } from "./write-queue.js";

const picocolors = lazyRequire<typeof import("picocolors")>("picocolors");
export type Colors = ReturnType<typeof import("picocolors").createColors>;

const FLUSH_LENGTH = 64 * 1024;

let queue: WriteQueue | undefined;

/** From now on, output waits in memory for a slow reader, and the process goes on. It exits when all is read. */
export function writeInBackground(): void {
  queue ??= new WriteQueue();
}

export const isReaderBehind = (): boolean => queue?.isBehind ?? false;

/**
 * Standard output or error. Until `writeInBackground` it writes synchronously, so that a slow reader holds a
 * printing script back instead of filling memory.
 */
class Channel implements Destination {
  private pending = "";
  private terminal: boolean | undefined;
  isClosed = false;

  constructor(
    readonly descriptor: 1 | 2,
    private readonly stream: () => NodeJS.WriteStream,
  ) {}

  get isTerminal(): boolean {
    // fstat comes first, as asking the stream would load Node's network code for every pipe. Windows skips
    // it, because under Wine it fails on an inherited file.
    this.terminal ??=
      (process.platform === "win32" || fs.fstatSync(this.descriptor).isCharacterDevice()) &&
      this.stream().isTTY === true;
    return this.terminal;
  }

  get colors(): Colors {
    const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
    const wanted = FORCE_COLOR ? FORCE_COLOR !== "0" : this.isTerminal && TERM !== "dumb";
    return picocolors().createColors(wanted && !NO_COLOR);
  }

  /** Writes a line at once. */
  line(text = ""): void {
    this.write(`${text}\n`);
  }

  /** For the moment before `process.exit`, when nothing in the background will be written any more. */
  lastLine(text: string): void {
    if (isReaderBehind()) return;
    queue = undefined;
    this.line(text);
  }

  write(text: string): void {
    this.pending += text;
    this.flush();
  }

  /** For much output: writes when enough has gathered, or when the thread next has time. */
  buffered(text: string): void {
    if (this.pending === "") setImmediate(() => this.flush());
    this.pending += text;
    if (this.pending.length >= FLUSH_LENGTH) this.flush();
  }

  flush(): void {
    const text = this.pending;
    this.pending = "";
    if (text === "" || this.isClosed) return;
    // A Windows console needs the stream to show anything but ASCII.
    if (process.platform === "win32" && this.isTerminal) this.stream().write(text);
    else if (queue) queue.add(this, text);
    else this.writeAll(Buffer.from(text));
  }

  private writeAll(bytes: Buffer): void {
    for (let done = 0; done < bytes.length && !this.isClosed; ) {
      try {
        done += fs.writeSync(this.descriptor, bytes, done);
      } catch (error) {
        if (errorCode(error) === "EAGAIN") sleepSync(2);
        else this.close(error);
      }
    }
  }

  /** A reader that went away, such as `head` or a closed terminal, is no reason to lose a run. */
  close(error: unknown): void {
    this.isClosed = true;
    if (/^(EPIPE|EIO|EOF|EBADF|ECONNRESET)$/.test(errorCode(error) ?? "") || this.descriptor === 2) return;
    process.once("exit", () => {
      stderr.line(`mrl: standard output could not be written (${errorCode(error)})`);
      process.exitCode = 2;
    });
  }
}

export const stdout: Channel = new Channel(1, () => process.stdout);
export const stderr: Channel = new Channel(2, () => process.stderr);

/** A line of a script's output. A pipe or a file gets the exact text. */
export function printScriptLine(line: string): void {
  stdout.buffered(`${stdout.isTerminal ? printable(line) : line}\n`);
}
