import { SIGNAL_EXIT } from "./exit-codes.js";
import { stderr } from "./terminal/terminal.js";

/**
 * A second signal within this time is ignored: npm passes a terminal's Ctrl+C on, so that it arrives twice.
 */
const ECHO_MS = 1000;

/** Node restores the default for every signal as it starts, which undoes `nohup`. */
const HANG_UP_ADVICE =
  process.platform === "win32"
    ? ""
    : " (nohup does not protect mrl from a closed terminal; use setsid, tmux or screen)";

/** Turns the first signal into a clean stop, and a later one into an exit at once. */
export class Interrupts {
  private readonly controller = new AbortController();
  readonly signal: AbortSignal = this.controller.signal;
  /** The exit code that the first signal calls for. */
  exitCode: number | undefined;
  private firstAt = 0;

  constructor() {
    for (const [name, code] of Object.entries(SIGNAL_EXIT)) process.on(name, () => this.receive(name, code));
  }

  private receive(name: string, code: number): void {
    if (this.exitCode === undefined) {
      this.exitCode = code;
      this.firstAt = performance.now();
      this.controller.abort(`${name} was received${name === "SIGHUP" ? HANG_UP_ADVICE : ""}`);
    } else if (performance.now() - this.firstAt > ECHO_MS) {
      stderr.lastLine("mrl: ended at once by a second signal");
      process.exit(code);
    }
  }
}
