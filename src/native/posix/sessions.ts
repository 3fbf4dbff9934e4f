// Programs on Linux and macOS. This file finds and ends what a script's programs left running. A process
// belongs to the script if it is in the session of one of its programs, carries the script's mark in its
// environment, or descends from one that does.
//
// direct-spawn.ts starts a program quickly, orphans.ts keeps its descendants among ours, and watchdog.ts ends
// them if mrl is killed.
import { setTimeout as sleep } from "node:timers/promises";
import { adoptOrphans, ownDescendants } from "./orphans.js";
import { allProcesses, environmentOf, type ProcessInfo, readProcess } from "./process-table.js";

export interface Session {
  readonly leader: number;
  /** When the leader started, which tells it from a later process with the same number. Only on Linux, and if it ran then. */
  readonly startTime?: number | undefined;
}

/** Descendants inherit this variable, so it finds those that left the session and lost their parent. */
const MARKER = "MRL_PROCESS_TREES";
const GRACE_MS = 1000;
const KILLING_MS = 4000;

export function markEnvironment(env: NodeJS.ProcessEnv, treeId: string): NodeJS.ProcessEnv {
  // Outer marks stay, for a script that runs mrl.
  return { ...env, [MARKER]: env[MARKER] ? `${env[MARKER]},${treeId}` : treeId };
}

export function sessionOf(leader: number): Session {
  return { leader, startTime: readProcess(leader)?.startTime };
}

/**
 * Whether a session has no process left. Call it on the thread that started its leader at `since` or later, once that
 * has ended.
 */
export function sessionIsEmpty(leader: number, since: number): boolean {
  if (process.platform !== "linux") return !signal(-leader, 0);
  return !candidates([], since).some((info) => info.session === leader);
}

/**
 * Asks every process of the tree to end, and kills what is left after `graceMs`. The thread that started the tree
 * gives `since`, a time before its first program started, and so saves the search through all processes.
 */
export async function endSessions(
  treeId: string,
  sessions: readonly Session[],
  since?: number,
  graceMs = GRACE_MS,
): Promise<void> {
  const findTargets =
    process.platform === "linux"
      ? memberFinder(treeId, sessions, since)
      : (): number[] => sessions.map(({ leader }) => -leader).filter((group) => signal(group, 0));
  const asked = new Set<number>();
  const start = performance.now();
  for (let pause = 2; performance.now() - start < graceMs + KILLING_MS; pause = Math.min(pause * 2, 50)) {
    const targets = findTargets();
    if (targets.length === 0) return;
    for (const target of targets) {
      if (performance.now() - start > graceMs) signal(target, "SIGKILL");
      else if (!asked.has(target)) signal(target, "SIGTERM");
      asked.add(target);
    }
    await sleep(pause);
  }
  for (const target of findTargets()) signal(target, "SIGKILL");
}

/** Linux: whether a running process belongs to the tree. */
export function isInTree(pid: number, treeId: string, sessions: readonly Session[]): boolean {
  return memberFinder(treeId, sessions, undefined)().includes(pid);
}

/** The processes among which a tree's members must be. */
function candidates(sessions: readonly Session[], since: number | undefined): ProcessInfo[] {
  if (since !== undefined && adoptOrphans())
    return ownDescendants(
      sessions.map(({ leader }) => leader),
      since,
    );
  const earliest = since ?? readProcess(process.pid)?.startTime ?? 0;
  return allProcesses().filter((info) => info.startTime >= earliest);
}

function memberFinder(
  treeId: string,
  sessions: readonly Session[],
  since: number | undefined,
): () => number[] {
  // Remembered between scans, as ending a parent cuts the only link to some children.
  const members = new Map<number, number>();
  const isMember = (info: ProcessInfo | undefined): boolean =>
    info !== undefined && members.get(info.pid) === info.startTime;
  const isMarked = ({ pid }: ProcessInfo): boolean => environmentOf(pid).includes(treeId);

  return () => {
    const all = candidates(sessions, since);
    const byPid = new Map(all.map((info) => [info.pid, info]));
    const leaders = new Set(
      sessions
        .filter(({ leader, startTime }) => (byPid.get(leader)?.startTime ?? startTime) === startTime)
        .map(({ leader }) => leader),
    );
    let joining = all.filter((info) => leaders.has(info.session) || isMember(info) || isMarked(info));
    while (joining.length > 0) {
      for (const info of joining) members.set(info.pid, info.startTime);
      joining = all.filter((info) => !isMember(info) && isMember(byPid.get(info.parent)));
    }
    return all.filter((info) => isMember(info) && !info.zombie && signal(info.pid, 0)).map(({ pid }) => pid);
  };
}

function signal(target: number, name: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(target, name);
  } catch {
    return false;
  }
}
