import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const MRL = path.join(import.meta.dirname, "../dist/mrl.js");
const HANG_MS = 120_000;
const CHILDREN_END_MS = 5000;

/** `random(n)` gives a whole number below n. */
export function seededRandom(seed) {
  let count = 0;
  return (below) => createHash("sha256").update(`${seed}/${count++}`).digest().readUInt32LE() % below;
}

function readProc(pid, name) {
  try {
    return fs.readFileSync(`/proc/${pid}/${name}`, "utf8");
  } catch {
    return "";
  }
}

const isAlive = (pid) => /^State:\s+[^ZX]/m.test(readProc(pid, "status"));
function worksIn(pid, folder) {
  try {
    return fs.readlinkSync(`/proc/${pid}/cwd`) === folder;
  } catch {
    return false;
  }
}
const isInUse = (folder) => fs.readdirSync("/proc").some((pid) => worksIn(pid, folder));
const workerProcessOf = (pid) =>
  readProc(pid, `task/${pid}/children`)
    .split(" ")
    .find((child) => child && readProc(child, "cmdline").includes("worker-process"));

/** Starts mrl in one folder, and kills it at chosen moments. */
export class Killer {
  constructor(folder, random, tally, wantsMore) {
    Object.assign(this, { folder, random, tally, wantsMore });
    fs.mkdirSync(path.join(folder, ".mrl"));
  }

  /**
   * Runs mrl to its end or its death. A moment is `{ folder, isDue(events) }`, and comes with the first change
   * in that folder at which `isDue`. `workerAt` is one for the worker process, and `mrlAt` one for mrl itself.
   */
  async mrl(args, { mrlAt, workerAt } = {}) {
    const env = { PATH: process.env.PATH };
    const child = spawn(process.execPath, [MRL, ...args], { cwd: this.folder, env, detached: true });
    let output = "";
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
    const signal = this.random(5) === 0 ? "SIGTERM" : "SIGKILL";
    const isWholeGroup = this.random(2) === 0;
    let isSignalled = false;
    const send = (pid, name) => this.wantsMore() && isAlive(Math.abs(pid)) && process.kill(pid, name);
    const watchers = [
      this.at(workerAt, () => {
        const pid = !isSignalled && workerProcessOf(child.pid);
        if (pid && send(Number(pid), "SIGKILL")) this.count("the worker process of a run, SIGKILL");
      }),
      this.at(mrlAt, () => {
        isSignalled = send(isWholeGroup ? -child.pid : child.pid, signal);
      }),
    ];
    let hasHung = false;
    const timer = setTimeout(() => (hasHung = child.kill("SIGKILL")), HANG_MS);
    const [code, endedBy] = await once(child, "close");
    clearTimeout(timer);
    for (const watcher of watchers) watcher?.close();
    assert(!hasHung, `mrl ${args[0]} hung:\n${output}`);
    // While the writer of an interim report has the database open, a commit that was cut off is undecided.
    for (let waited = 0; isInUse(fs.realpathSync(this.folder)); waited += 10) {
      assert(waited < CHILDREN_END_MS, "a child process outlived mrl");
      await sleep(10);
    }
    const wasKilled = isSignalled && (endedBy === signal || code === 143);
    if (wasKilled) this.count(`\`mrl ${args[0]}\`, ${signal}`);
    return { code, output, wasKilled };
  }

  /** While the database is being opened, recovered or first written. */
  early() {
    const events = 1 + this.random(12);
    return { folder: ".mrl", isDue: (seen) => seen >= events };
  }

  at(moment, act) {
    if (!moment) return undefined;
    let events = 0;
    const watcher = fs.watch(path.join(this.folder, moment.folder), () => {
      if (!moment.isDue(++events)) return;
      watcher.close();
      try {
        act();
      } catch (error) {
        if (error.code !== "ESRCH") throw error;
      }
    });
    return watcher;
  }

  count(what) {
    this.tally.set(what, (this.tally.get(what) ?? 0) + 1);
  }
}
