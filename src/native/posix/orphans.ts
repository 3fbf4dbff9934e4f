// When a process ends, Linux hands its children to the nearest ancestor that asked for them, a "subreaper". A process
// of mrl that runs scripts asks, so that all which its programs leave behind stays among its own descendants. It then
// never has to search the machine's other processes. In return it must reap those orphans when they end.
import { subscribe } from "node:diagnostics_channel";
import { getEnvironmentData, setEnvironmentData } from "node:worker_threads";
import type { Program } from "../program.js";
import { loadLibc, WNOHANG } from "./libc.js";
import {
  childrenOf,
  childrenOfThread,
  listsChildren,
  type ProcessInfo,
  readProcess,
} from "./process-table.js";

const PR_SET_CHILD_SUBREAPER = 36;
const REAPING_PAUSE_MS = 20;
/** Threads inherit the value under this key. */
const IS_REAPING = "mrl: the main thread reaps orphans";

/** Orphans become children of the main thread, as do the children of a thread that has ended. */
const childrenOfMainThread = (): number[] => childrenOfThread(process.pid, process.pid);

const startedHere = new Set<Program>();

/** Keeps a child of this thread from being reaped as an orphan, which would lose its exit code. */
export function noteOwnChild(child: Program): void {
  startedHere.add(child);
  child.once("exit", () => startedHere.delete(child));
}

/**
 * Call it on the main thread of one of mrl's own processes, before that starts any thread or process. The
 * library must not call it in its user's process, where it would reap the children of the user's native code.
 */
export function reapOrphans(): void {
  if (process.platform !== "linux" || !listsChildren()) return;
  subscribe("child_process", (message) => noteOwnChild((message as { process: Program }).process));
  const reapEnded = (): void => {
    const orphans = new Set(childrenOfMainThread());
    for (const child of startedHere) {
      if (child.pid === undefined) startedHere.delete(child);
      else orphans.delete(child.pid);
    }
    for (const pid of orphans) loadLibc()?.waitpid(pid, null, WNOHANG);
  };
  // The signal also comes for each program of every thread, so it is not listened to for a while after one.
  const listen = (): void => {
    process.once("SIGCHLD", () => {
      reapEnded();
      setTimeout(listen, REAPING_PAUSE_MS).unref();
    });
    reapEnded();
  };
  listen();
  setEnvironmentData(IS_REAPING, true);
}

let isSubreaper: boolean | undefined;

/** Has orphans come to this process from now on, if `reapOrphans` was called. Says whether they will. */
export function adoptOrphans(): boolean {
  isSubreaper ??=
    getEnvironmentData(IS_REAPING) === true && loadLibc()?.prctl(PR_SET_CHILD_SUBREAPER, 1) === 0;
  return isSubreaper;
}

/** The given programs and the adopted orphans, with all their descendants, as far as they started at `since` or later. */
export function ownDescendants(programs: readonly number[], since: number): ProcessInfo[] {
  const found: ProcessInfo[] = [];
  const seen = new Set<number>();
  const visit = (pid: number): void => {
    if (seen.has(pid)) return;
    seen.add(pid);
    const info = readProcess(pid);
    if (!info || info.startTime < since) return;
    found.push(info);
    childrenOf(pid).forEach(visit);
  };
  programs.forEach(visit);
  // A parent that ends during the walk hands its children to the main thread, so that list is read until it is stable.
  for (let seenBefore = -1; seenBefore < seen.size; ) {
    seenBefore = seen.size;
    childrenOfMainThread().forEach(visit);
  }
  return found;
}
