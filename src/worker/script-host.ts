import fs from "node:fs";
import path from "node:path";
import type { Host, ProgramOptions } from "../interpreter/runtime/host.js";
import type { CompiledScript } from "../interpreter/runtime/script.js";
import { lazyRequire } from "../lazy-require.js";
import type { Desktop } from "../native/desktop.js";
import type { ProcessTree } from "../native/process-tree.js";
import type { Program } from "../native/program.js";
import type { Artifact } from "../results/results.js";
import { describeError } from "../text/errors.js";
import { hideValue, mask } from "../text/secrets.js";
import { checkMemory } from "./memory-limit.js";
import type { Leftovers, ScriptSettings } from "./protocol.js";

let processTrees: typeof import("../native/process-tree.js") | undefined;
const os = lazyRequire<typeof import("node:os")>("node:os");

/** What differs between a worker thread, `mrl exec` and the library. */
export interface ThreadServices
  extends Pick<Host, "position" | "attach" | "desktop" | "isCancelled" | "excusedMs"> {
  /** A copy of `process.env`, where that never changes. The original is slow to read for each program. */
  environment?: NodeJS.ProcessEnv;
  /** No other script shares the thread, and it is not that of the library's caller. */
  mayBlock?: boolean;
  noteLeftovers?(leftovers: Leftovers): void;
  /** Each line of output, already masked. */
  notePrinted?(line: string): void;
  /** A value has become a secret, and is to be masked in the lines that `notePrinted` got. */
  noteSecret?(value: string): void;
  /** Called when the thread holds more memory than it may, just before the script gets an error for it. */
  noteMemoryLimit?(): void;
  /** Called when the script begins a phase, with the time within which it must be through. */
  beginPhase?(seconds: number): void;
}

export interface Output extends Pick<Host, "print"> {
  /** For an output that is kept: the value is to be masked in the earlier lines too. */
  maskLater?(value: string): void;
}

/** Owns the programs, the temporary folder and the secrets of one attempt. */
export class ScriptHost implements Host {
  readonly position: Int32Array;
  readonly updateBaselines: boolean;
  private processes: ProcessTree | undefined;
  private temp: string | undefined;
  /** The values that this attempt hides, each with the function that stops hiding it. */
  private hidden: Map<string, () => void> | undefined;

  constructor(
    private readonly script: CompiledScript,
    private readonly settings: ScriptSettings,
    private readonly services: ThreadServices,
    private readonly output: Output,
  ) {
    this.position = services.position;
    this.updateBaselines = settings.updateBaselines;
  }

  print(line: string): void {
    this.output.print(mask(line));
  }

  attach(artifact: Artifact): void {
    this.services.attach({ ...artifact, name: mask(artifact.name) });
  }

  addSecret(value: string): void {
    this.hidden ??= new Map();
    if (this.hidden.has(value)) return;
    this.hidden.set(value, hideValue(value));
    this.output.maskLater?.(value);
  }

  get secrets(): string[] {
    return [...(this.hidden?.keys() ?? [])];
  }

  /** Call it last, when the outcome has been masked. */
  forgetSecrets(): void {
    for (const show of this.hidden?.values() ?? []) show();
    this.hidden = undefined;
  }

  desktop(): Promise<Desktop> {
    return this.services.desktop();
  }

  isCancelled(): boolean {
    return this.services.isCancelled();
  }

  excusedMs(): number {
    return this.services.excusedMs?.() ?? 0;
  }

  checkMemory(): void {
    try {
      checkMemory(this.settings.memoryMb);
    } catch (error) {
      this.services.noteMemoryLimit?.();
      throw error;
    }
  }

  async startProgram(program: string, args: string[], options: ProgramOptions): Promise<Program> {
    processTrees ??= await import("../native/process-tree.js");
    this.processes ??= new processTrees.ProcessTree((processes) =>
      this.services.noteLeftovers?.({ processes }),
    );
    const { header, desktopUse } = this.script;
    // The window of a program from the pool would take the keyboard from the UI lane.
    const showConsole = desktopUse !== undefined;
    const env = options.env ?? this.services.environment;
    const { mayBlock } = this.services;
    return this.processes.start(program, args, {
      ...options,
      env,
      keep: header.keepPrograms,
      showConsole,
      mayBlock,
    });
  }

  async stopProgram(program: Program, graceMs?: number): Promise<void> {
    await this.processes?.stop(program, graceMs);
  }

  /** Whether a process is one of the script's programs, or descends from one. */
  ownsProcess(pid: number): boolean {
    return this.processes?.owns(pid) ?? false;
  }

  tempFolder(): string {
    if (this.temp === undefined) {
      this.temp = fs.mkdtempSync(path.join(os().tmpdir(), this.settings.tempPrefix ?? "mrl-temp-"));
      this.services.noteLeftovers?.({ tempFolder: this.temp });
    }
    return this.temp;
  }

  get hasLeftovers(): boolean {
    return this.processes !== undefined || this.temp !== undefined;
  }

  /** `'@keep-programs` is for a script that reached an end of its own: a timeout or a stop ends them all. */
  async cleanUp(wasInterrupted: boolean): Promise<void> {
    if (this.script.header.keepPrograms && !wasInterrupted) this.processes?.release();
    else await this.processes?.end();
    const problem = this.temp && removeTempFolder(this.temp);
    if (problem) this.print(`[mrl] ${problem}`);
  }
}

/** Returns what went wrong, if anything: a folder that stays behind does not change a script's status. */
export function removeTempFolder(folder: string): string | undefined {
  const remove = (): void => fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  try {
    try {
      remove();
    } catch {
      makeWritable(folder);
      remove();
    }
    return undefined;
  } catch (error) {
    return `cannot remove ${folder}: ${describeError(error)}`;
  }
}

/** Nothing can be removed from a read-only folder. Links are not followed. */
function makeWritable(folder: string): void {
  if (!fs.lstatSync(folder).isDirectory()) return;
  fs.chmodSync(folder, 0o700);
  for (const entry of fs.readdirSync(folder, { withFileTypes: true }))
    if (entry.isDirectory()) makeWritable(path.join(folder, entry.name));
}
