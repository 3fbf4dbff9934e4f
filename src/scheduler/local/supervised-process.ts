import { type ChildProcess, type IOType, spawn } from "node:child_process";
import { getDefaultHighWaterMark, type Readable, setDefaultHighWaterMark } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { builtFile } from "../../built-files.js";
import { debugLog } from "../../text/debug-log.js";
import { describeError } from "../../text/errors.js";
import {
  ALIVE_MS,
  type Batch,
  type BatchEnd,
  type BatchMessage,
  type Command,
  type PipeEvent,
  type ProcessMessage,
} from "../../worker/batch-protocol.js";
import { EventReader } from "../../worker/event-pipe.js";

/** After standard input, output and error, and the IPC channel. */
const FIRST_PIPE = 4;
/** Windows hands a process at most 255 files. */
export const MAX_PIPES: number = process.platform === "win32" ? 255 - FIRST_PIPE : Number.POSITIVE_INFINITY;
/** Long enough for a cold start on a machine that is swapping. */
const SILENCE_LIMIT_MS = 120_000;
const CLOSE_MS = 7000;
const DRAIN_STEPS = 20;
const DRAIN_STEP_MS = 100;
const KEPT_STDERR = 16 * 1024;
/** The workers fill every core, so V8's helper threads would only keep them waiting. */
const NODE_FLAGS = ["--no-concurrent-recompilation", "--no-parallel-scavenge"];

const debug = debugLog("scheduler");

export interface ProcessOptions {
  /** The most threads that the pool has. */
  workers: number;
  /** One for each worker of either lane. */
  pipes: number;
  memoryMb: number;
}

export interface Crash {
  kind: "crash";
  /** Such as `SIGSEGV` or `exit code 3`. */
  how: string;
  /** Where Node and native libraries say why. */
  stderr: string;
  /** It went with a thread that had overrun, so no other script is to blame. */
  isForOverrun: boolean;
}

export interface ProcessListener {
  /** Comes before the ends of the batches. `hadStarted` is whether any batch ever began in it. */
  onCrash(crash: Crash, hadStarted: boolean): void;
  onCannotStartThread(reason: string): void;
}

export type BatchEvent = Exclude<PipeEvent, BatchEnd> | BatchMessage;

interface OpenBatch {
  id: number;
  hasOverrun: boolean;
  onEvent(event: BatchEvent): void;
  resolve(end: BatchEnd | Crash): void;
}

/** The supervisor's end of one worker process, from its start to its exit. */
export class SupervisedProcess {
  private readonly child: ChildProcess;
  private readonly closed: Promise<void>;
  private readonly readers: EventReader[];
  /** By the index of their pipe. */
  private readonly batches = new Map<number, OpenBatch>();
  private lastId = 0;
  private hasStarted = false;
  private isClosing = false;
  private silentMs = 0;
  private stderr = "";
  private knownCause: string | undefined;

  constructor(
    readonly options: ProcessOptions,
    public listener: ProcessListener,
  ) {
    const { workers, pipes, memoryMb } = options;
    const args = [builtFile("script-threads-process.js"), String(workers), String(memoryMb)];
    const stderr = process.env.MRL_DEBUG ? "inherit" : "pipe";
    const child = withUnbufferedStreams(() =>
      spawn(process.execPath, [...NODE_FLAGS, ...args], {
        stdio: ["ignore", "ignore", stderr, "ipc", ...Array<IOType>(pipes).fill("pipe")],
        serialization: "advanced",
      }),
    );
    this.child = child;
    debug?.(`started the worker process ${child.pid}`);
    child.on("message", (message: ProcessMessage) => this.receive(message));
    child.on("error", (error) => {
      this.knownCause ??= describeError(error);
    });
    // There are no streams if the system has run out of files.
    child.stderr?.setEncoding("utf8").on("data", (text: string) => {
      if (this.stderr.length < KEPT_STDERR) this.stderr += text;
    });
    this.readers = (child.stdio?.slice(FIRST_PIPE) ?? []).map(
      (pipe, index) =>
        new EventReader(
          (pipe as Readable).on("error", () => {}),
          (event) => this.handle(index, event),
        ),
    );
    this.closed = this.watch();
  }

  /** Each pipe takes one batch at a time. */
  run(
    index: number,
    batch: Omit<Batch, "id" | "pipe">,
    env: Record<string, string> | undefined,
    onEvent: OpenBatch["onEvent"],
  ): Promise<BatchEnd | Crash> {
    const id = ++this.lastId;
    if (batch.quickJobMs) this.readers[index]?.readInGroups(batch.quickJobMs);
    this.send({ kind: "run", batch: { ...batch, id, pipe: FIRST_PIPE + index }, env });
    return new Promise((resolve) => this.batches.set(index, { id, hasOverrun: false, onEvent, resolve }));
  }

  cancel(): void {
    this.send({ kind: "cancel" });
  }

  async close(): Promise<void> {
    this.isClosing = true;
    this.send({ kind: "close" });
    // The time is for closing desktops, which only idle threads that have been used can do.
    const limitMs = this.hasStarted && this.batches.size === 0 ? CLOSE_MS : 0;
    const timer = setTimeout(() => this.child.kill("SIGKILL"), limitMs);
    await this.closed;
    clearTimeout(timer);
  }

  private send(command: Command): void {
    // A process that cannot be reached is about to report its exit.
    if (this.child.connected) this.child.send(command, () => {});
  }

  private receive(message: ProcessMessage): void {
    this.silentMs = 0;
    if (message.kind === "cannotStart") this.listener.onCannotStartThread(message.reason);
    if (!("id" in message)) return;
    // The batch's end comes another way, and may have been quicker.
    const [index, batch] = [...this.batches].find(([, { id }]) => id === message.id) ?? [];
    if (!batch) return;
    if (message.kind === "ended") {
      this.readers[index as number]?.readAtOnce();
    } else {
      if (message.message.kind === "overran") batch.hasOverrun = true;
      batch.onEvent(message.message);
    }
  }

  private handle(index: number, event: PipeEvent): void {
    const batch = this.batches.get(index);
    if (event.kind === "batchStart") this.hasStarted = true;
    if (event.kind === "batchEnd") {
      this.batches.delete(index);
      this.readers[index]?.readAtOnce();
      batch?.resolve(event);
    } else {
      batch?.onEvent(event);
    }
  }

  /** Gives up after a while, as a stray program may hold a copy of a pipe. */
  private async readTheRest(): Promise<void> {
    for (const reader of this.readers) reader.readAtOnce();
    // In steps, so that a slow commit cannot use up the time before anything is read.
    for (let step = 0; step < DRAIN_STEPS; step++) await sleep(DRAIN_STEP_MS, undefined, { ref: false });
  }

  /** Resolves when the process has ended, and all that it wrote has been read. */
  private async watch(): Promise<void> {
    const { child } = this;
    // Ticks are counted, not time: while this process was held up, the other had no chance to be heard.
    const ticks = setInterval(() => {
      this.silentMs += ALIVE_MS;
      if (this.silentMs <= SILENCE_LIMIT_MS) return;
      this.knownCause ??= `no response for ${SILENCE_LIMIT_MS / 1000} s`;
      child.kill("SIGKILL");
    }, ALIVE_MS);
    await new Promise((resolve) => {
      child.on("close", resolve).on("exit", () => this.readTheRest().then(resolve));
    });
    clearInterval(ticks);
    for (const stream of child.stdio ?? []) stream?.destroy();

    const batches = [...this.batches.values()];
    this.batches.clear();
    const how = this.knownCause ?? child.signalCode ?? describeExitCode(child.exitCode ?? 0);
    const isForOverrun = batches.some(({ hasOverrun }) => hasOverrun);
    const crash: Crash = { kind: "crash", how, stderr: this.stderr, isForOverrun };
    debug?.(`the worker process ${child.pid} has ended`, this.isClosing ? undefined : crash);
    if (!this.isClosing) this.listener.onCrash(crash, this.hasStarted);
    for (const { resolve } of batches) resolve(crash);
  }
}

/** `spawn` has no option for the high-water mark of its pipes. */
function withUnbufferedStreams<T>(create: () => T): T {
  const usual = getDefaultHighWaterMark(false);
  setDefaultHighWaterMark(false, 1);
  try {
    return create();
  } finally {
    setDefaultHighWaterMark(false, usual);
  }
}

/** Windows reports a crash as a status such as 0xC0000005. */
function describeExitCode(code: number): string {
  return `exit code ${code > 0xffff ? `0x${code.toString(16).toUpperCase()}` : code}`;
}
