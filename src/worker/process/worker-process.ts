// The entry of the worker process. It holds the threads that run scripts, and nothing that a crash could damage.
// Its main thread runs no script: it passes batches to the threads, and watches that each keeps to its time.

import fs from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { AwakeClock } from "../awake-clock.js";
import { ALIVE_MS, type WorkerEvent, type WorkerRequest } from "../messages.js";
import type { WorkerId } from "../run-job.js";
import { killThisProcess, listenToParent, tellParent } from "./parent-link.js";
import { WatchedThread } from "./watched-thread.js";

const WATCH_MS = 25;
/**
 * How many threads start at once. The others start with their first batch, as a small suite may never need
 * them.
 */
const EAGER_THREADS = 2;

const [poolSize = 1, memoryMb = 0] = process.argv.slice(2).map(Number);
const clock = new AwakeClock();
/** By lane and number. */
const threads = new Map<string, WatchedThread>();

function threadOf({ lane, worker }: WorkerId, env?: Record<string, string>): WatchedThread {
  const name = `${lane} ${worker}`;
  const known = threads.get(name);
  if (known && isDeepStrictEqual(known.options.env, env)) return known;
  // Another environment means that the worker's private desktop has been replaced.
  void known?.closeDesktop().then(() => known.destroy());
  const thread = new WatchedThread({ memoryMb, clock, env, hasDesktop: lane === "desktop" });
  threads.set(name, thread);
  return thread;
}

async function handle(request: WorkerRequest): Promise<void> {
  if (request.kind === "run") {
    await threadOf(request.batch, request.env).run(request.batch);
  } else if (request.kind === "cancel") {
    for (const thread of threads.values()) thread.cancel();
  } else {
    await Promise.all([...threads.values()].map((thread) => thread.closeDesktop()));
    killThisProcess();
  }
}

listenToParent({ onRequest: handle, onGone: killThisProcess });
process.on("uncaughtException", (error) => {
  try {
    fs.writeSync(2, `${error.stack}\n`);
  } finally {
    killThisProcess();
  }
});
for (let worker = 1; worker <= Math.min(poolSize, EAGER_THREADS); worker++)
  threadOf({ lane: "pool", worker });
setInterval(() => {
  clock.tick();
  for (const thread of threads.values()) thread.watch();
}, WATCH_MS);
setInterval(() => tellParent<WorkerEvent>({ kind: "alive" }), ALIVE_MS);
