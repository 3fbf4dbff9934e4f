// Reads about processes in Linux's /proc. A process may end at any moment, and then reads as absent.
import fs from "node:fs";

const MS_PER_CLOCK_TICK = 10;

export interface ProcessInfo {
  pid: number;
  parent: number;
  session: number;
  /** In clock ticks since the machine started. It tells a process from a later one with the same number. */
  startTime: number;
  zombie: boolean;
}

/** Every process of the machine. This takes the longer, the more there are. */
export function allProcesses(): ProcessInfo[] {
  return numbersIn("/proc").flatMap((pid) => readProcess(pid) ?? []);
}

export function readProcess(pid: number): ProcessInfo | undefined {
  const fields = statFields(pid);
  if (!fields) return undefined;
  return {
    pid,
    parent: Number(fields[1]),
    session: Number(fields[3]),
    startTime: Number(fields[19]),
    zombie: fields[0] === "Z" && Number(fields[17]) <= 1,
  };
}

let ownStartTime: number | undefined;

/** A `startTime` that is no later than that of any process which starts from now on, and not much earlier. */
export function startTimeFromNow(): number {
  ownStartTime ??= readProcess(process.pid)?.startTime ?? 0;
  return ownStartTime + Math.floor((process.uptime() * 1000) / MS_PER_CLOCK_TICK);
}

/** The processor time of the children that the process has reaped, with all that those reaped in turn. */
export function endedChildrenProcessorMs(pid: number): number {
  const [user = 0, system = 0] = statFields(pid)?.slice(13, 15).map(Number) ?? [];
  return (user + system) * MS_PER_CLOCK_TICK;
}

/** Counted from the end of the program's name, which may hold spaces and brackets. */
function statFields(pid: number): string[] | undefined {
  const stat = readProcFile(pid, "stat");
  return stat ? stat.slice(stat.lastIndexOf(")") + 2).split(" ") : undefined;
}

export function environmentOf(pid: number): string {
  return readProcFile(pid, "environ");
}

/** Linux lists a child with the thread that started it. */
export function childrenOfThread(pid: number, thread: number): number[] {
  return readProcFile(pid, `task/${thread}/children`).split(" ").filter(Boolean).map(Number);
}

export function childrenOf(pid: number): number[] {
  return numbersIn(`/proc/${pid}/task`).flatMap((thread) => childrenOfThread(pid, thread));
}

/** A kernel may be built without these lists. */
export function listsChildren(): boolean {
  return fs.existsSync(`/proc/${process.pid}/task/${process.pid}/children`);
}

function numbersIn(folder: string): number[] {
  try {
    return fs.readdirSync(folder).map(Number).filter(Number.isInteger);
  } catch {
    return [];
  }
}

/** Files in /proc have no size, for which `readFileSync` would allocate a large buffer each time. */
const chunk = Buffer.alloc(4096);

/** Empty for a process that is gone or belongs to another user. */
function readProcFile(pid: number, name: string): string {
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(`/proc/${pid}/${name}`, "r");
    let text = "";
    for (let bytes = fs.readSync(descriptor, chunk); bytes > 0; bytes = fs.readSync(descriptor, chunk))
      text += chunk.toString("latin1", 0, bytes);
    return text;
  } catch {
    return "";
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}
