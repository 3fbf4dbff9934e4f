import { spawn } from "node:child_process";
import path from "node:path";
import { onTestFinished } from "vitest";

export const PROJECT = path.resolve(import.meta.dirname, "../..");
export const MRL = path.join(PROJECT, "dist/mrl.js");

/** For the `through` option: makes root subject to file modes, as every other user is. */
export const WITHOUT_PRIVILEGES =
  process.getuid?.() === 0 ? ["setpriv", "--bounding-set=-dac_override,-dac_read_search,-chown,-fowner"] : [];

/** For the `through` option: no file can grow past this size, as on a full disk. */
export const withFileSizeLimit = (bytes) => ["prlimit", `--fsize=${bytes}`];

/** Starts the built `mrl`. `output` fills as it runs; `done` gives `{ code, signal, stdout, stderr }`. */
export function startMrl(cwd, args, { env, through = [], ...options } = {}) {
  const [program, ...rest] = [...through, process.execPath, MRL, ...args];
  const child = spawn(program, rest, {
    cwd,
    env: { ...process.env, NO_COLOR: "1", ...env },
    ...options,
  });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  const done = new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (code, signal) => resolve({ code, signal, ...output }));
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  return { child, output, done };
}

export const mrl = (cwd, args, options) => startMrl(cwd, args, options).done;
