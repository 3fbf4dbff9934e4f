// A pseudo-terminal on Linux, for a program that prompts only on one.
import fs from "node:fs";
import net from "node:net";
import { Writable } from "node:stream";
import type { Program } from "../program.js";
import { type Libc, O_CLOEXEC, openPipe } from "./libc.js";

const { O_RDWR, O_NOCTTY, O_NONBLOCK } = fs.constants;
const TIOCSPTLCK = 0x40045431;
const TIOCGPTN = 0x80045430;
const TIOCSWINSZ = 0x5414;
const TCGETS = 0x5401;
const TCSETS = 0x5402;
/** The words of a `termios`, and the flags in them. */
const [OUTPUT_FLAGS, LOCAL_FLAGS, TERMIOS_WORDS] = [1, 3, 16];
const [ONLCR, ECHO] = [0x4, 0x8];
/** Wide, so that programs do not wrap the lines that a script waits for. */
const [ROWS, COLUMNS] = [50, 200];
/** Ctrl+D twice: the first only hands over an unfinished line. */
const END_OF_INPUT = "\x04\x04";
/** The most that is read after the program's exit. A terminal holds less, so more comes from a descendant. */
const MAX_DRAINED_BYTES = 1024 * 1024;

export class Terminal {
  /** The device that the program opens. */
  readonly path: string;
  private readonly master: number;
  /** Held open while the program runs. Node takes a hang-up for the end, even if output is still unread. */
  private readonly slave: number;

  constructor(private readonly libc: Libc) {
    this.master = fs.openSync("/dev/ptmx", O_RDWR | O_NOCTTY | O_NONBLOCK);
    try {
      this.control(TIOCSPTLCK, new Int32Array(1));
      this.path = `/dev/pts/${this.control(TIOCGPTN, new Int32Array(1))[0]}`;
      this.control(TIOCSWINSZ, Int32Array.of(ROWS | (COLUMNS << 16), 0));
      // With an echo, a script would find its own input in the program's output.
      const termios = this.control(TCGETS, new Int32Array(TERMIOS_WORDS));
      termios[LOCAL_FLAGS] = (termios[LOCAL_FLAGS] as number) & ~ECHO;
      termios[OUTPUT_FLAGS] = (termios[OUTPUT_FLAGS] as number) & ~ONLCR;
      this.control(TCSETS, termios);
      this.slave = fs.openSync(this.path, O_RDWR | O_NOCTTY);
    } catch (error) {
      fs.closeSync(this.master);
      throw error;
    }
  }

  /** Gives the program that `create` makes the terminal's streams, and closes the terminal at its exit. */
  connect(create: (input: Writable, output: net.Socket) => Program): Program {
    const [keyboard, screen] = [this.socket("write"), this.socket("read")];
    const input = new Writable({
      write: (chunk, _, done) => keyboard.write(chunk, done),
      final: (done) => keyboard.write(END_OF_INPUT, done),
    });
    return create(input, screen).once("exit", () => {
      if (!screen.destroyed) this.drainInto(screen);
      keyboard.destroy();
      this.close();
    });
  }

  close(): void {
    fs.closeSync(this.slave);
    fs.closeSync(this.master);
  }

  private control(request: number, argument: Int32Array): Int32Array {
    if (this.libc.ioctl(this.master, request, argument) !== 0)
      throw new Error("its terminal cannot be set up");
    return argument;
  }

  /** Node would write to a terminal by blocking the thread, so the socket is made from a pipe and then redirected. */
  private socket(direction: "read" | "write"): net.Socket {
    const { libc } = this;
    const pipe = openPipe(libc, direction);
    if (!pipe) throw new Error("too many files are open");
    libc.close(pipe.theirs);
    const socket = new net.Socket({
      fd: pipe.ours,
      readable: direction === "read",
      writable: direction === "write",
    });
    libc.dup3(this.master, pipe.ours, O_CLOEXEC);
    return socket.on("error", () => {});
  }

  private drainInto(screen: net.Socket): void {
    try {
      for (let drained = 0, count = 1; count > 0 && drained < MAX_DRAINED_BYTES; drained += count) {
        const buffer = Buffer.allocUnsafe(4096);
        count = fs.readSync(this.master, buffer);
        screen.push(buffer.subarray(0, count));
      }
    } catch {
      // Nothing is left to read.
    }
    screen.push(null);
  }
}
