import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

export interface Session {
  readonly leader: number;
  /** When the leader started, which tells it from a later process with the same number. Linux only. */
  readonly startTime: number | undefined;
}

interface ProcessInfo {
  pid: number;
  parent: number;
  session: number;
  startTime: number;
  zombie: boolean;
}

/** Descendants inherit this variable, so it finds those that left the session and lost their parent. */
const MARKER = "MRL_PROCESS_TREES";
const GRACE_MS = 1000;
const GIVE_UP_MS = 5000;

export function markEnvironment(env: NodeJS.ProcessEnv, treeId: string): NodeJS.ProcessEnv {
  // Outer marks stay, for a script that runs mrl.
  return { ...env, [MARKER]: env[MARKER] ? `${env[MARKER]},${treeId}` : treeId };
}

export function sessionOf(leader: number): Session {
  return { leader, startTime: readProcess(leader)?.startTime };
}

export function sessionIsEmpty(session: Session): boolean {
  if (process.platform !== "linux") return !signal(-session.leader, 0);
  return !listProcesses().some((info) => info.session === session.leader);
}

/** Asks every process of the tree to end, and kills what is left after a second. */
export async function endSessions(treeId: string, sessions: readonly Session[]): Promise<void> {
  const findTargets =
    process.platform === "linux"
      ? memberFinder(treeId, sessions)
      : (): number[] => sessions.map(({ leader }) => -leader).filter((group) => signal(group, 0));
  const asked = new Set<number>();
  const start = performance.now();
  for (let pause = 2; performance.now() - start < GIVE_UP_MS; pause = Math.min(pause * 2, 50)) {
    const targets = findTargets();
    if (targets.length === 0) return;
    for (const target of targets) {
      if (performance.now() - start > GRACE_MS) signal(target, "SIGKILL");
      else if (!asked.has(target)) signal(target, "SIGTERM");
      asked.add(target);
    }
    await sleep(pause);
  }
  for (const target of findTargets()) signal(target, "SIGKILL");
}

function memberFinder(treeId: string, sessions: readonly Session[]): () => number[] {
  const ownStart = readProcess(process.pid)?.startTime ?? 0;
  // Remembered between scans, as ending a parent cuts the only link to some children.
  const members = new Map<number, number>();
  const isMember = (info: ProcessInfo | undefined): boolean =>
    info !== undefined && members.get(info.pid) === info.startTime;

  return () => {
    const all = listProcesses().filter((info) => info.startTime >= ownStart);
    const byPid = new Map(all.map((info) => [info.pid, info]));
    const leaders = new Set(
      sessions
        .filter(({ leader, startTime }) => (byPid.get(leader)?.startTime ?? startTime) === startTime)
        .map(({ leader }) => leader),
    );
    let joining = all.filter((info) => leaders.has(info.session) || isMember(info) || isMarked(info, treeId));
    while (joining.length > 0) {
      for (const info of joining) members.set(info.pid, info.startTime);
      joining = all.filter((info) => !isMember(info) && isMember(byPid.get(info.parent)));
    }
    return all.filter((info) => isMember(info) && !info.zombie && signal(info.pid, 0)).map(({ pid }) => pid);
  };
}

function listProcesses(): ProcessInfo[] {
  return fs
    .readdirSync("/proc")
    .filter((name) => /^\d+$/.test(name))
    .flatMap((name) => readProcess(Number(name)) ?? []);
}

function readProcess(pid: number): ProcessInfo | undefined {
  const stat = readProcFile(pid, "stat");
  if (!stat) return undefined;
  // Counted from the end of the program's name, which may hold spaces and brackets.
  const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
  return {
    pid,
    parent: Number(fields[1]),
    session: Number(fields[3]),
    startTime: Number(fields[19]),
    zombie: fields[0] === "Z" && Number(fields[17]) <= 1,
  };
}

function isMarked({ pid }: ProcessInfo, treeId: string): boolean {
  return readProcFile(pid, "environ").includes(treeId);
}

/** Empty for a process that is gone or belongs to another user. */
function readProcFile(pid: number, name: string): string {
  try {
    return fs.readFileSync(`/proc/${pid}/${name}`, "latin1");
  } catch {
    return "";
  }
}

function signal(target: number, name: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(target, name);
  } catch {
    return false;
  }
}
