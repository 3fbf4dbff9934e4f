import { spawn } from "node:child_process";
import path from "node:path";
import { onTestFinished } from "vitest";

export const PROJECT = path.resolve(import.meta.dirname, "../..");
export const MRL = path.join(PROJECT, "dist/mrl.js");

/** Starts the built `mrl`. `output` fills as it runs; `done` gives `{ code, signal, stdout, stderr }`. */
export function startMrl(cwd, args, { env, ...options } = {}) {
  const child = spawn(process.execPath, [MRL, ...args], {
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
