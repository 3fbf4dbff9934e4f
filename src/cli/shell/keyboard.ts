import readline from "node:readline";
import { PassThrough } from "node:stream";
import { stderr } from "../terminal/terminal.js";
import { complete } from "./completion.js";
import { addToHistory, HISTORY_LINES, readHistory } from "./history.js";
import type { Session } from "./session.js";

const CTRL_C = "\x03";

/**
 * Reads lines from a terminal. The editor gets keys only while it shows a prompt, so what is typed ahead or pasted
 * waits for its turn, and does not mix with a statement's output.
 */
export class Keyboard {
  /** Ctrl+C was pressed since the last line was entered. */
  wantsStop = false;
  private readonly keys = Object.assign(new PassThrough(), {
    setRawMode: (isRaw: boolean) => process.stdin.setRawMode(isRaw),
  });
  private readonly editor: readline.Interface;
  private readonly entered: string[] = [];
  private waitingKeys = "";
  /** Set while there is a prompt. Undefined stands for the end of the input. */
  private deliver: ((line: string | undefined) => void) | undefined;
  private isClosed = false;

  constructor(private readonly session: Session) {
    this.editor = readline.createInterface({
      input: this.keys,
      output: stderr.isTerminal ? process.stderr : process.stdout,
      terminal: true,
      history: readHistory().reverse(),
      historySize: HISTORY_LINES,
      crlfDelay: Number.POSITIVE_INFINITY,
      completer: (typed: string) => complete(session, typed),
    });
    this.editor
      .on("line", (line) => this.answer(line))
      .on("SIGINT", () => this.discard())
      .on("SIGCONT", () => this.editor.prompt(true))
      .on("close", () => this.endInput())
      // A terminal that has hung up cannot be set back.
      .on("error", () => {});
    for (const stream of [process.stdin, process.stdout, process.stderr])
      stream.on("error", () => this.endInput());
    process.stdin
      .setEncoding("utf8")
      .on("data", (keys: string) => this.receive(keys))
      .on("end", () => this.endInput());
  }

  async *lines(): AsyncGenerator<string> {
    while (!this.isClosed) {
      const line = await new Promise<string | undefined>((resolve) => {
        this.deliver = resolve;
        this.wantsStop = false;
        this.prompt();
        this.passKeysOn();
      });
      if (line === undefined) return stderr.line();
      this.entered.push(line);
      yield line;
    }
  }

  close(): void {
    this.editor.close();
    addToHistory(this.entered);
  }

  private prompt(): void {
    this.editor.setPrompt(this.session.typed.open ? "...> " : "mrl> ");
    this.editor.prompt();
  }

  private receive(keys: string): void {
    this.waitingKeys += keys;
    this.passKeysOn();
  }

  private passKeysOn(): void {
    while (this.deliver && this.waitingKeys !== "") {
      const [line = ""] = /^[^\r\n]*[\r\n]?/.exec(this.waitingKeys) ?? [];
      this.waitingKeys = this.waitingKeys.slice(line.length);
      // An event reaches the editor at once, so that `deliver` is unset as soon as a line is complete.
      this.keys.emit("data", line);
    }
    const stopAt = this.waitingKeys.lastIndexOf(CTRL_C);
    this.wantsStop ||= stopAt !== -1;
    this.waitingKeys = this.waitingKeys.slice(stopAt + 1);
  }

  private answer(line: string | undefined): void {
    const { deliver } = this;
    this.deliver = undefined;
    deliver?.(line);
  }

  private endInput(): void {
    this.isClosed = true;
    this.answer(undefined);
  }

  /** Ctrl+C at the prompt. */
  private discard(): void {
    const { editor, session } = this;
    const note = session.typed.open
      ? "The open block is discarded."
      : editor.line === "" && "To leave, type .exit or Ctrl+D.";
    session.typed.take();
    editor.write(null, { ctrl: true, name: "e" });
    editor.write(null, { ctrl: true, name: "u" });
    if (note) stderr.line(`\n${note}`);
    this.prompt();
  }
}
