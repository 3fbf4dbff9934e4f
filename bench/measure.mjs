import { spawn, spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

export const PROJECT = path.dirname(import.meta.dirname);
export const mrl = (...args) => [process.execPath, path.join(PROJECT, "dist/mrl.js"), ...args];
export const peer = (name, ...args) => [process.execPath, path.join(PROJECT, "bench/peers", name), ...args];
/** Debian's own build. A version manager's shim on PATH would add its start-up time to CPython's. */
export const PYTHON = "/usr/bin/python3";

/** Settings of the caller can distort a comparison: NODE_EXTRA_CA_CERTS alone triples Node's start-up time. */
export const PLAIN_ENVIRONMENT = { PATH: process.env.PATH, HOME: process.env.HOME, LANG: "C.UTF-8" };

export function remove(file) {
  fs.rmSync(file, { recursive: true, force: true });
}

export function write(file, content) {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, content);
}

/** Runs a command to its end. The memory is that of its largest process. */
function timed(command, cwd, exitCode = 0) {
  const [memoryFile, outputFile] = [path.join(cwd, "peak-kib"), path.join(cwd, "output")];
  const output = fs.openSync(outputFile, "w");
  const startedAt = performance.now();
  const { status, stderr, error } = spawnSync(
    "/usr/bin/time",
    ["-q", "-f", "%M", "-o", memoryFile, ...command],
    {
      cwd,
      env: PLAIN_ENVIRONMENT,
      stdio: ["ignore", output, "pipe"],
    },
  );
  const seconds = (performance.now() - startedAt) / 1000;
  fs.closeSync(output);
  if (status !== exitCode) {
    const hint = "scripts/install-test-packages.sh --bench installs the peers";
    throw new Error(`${command.join(" ")} failed (${hint}):\n${error ?? stderr}`);
  }
  const megabytes = (Number(fs.readFileSync(memoryFile, "utf8")) * 1024) / 1e6;
  return { seconds, megabytes, stdout: fs.readFileSync(outputFile, "utf8") };
}

function besideIdleProcesses(count, work) {
  const idle = Array.from({ length: count }, () => spawn("sleep", ["600"], { stdio: "ignore" }));
  try {
    return work();
  } finally {
    for (const child of idle) child.kill("SIGKILL");
  }
}

const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/**
 * Runs the contenders in turn, round after round, so that a slow spell of the machine hits them all.
 * A contender has a `command`, a `check` of its result, and perhaps a `prepare` step that is not timed.
 * One that is too slow for the whole work does a `share` of it, and its time is scaled up.
 * One that `timesItself` prints its seconds. One may have an `exitCode` other than 0, or run beside `idleProcesses`.
 */
export function race(contenders, cwd, rounds) {
  const samples = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const [
      name,
      { command, prepare, check, timesItself, exitCode, idleProcesses = 0 },
    ] of Object.entries(contenders)) {
      remove(path.join(cwd, ".mrl"));
      prepare?.();
      // Otherwise the first to sync would pay for what the others wrote.
      spawnSync("sync");
      const sample = besideIdleProcesses(idleProcesses, () => timed(command, cwd, exitCode));
      check(sample.stdout);
      const seconds = timesItself ? Number(sample.stdout) : sample.seconds;
      samples[name].push({ seconds, megabytes: sample.megabytes });
    }
  }
  const summarize = ([name, taken]) => {
    const { share = 1 } = contenders[name];
    const seconds = taken.map((sample) => sample.seconds / share);
    const megabytes = Math.max(...taken.map((sample) => sample.megabytes));
    return [
      name,
      { seconds: median(seconds), least: Math.min(...seconds), most: Math.max(...seconds), megabytes, share },
    ];
  };
  return Object.fromEntries(Object.entries(samples).map(summarize));
}

/** A target on the ratio of two contenders' times. Without a limit it is only reported. */
export const ratio = (first, second, limit) => ({
  label: `${first} / ${second}`,
  of: (results) => results[first].seconds / results[second].seconds,
  ...limit,
});

export const peakMemory = (name, atMost) => ({
  label: `peak MB of ${name}`,
  of: (results) => results[name].megabytes,
  atMost,
});
