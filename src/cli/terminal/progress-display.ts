import type { SingleBar } from "cli-progress";
import { lazyRequire } from "../../lazy-require.js";
import { formatCount } from "../../text/format.js";
import { isReaderBehind, stderr } from "./terminal.js";

const cliProgress = lazyRequire<typeof import("cli-progress")>("cli-progress");

const LOG_EVERY_MS = 10_000;

/** A bar on a terminal; in a log, a plain line now and then. Both go to standard error. */
export class ProgressDisplay {
  private bar: SingleBar | undefined;
  private loggedAt = performance.now();

  /** `detail` is printed as it is, after the count. */
  update(done: number, total: number, detail: string): void {
    // Progress is of no use later, so it does not pile up for a reader who has paused.
    if (isReaderBehind()) return;
    const text = `${formatCount(done)}/${formatCount(total)}  ${detail}`;
    if (stderr.isTerminal && process.env.TERM !== "dumb") {
      this.bar ??= startBar(done, total, text);
      this.bar.setTotal(total);
      this.bar.update(done, { text });
    } else if (performance.now() - this.loggedAt >= LOG_EVERY_MS) {
      this.loggedAt = performance.now();
      stderr.line(text);
    }
  }

  /** Prints a line above the bar, which comes back with the next update. */
  log(line: string): void {
    this.stop();
    stderr.line(line);
  }

  stop(): void {
    this.bar?.stop();
    this.bar = undefined;
  }
}

function startBar(done: number, total: number, text: string): SingleBar {
  // A terminal that has gone away must not take the run with it.
  if (process.stderr.listenerCount("error") === 0) process.stderr.on("error", () => {});
  const { SingleBar, Presets } = cliProgress();
  const options = {
    format: "{bar} {text}",
    barsize: 24,
    clearOnComplete: true,
    linewrap: true,
    gracefulExit: false,
  };
  // The bar writes through our channel, so that it keeps its place among the lines and never blocks.
  const stream = Object.create(process.stderr, { write: { value: (text: string) => stderr.write(text) } });
  const bar = new SingleBar({ ...options, stream }, Presets.shades_classic);
  bar.start(total, done, { text });
  return bar;
}
