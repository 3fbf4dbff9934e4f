import path from "node:path";
import type { Failure } from "../../results.js";
import type { WarningCode } from "../codes/index.js";
import { TextDocument } from "../commands/text/text-document.js";
import { MAX_CALL_DEPTH, MAX_VALUE_CHARACTERS, VALUE_TOO_LONG } from "../limits.js";
import { failureAt, isAllowed } from "../syntax/diagnostics.js";
import type { Slot } from "../syntax/signature.js";
import { characterCount } from "./characters.js";
import type { Host } from "./host.js";
import { type Cursor, Loops } from "./loops.js";
import { type Outcome, type RunWarning, ScriptEnd, ScriptError } from "./outcome.js";
import { Paths } from "./paths.js";
import type { Address, CompiledScript, LoopRange } from "./script.js";
import { Stack } from "./stack.js";
import { type Collection, toText, type Value } from "./values.js";

const BYTES_BETWEEN_MEMORY_CHECKS = 16 * 1024 * 1024;
const WAIT_POLL_MS = 20;
const MAX_WARNINGS = 50;

/** The state of one attempt of one script. Nothing in it outlives the attempt. */
export class Machine {
  /** The address at which the script goes on. */
  pc = 0;
  /** Burnt by work. When it is gone, generated code returns so that the time limit can be checked. */
  fuel = 0;
  readonly variables: (Value | undefined)[];
  readonly position: Int32Array;
  readonly paths: Paths;
  readonly stack = new Stack();
  readonly loops = new Loops();
  /** These three belong to `attemptState`. */
  readonly states: (object | undefined)[] = [];
  readonly closers: (() => void | Promise<void>)[] = [];
  readonly collectionSources: (() => Collection[])[] = [];
  readonly warnings: RunWarning[] = [];
  readonly fileSlots: (TextDocument | undefined)[] = [];
  textBuffer = new TextDocument();
  /** Of the last program that EXE. started. */
  processId = 0;

  private readonly returnAddresses: number[] = [];
  private readonly deadline: number;
  private timeoutFlag: { cause: Failure; wasRead: boolean; onRead: (() => void) | undefined } | undefined;
  /** By address, the codes that have been dealt with. */
  private warned: Map<number, string[]> | undefined;
  private deferredFailure: Failure | undefined;
  private bytesSinceMemoryCheck = 0;

  constructor(
    readonly script: CompiledScript,
    readonly host: Host,
    private readonly timeoutSeconds: number,
  ) {
    this.variables = script.initialValues.slice();
    this.position = host.position;
    this.position[0] = 0;
    this.paths = new Paths(path.dirname(script.path), script.folders, () => host.tempFolder());
    this.deadline = performance.now() + timeoutSeconds * 1000;
  }

  /** Sets a variable; without one, pushes the value. */
  set(slot: Slot | undefined, value: Value): void {
    if (slot === undefined) this.stack.push(value);
    else this.variables[slot] = value;
  }

  /** Every text that a command takes or makes passes through here, for the limits' sake. */
  checked(text: string): string {
    if (text.length > MAX_VALUE_CHARACTERS && characterCount(text) > MAX_VALUE_CHARACTERS) {
      throw new ScriptError(VALUE_TOO_LONG);
    }
    this.allocated(text.length);
    return text;
  }

  /** Notes memory taken, or like amounts of work done, so that the limits are checked in good time. */
  allocated(bytes: number): void {
    this.bytesSinceMemoryCheck += bytes;
    if (this.bytesSinceMemoryCheck < BYTES_BETWEEN_MEMORY_CHECKS) return;
    this.bytesSinceMemoryCheck = 0;
    this.host.checkMemory();
    this.checkInterruption();
  }

  print(value: Value): void {
    const text = toText(value);
    this.allocated(text.length);
    this.host.print(text);
  }

  /** Only for a command that has a label among its parameters. */
  jump(address: Address): void {
    this.leaveLoopsFor(address);
    this.pc = address;
  }

  /** The address of the statement that is running. */
  get address(): number {
    return this.position[0] as number;
  }

  /** What the `run` of a command with `block: "for"` ends with. Its NEX. then asks the cursor for each round. */
  openLoop(cursor: Cursor): void {
    const range = this.script.instructions[this.address]?.within as LoopRange;
    this.loops.open(cursor, range, this.returnAddresses.length);
  }

  /** Closes the loops that a jump to `address` leaves. */
  leaveLoopsFor(address: number): void {
    const calls = this.returnAddresses.length;
    this.loops.closeWhile(({ start, end, depth }) => depth === calls && (address <= start || address > end));
  }

  /** Goes to `body` if an awaited cursor has another round. */
  async awaitRound(hasRound: Promise<boolean>, body: number): Promise<void> {
    if (await hasRound) this.pc = body;
    else this.loops.closeInnermost();
  }

  /** Goes to `address` if an awaited test turns out false. */
  async branch(answer: Promise<boolean>, address: Address): Promise<void> {
    if (!(await answer)) this.pc = address;
  }

  enterSubroutine(returnAddress: number): void {
    if (this.returnAddresses.push(returnAddress) > MAX_CALL_DEPTH) {
      throw new ScriptError("GSB. calls may be nested at most 100,000 deep; is a RET. missing?");
    }
  }

  leaveSubroutine(): number {
    const address = this.returnAddresses.pop();
    if (address === undefined)
      throw new ScriptError("RET. without a GSB.; is an ENR. missing before the label?");
    if (this.loops.innermost) this.loops.closeWhile(({ depth }) => depth > this.returnAddresses.length);
    return address;
  }

  /** Ends the script if its time is up or the run is stopping. Long work calls this now and then. */
  checkInterruption(now = performance.now()): void {
    this.checkDeadline(now);
    if (this.host.isCancelled()) throw new ScriptEnd({ status: "stopped" });
  }

  checkDeadline(now = performance.now()): void {
    if (now < this.deadline) return;
    throw new ScriptEnd({
      status: "timeout",
      failure: this.failureHere(timeoutMessage(this.timeoutSeconds)),
    });
  }

  async sleep(milliseconds: number): Promise<void> {
    const end = performance.now() + milliseconds;
    for (let left = milliseconds; left > 0; left = end - performance.now()) {
      await new Promise((wake) => setTimeout(wake, Math.min(Math.ceil(left), WAIT_POLL_MS)));
      this.checkInterruption();
    }
  }

  /** Waits for `work`, but ends the script as soon as it is interrupted. The work itself is not stopped. */
  until<T>(work: Promise<T>): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      const timer = setInterval(() => {
        try {
          this.checkInterruption();
        } catch (end) {
          clearInterval(timer);
          reject(end);
        }
      }, WAIT_POLL_MS);
      work.then(resolve, reject).finally(() => clearInterval(timer));
    });
  }

  /** Each desktop command and LOF. load calls this first. A flag that nobody read fails the script. */
  clearTimeoutFlag(): void {
    const unread = this.unreadTimeoutFlag();
    if (unread) throw new ScriptEnd({ status: "failed", failure: unread });
    this.timeoutFlag = undefined;
  }

  /** `onRead` is called when ITO. or NTO. first reads this flag. */
  setTimeoutFlag(cause: string, onRead?: () => void): void {
    this.timeoutFlag = { cause: this.failureHere(cause), wasRead: false, onRead };
  }

  readTimeoutFlag(): boolean {
    if (this.timeoutFlag?.wasRead === false) {
      this.timeoutFlag.wasRead = true;
      this.timeoutFlag.onRead?.();
    }
    return this.timeoutFlag !== undefined;
  }

  private unreadTimeoutFlag(): Failure | undefined {
    return this.timeoutFlag?.wasRead === false ? this.timeoutFlag.cause : undefined;
  }

  /** Warns once for each code and line. Where a message takes time to make, pass a function. */
  warn(code: WarningCode, message: string | (() => string), address = this.address): void {
    this.warned ??= new Map();
    const codes = this.warned.get(address) ?? [];
    if (codes.includes(code) || this.warnings.length >= MAX_WARNINGS) return;
    this.warned.set(address, [...codes, code]);
    const place = this.script.instructions[address]?.place;
    if (place && isAllowed(place, code)) return;
    const warning = failureAtAddress(this.script, address, typeof message === "string" ? message : message());
    this.warnings.push({ ...warning, code });
  }

  /** Ends the script as failed. */
  fail(message: string, values?: { expected: string; actual: string }): never {
    throw new ScriptEnd({ status: "failed", failure: { ...this.failureHere(message), ...values } });
  }

  /** Lets the script go on, but not pass. */
  failAtEnd(message: string): void {
    this.deferredFailure ??= this.failureHere(message);
  }

  /** The verdict of a script that ended with `outcome`, given what went wrong before. */
  verdict(outcome: Outcome): Outcome {
    if (outcome.status === "stopped") return outcome;
    const unread = this.unreadTimeoutFlag();
    if (outcome.status === "passed" || outcome.status === "skipped") {
      const failure = this.deferredFailure ?? unread;
      return failure ? { status: "failed", failure } : outcome;
    }
    // What follows an unnoticed miss is only its consequence.
    return unread && outcome.status !== "timeout" ? { status: "failed", failure: unread } : outcome;
  }

  failureHere(message: string): Failure {
    const failure = failureAtAddress(this.script, this.address, message);
    const data = this.loops.dataPosition();
    return data ? { ...failure, data } : failure;
  }
}

export function failureAtAddress(script: CompiledScript, address: number, message: string): Failure {
  const place = script.instructions[address]?.place;
  return place ? failureAt(place, message) : { file: script.path, line: 0, message };
}

export function timeoutMessage(seconds: number): string {
  return `the time limit of ${seconds} s ran out`;
}
