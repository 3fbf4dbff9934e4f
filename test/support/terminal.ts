import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { stripVTControlCharacters } from "node:util";
import { expect, onTestFinished, vi } from "vitest";
import { PATIENTLY, processesMarked } from "../desktop/support/processes.js";
import { MRL } from "./cli.js";

export const KEYS = { up: "\x1b[A", ctrlC: "\x03", ctrlD: "\x04" };

const quoted = (word) => `'${word.replaceAll("'", "'\\''")}'`;

/** Starts the built `mrl` on a pseudo-terminal, which util-linux's `script` provides. */
export function startInTerminal(cwd, args, env = {}) {
  const call = [process.execPath, MRL, ...args].map(quoted).join(" ");
  const mark = randomUUID();
  const child = spawn("script", ["-qefc", `stty cols 200 rows 50; exec ${call}`, "/dev/null"], {
    cwd,
    env: { ...process.env, SHELL: "/bin/sh", TERM: "xterm", NO_COLOR: "1", TERMINAL_MARK: mark, ...env },
  });
  // `mrl` still writes after its terminal has closed, and the test's folder must outlast that.
  onTestFinished(async () => {
    child.kill("SIGKILL");
    await vi.waitUntil(() => processesMarked(mark).length === 0, PATIENTLY);
  });
  let raw = "";
  let seen = 0;
  child.stdout.setEncoding("utf8").on("data", (text) => {
    raw += text;
  });
  const screen = () => stripVTControlCharacters(raw).replaceAll("\r", "");
  return {
    child,
    screen,
    raw: () => raw,
    exitCode: new Promise((resolve) => child.on("close", resolve)),
    type: (keys) => child.stdin.write(keys),
    /** Waits for a text after the one that was last waited for, and gives what came between. */
    async waitFor(text) {
      await expect.poll(() => screen().slice(seen), { timeout: 120_000, interval: 20 }).toContain(text);
      const start = seen;
      const at = screen().indexOf(text, start);
      seen = at + text.length;
      return screen().slice(start, at);
    },
  };
}
