import { setTimeout as sleep } from "node:timers/promises";
import { lastError, POINTER_BYTES, readPointer } from "../bindings/dll.js";
import * as kernel from "../bindings/kernel.js";
import { PROCESSENTRY32W } from "../bindings/layouts.js";

const JOB_OBJECT_LIMIT_BREAKAWAY_OK = 0x800;
const JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE = 0x2000;
const JOB_OBJECT_QUERY_AND_TERMINATE = 0x4 | 0x8;
const BASIC_ACCOUNTING_INFORMATION = 1;
const BASIC_PROCESS_ID_LIST = 3;
const EXTENDED_LIMIT_INFORMATION = 9;
const PROCESS_ACCESS = 0x1 | 0x100 | 0x1000 | 0x100000; // TERMINATE, SET_QUOTA, QUERY_LIMITED, SYNCHRONIZE
const TH32CS_SNAPPROCESS = 2;
const WAIT_TIMEOUT = 0x102;
const GIVE_UP_MS = 5000;
const EXTENDED_LIMIT_BYTES = POINTER_BYTES === 4 ? 112 : 144;

/**
 * A job object that holds one program and its descendants, and ends them if mrl dies. Node's own job object
 * leaves out grandchildren. Each program has its own, as Windows refuses some ways of nesting them.
 */
export class JobObject {
  readonly name: string = `Local\\mrl-${crypto.randomUUID()}`;
  private readonly handle: number = kernel.CreateJobObjectW(null, this.name);

  constructor() {
    if (!this.handle) throw new Error(`cannot create a job object (Windows error ${lastError()})`);
    // Browsers and installers ask for a child outside the job object, and get none at all if that is
    // forbidden.
    this.setLimits(JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | JOB_OBJECT_LIMIT_BREAKAWAY_OK);
  }

  /**
   * Takes in a running process. Node cannot start one suspended, so this includes the children it has by now.
   */
  adopt(pid: number): void {
    visitFamilies([pid], (handle) => {
      this.assign(handle);
      kernel.CloseHandle(handle);
    });
  }

  assign(processHandle: number): void {
    kernel.AssignProcessToJobObject(this.handle, processHandle);
  }

  /** Whether a process is in the job object, or descends from one that is. */
  holds(pid: number): boolean {
    return visitFamilies(membersOf(this.handle), kernel.CloseHandle).includes(pid);
  }

  isEmpty(): boolean {
    return activeProcesses(this.handle) === 0;
  }

  release(): void {
    this.setLimits(JOB_OBJECT_LIMIT_BREAKAWAY_OK);
    kernel.CloseHandle(this.handle);
  }

  private setLimits(flags: number): void {
    const limits = Buffer.alloc(EXTENDED_LIMIT_BYTES);
    limits.writeUInt32LE(flags, 16);
    kernel.SetInformationJobObject(this.handle, EXTENDED_LIMIT_INFORMATION, limits, limits.length);
  }
}

/** Ends all processes of a job object. It takes a name, as a handle that was closed may have been reused. */
export async function endJobObject(name: string): Promise<void> {
  const jobObject = kernel.OpenJobObjectW(JOB_OBJECT_QUERY_AND_TERMINATE, 0, name);
  if (!jobObject) return;
  // A descendant that left the job object is found through its parent, so all are listed before any is ended.
  const family: number[] = [];
  visitFamilies(membersOf(jobObject), (handle) => family.push(handle));
  kernel.TerminateJobObject(jobObject, 1);
  for (const handle of family) kernel.TerminateProcess(handle, 1);
  // Until the processes are gone they hold their files and folders.
  const isRunning = (handle: number): boolean => kernel.WaitForSingleObject(handle, 0) === WAIT_TIMEOUT;
  const deadline = performance.now() + GIVE_UP_MS;
  while ((activeProcesses(jobObject) > 0 || family.some(isRunning)) && performance.now() < deadline)
    await sleep(10);
  for (const handle of [jobObject, ...family]) kernel.CloseHandle(handle);
}

function activeProcesses(jobObject: number): number {
  const accounting = Buffer.alloc(48);
  kernel.QueryInformationJobObject(
    jobObject,
    BASIC_ACCOUNTING_INFORMATION,
    accounting,
    accounting.length,
    null,
  );
  return accounting.readUInt32LE(40);
}

function membersOf(jobObject: number): number[] {
  const list = Buffer.alloc(8 + (activeProcesses(jobObject) + 64) * POINTER_BYTES);
  if (!kernel.QueryInformationJobObject(jobObject, BASIC_PROCESS_ID_LIST, list, list.length, null)) return [];
  return Array.from({ length: list.readUInt32LE(4) }, (_, n) => readPointer(list, 8 + n * POINTER_BYTES));
}

/**
 * Calls `visit` for each of these processes and their descendants, with an open handle that it must close.
 * Gives the ids of those that it visited.
 */
function visitFamilies(pids: number[], visit: (handle: number) => void): number[] {
  /**
   * Visits a process, and gives its start time. One older than its "parent" is skipped: that id has been
   * reused.
   */
  const open = (pid: number, notBefore: bigint): bigint | undefined => {
    const handle = kernel.OpenProcess(PROCESS_ACCESS, 0, pid);
    if (!handle) return undefined;
    const [created, unused] = [Buffer.alloc(8), Buffer.alloc(8)];
    const known = kernel.GetProcessTimes(handle, created, unused, unused, unused);
    const belongs = known && created.readBigUInt64LE() >= notBefore;
    if (belongs) visit(handle);
    else kernel.CloseHandle(handle);
    return belongs ? created.readBigUInt64LE() : undefined;
  };
  const startTimes = new Map(pids.map((pid) => [pid, open(pid, 0n)]));
  for (let known = 0; known < startTimes.size; ) {
    known = startTimes.size;
    for (const { child, parent } of listProcesses()) {
      const parentStart = startTimes.get(parent);
      if (parentStart !== undefined && !startTimes.has(child))
        startTimes.set(child, open(child, parentStart));
    }
  }
  return [...startTimes].flatMap(([pid, startTime]) => (startTime === undefined ? [] : pid));
}

function listProcesses(): { child: number; parent: number }[] {
  const snapshot = kernel.CreateToolhelp32Snapshot(TH32CS_SNAPPROCESS, 0);
  if (snapshot === -1) return [];
  const { size, th32ProcessID, th32ParentProcessID } = PROCESSENTRY32W[POINTER_BYTES];
  const entry = Buffer.alloc(size);
  entry.writeUInt32LE(entry.length);
  const processes = [];
  let more = kernel.Process32FirstW(snapshot, entry);
  for (; more; more = kernel.Process32NextW(snapshot, entry)) {
    processes.push({
      child: entry.readUInt32LE(th32ProcessID),
      parent: entry.readUInt32LE(th32ParentProcessID),
    });
  }
  kernel.CloseHandle(snapshot);
  return processes;
}
