// The entry of a worker thread, in the pool and in the desktop lane alike. Each Piscina task is one batch of jobs. With
// --concurrency a thread has several batches under way, which take turns whenever a script waits.

import { AwakeClock } from "../awake-clock.js";
import { DesktopConnection } from "../desktop-connection.js";
import { BatchRunner } from "./batch-runner.js";
import { BatchSignals, type ThreadTask } from "./batch-signals.js";
import { ThreadAccounts } from "./thread-share.js";

const desktop = new DesktopConnection();
let accounts: ThreadAccounts | undefined;

export default function runBatch(task: ThreadTask): Promise<void> {
  const signals = new BatchSignals(task.signalMemory);
  const clock = new AwakeClock(task.clockMemory);
  if (!task.sharesThread) return new BatchRunner(task, signals, { desktop, clock }).run();
  accounts ??= new ThreadAccounts(clock);
  return accounts.run(signals, (share) => new BatchRunner(task, signals, { desktop, clock, share }).run());
}

export function closeDesktop(): Promise<void> {
  return desktop.close();
}
