// The worker process: it holds the threads that run scripts, and nothing that a crash could damage.

import fs from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { reapOrphans } from "../../../native/posix/orphans.js";
import { ALIVE_MS, type Batch, type Command } from "../../../worker/batch-protocol.js";
import { endProcess, tellSupervisor } from "./supervisor-link.js";
import { ThreadGroup } from "./thread-group.js";

const WATCH_MS = 25;

reapOrphans();
// A terminal and a service manager signal every process. It is for the supervisor to stop the run.
for (const name of ["SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"]) process.on(name, () => {});
process.on("disconnect", endProcess);
process.on("uncaughtException", (error) => {
  try {
    fs.writeSync(2, `${error.stack}\n`);
  } finally {
    endProcess();
  }
});

const [workers = 1, memoryMb = 0] = process.argv.slice(2).map(Number);
const pool = new ThreadGroup({ threads: workers, memoryMb });
/** By the number of the UI worker. */
const uiWorkers = new Map<number, ThreadGroup>();
const allGroups = (): ThreadGroup[] => [pool, ...uiWorkers.values()];

function groupFor({ lane, worker }: Batch, env: Record<string, string> | undefined): ThreadGroup {
  if (lane === "pool") return pool;
  const known = uiWorkers.get(worker);
  if (known && isDeepStrictEqual(known.options.env, env)) return known;
  // Its private desktop has been replaced.
  void known?.closeDesktop().then(() => known.destroy());
  const group = new ThreadGroup({ threads: 1, memoryMb, env });
  uiWorkers.set(worker, group);
  return group;
}

process.on("message", async (command: Command) => {
  if (command.kind === "run") {
    await groupFor(command.batch, command.env).run(command.batch);
  } else if (command.kind === "cancel") {
    for (const group of allGroups()) group.cancel();
  } else {
    await Promise.all([...uiWorkers.values()].map((group) => group.closeDesktop()));
    endProcess();
  }
});
setInterval(() => {
  for (const group of allGroups()) group.watch();
}, WATCH_MS);
setInterval(() => tellSupervisor({ kind: "alive" }), ALIVE_MS);
