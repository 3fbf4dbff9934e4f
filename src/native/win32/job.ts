import { setTimeout as sleep } from "node:timers/promises";
import { loadKoffi } from "../load-koffi.js";

const JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE = 0x2000;
const JOB_OBJECT_QUERY_AND_TERMINATE = 0x4 | 0x8;
const BASIC_ACCOUNTING_INFORMATION = 1;
const EXTENDED_LIMIT_INFORMATION = 9;
const PROCESS_ADOPT = 0x1 | 0x100 | 0x1000; // TERMINATE, SET_QUOTA, QUERY_LIMITED_INFORMATION
const TH32CS_SNAPPROCESS = 2;
const GIVE_UP_MS = 5000;

const LAYOUT =
  process.arch === "ia32"
    ? { limitsSize: 112, entrySize: 556, entryParent: 24 }
    : { limitsSize: 144, entrySize: 568, entryParent: 32 };

// The return type is left to inference: it is the list of functions itself.
function bind() {
  const dll = loadKoffi().load("kernel32.dll");
  return {
    createJob: dll.func("intptr __stdcall CreateJobObjectW(void *, str16)"),
    openJob: dll.func("intptr __stdcall OpenJobObjectW(uint32, int, str16)"),
    setInformation: dll.func("int __stdcall SetInformationJobObject(intptr, int, void *, uint32)"),
    query: dll.func("int __stdcall QueryInformationJobObject(intptr, int, void *, uint32, void *)"),
    assign: dll.func("int __stdcall AssignProcessToJobObject(intptr, intptr)"),
    terminate: dll.func("int __stdcall TerminateJobObject(intptr, uint32)"),
    openProcess: dll.func("intptr __stdcall OpenProcess(uint32, int, uint32)"),
    processTimes: dll.func("int __stdcall GetProcessTimes(intptr, void *, void *, void *, void *)"),
    snapshot: dll.func("intptr __stdcall CreateToolhelp32Snapshot(uint32, uint32)"),
    firstProcess: dll.func("int __stdcall Process32FirstW(intptr, void *)"),
    nextProcess: dll.func("int __stdcall Process32NextW(intptr, void *)"),
    close: dll.func("int __stdcall CloseHandle(intptr)"),
    lastError: dll.func("uint32 __stdcall GetLastError()"),
  };
}

let bound: ReturnType<typeof bind> | undefined;
function kernel(): ReturnType<typeof bind> {
  bound ??= bind();
  return bound;
}

/**
 * A job object that holds one program and its descendants, and ends them if mrl dies. Node's own
 * job leaves out grandchildren. Programs share none, as Windows refuses some mixes of nested jobs.
 */
export class Job {
  readonly name: string = `Local\\mrl-${crypto.randomUUID()}`;
  private readonly handle: number = kernel().createJob(null, this.name);

  constructor() {
    if (!this.handle) throw new Error(`cannot create a job object (Windows error ${kernel().lastError()})`);
    this.setLimits(JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE);
  }

  /** Node cannot start a program suspended, so this also takes in the children it had time to start. */
  adopt(pid: number): void {
    const startTimes = new Map([[pid, this.assign(pid, 0n)]]);
    for (let known = 0; known < startTimes.size; ) {
      known = startTimes.size;
      for (const { child, parent } of listProcesses()) {
        const parentStart = startTimes.get(parent);
        if (parentStart === undefined || startTimes.has(child)) continue;
        startTimes.set(child, this.assign(child, parentStart));
      }
    }
  }

  isEmpty(): boolean {
    return activeProcesses(this.handle) === 0;
  }

  release(): void {
    this.setLimits(0);
    kernel().close(this.handle);
  }

  /** Gives the process's start time. One older than its "parent" had an earlier owner of that id as parent. */
  private assign(pid: number, notBefore: bigint): bigint | undefined {
    const target: number = kernel().openProcess(PROCESS_ADOPT, 0, pid);
    if (!target) return undefined;
    const [created, unused] = [Buffer.alloc(8), Buffer.alloc(8)];
    const known = kernel().processTimes(target, created, unused, unused, unused);
    const belongs = known && created.readBigUInt64LE() >= notBefore;
    if (belongs) kernel().assign(this.handle, target);
    kernel().close(target);
    return belongs ? created.readBigUInt64LE() : undefined;
  }

  private setLimits(flags: number): void {
    const limits = Buffer.alloc(LAYOUT.limitsSize);
    limits.writeUInt32LE(flags, 16);
    kernel().setInformation(this.handle, EXTENDED_LIMIT_INFORMATION, limits, limits.length);
  }
}

/** By name, because a handle that its thread has closed may by now stand for something else. */
export async function endJob(name: string): Promise<void> {
  const job: number = kernel().openJob(JOB_OBJECT_QUERY_AND_TERMINATE, 0, name);
  if (!job) return;
  kernel().terminate(job, 1);
  // Until the processes are gone they hold their files and folders.
  const deadline = performance.now() + GIVE_UP_MS;
  while (activeProcesses(job) > 0 && performance.now() < deadline) await sleep(10);
  kernel().close(job);
}

function activeProcesses(job: number): number {
  const accounting = Buffer.alloc(48);
  kernel().query(job, BASIC_ACCOUNTING_INFORMATION, accounting, accounting.length, null);
  return accounting.readUInt32LE(40);
}

function listProcesses(): { child: number; parent: number }[] {
  const snapshot: number = kernel().snapshot(TH32CS_SNAPPROCESS, 0);
  if (snapshot === -1) return [];
  const entry = Buffer.alloc(LAYOUT.entrySize);
  entry.writeUInt32LE(entry.length);
  const processes = [];
  for (
    let more = kernel().firstProcess(snapshot, entry);
    more;
    more = kernel().nextProcess(snapshot, entry)
  ) {
    processes.push({ child: entry.readUInt32LE(8), parent: entry.readUInt32LE(LAYOUT.entryParent) });
  }
  kernel().close(snapshot);
  return processes;
}
