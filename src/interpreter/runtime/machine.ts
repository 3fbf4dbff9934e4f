import path from "node:path";
import type { Failure } from "../../results/results.js";
import { FINALLY_SECONDS, MAX_VALUE_CHARACTERS, VALUE_TOO_LONG } from "../limits.js";
import { ScriptError } from "../script-error.js";
import type { Slot } from "../syntax/signature.js";
import type { Warning } from "../warnings/warning.js";
import { Calls } from "./calls.js";
import type { Host } from "./host.js";
import { type Cursor, Loops } from "./loops.js";
import {
  type Compared,
  callersOf,
  failureAtAddress,
  shownTexts,
  timeoutMessage,
  variablesOf,
} from "./outcome/failures.js";
import { mayReadFlag } from "./outcome/flag-readers.js";
import { ScriptEnd } from "./outcome/outcome.js";
import { PendingFailures } from "./outcome/pending-failures.js";
import { Warnings } from "./outcome/warnings.js";
import { Paths } from "./paths.js";
import type { Address, CompiledScript, Instruction, LoopRange } from "./script.js";
import { Stack } from "./stack.js";
import { isStep, type Observer } from "./tracing/observer.js";
import type { Mention } from "./tracing/references.js";
import { characterCount } from "./values/characters.js";
import { type Collection, toText, type Value } from "./values/values.js";
import { sleepChecking, waitChecking } from "./waiting.js";

const BYTES_BETWEEN_MEMORY_CHECKS = 16 * 1024 * 1024;

/** The state of one attempt of one script. Nothing in it outlives the attempt. */
export class Machine {
  /** The address at which the script goes on. */
  pc = 0;
  /**
   * A budget of work. Generated code counts it down, and returns at 0 so that the time limit can be checked.
   */
  fuel = 0;
  readonly variables: (Value | undefined)[];
  /** How often each statement with `isCounted` has run, by address. Empty for a script without checks. */
  readonly executions: number[];
  readonly position: Int32Array;
  readonly stack = new Stack();
  readonly loops = new Loops();
  calls: Calls;
  warnings: Warnings;
  pendingFailures = new PendingFailures();
  /**
   * Set when a false test jumps to an ELS.If, which must then test. If unset, the branch above has just run.
   */
  seeksBranch = false;
  /** The script's own statements are over, and its `'@finally` and clean-up are under way. */
  isCleaningUp = false;
  /** Known by the time that the states of the command families are closed. */
  hasFailed = false;
  exports: Map<string, string> | undefined;
  readonly observers: Observer[] = [];
  /** Set only while a trace is recorded. A picture or a note is kept with the running statement. */
  trace: { picture(png: Uint8Array): void; note(line: string): void } | undefined;
  /** These three lists are filled by `attemptState`. */
  readonly states: (object | undefined)[] = [];
  readonly closers: (() => void | Promise<void>)[] = [];
  readonly collectionSources: (() => Collection[])[] = [];
  /** The id of the last program that EXE. started. */
  processId = 0;
  /** On the scale of `clock`. */
  readonly startedAt: number;

  private knownPaths: Paths | undefined;
  private deadline: number;
  private restedMs = 0;
  private lastObserved = -1;
  private isResuming = false;
  private bytesSinceMemoryCheck = 0;

  constructor(
    public script: CompiledScript,
    readonly host: Host,
    private readonly timeoutSeconds: number,
  ) {
    this.variables = script.initialValues.slice();
    this.executions = script.checks ? new Array(script.instructions.length).fill(0) : [];
    this.position = host.position;
    this.position[0] = 0;
    this.calls = new Calls(script.instructions, this.variables, this.loops);
    this.warnings = new Warnings(script);
    this.startedAt = this.clock();
    this.deadline = this.startedAt + timeoutSeconds * 1000;
  }

  /** For the shell: goes on with the statements that `script` adds, which get a time limit of their own. */
  growTo(script: CompiledScript): void {
    this.pc = this.script.instructions.length;
    this.script = script;
    this.calls = new Calls(script.instructions, this.variables, this.loops);
    this.warnings = new Warnings(script);
    this.seeksBranch = false;
    this.deadline = this.clock() + this.timeoutSeconds * 1000;
  }

  get paths(): Paths {
    const { script, host } = this;
    this.knownPaths ??= new Paths(path.dirname(script.path), script.folders, () => host.tempFolder());
    return this.knownPaths;
  }

  /** Sets a variable. Without a slot, pushes the value onto the stack. */
  set(slot: Slot | undefined, value: Value): void {
    if (slot === undefined) this.stack.push(value);
    else this.variables[slot] = value;
  }

  /** Reads a variable or the stack's top for a failure, a trace or a debugger, without counting as a read. */
  peek({ slot }: Mention): Value | undefined {
    return slot === undefined ? this.stack.peek() : this.variables[slot];
  }

  /**
   * Applies the limits on length and memory to a text. Every text that a command takes or makes passes here.
   */
  checked(text: string): string {
    if (text.length > MAX_VALUE_CHARACTERS && characterCount(text) > MAX_VALUE_CHARACTERS) {
      throw new ScriptError(VALUE_TOO_LONG);
    }
    this.allocated(text.length);
    return text;
  }

  /** Counts memory taken, or a like amount of work, and checks the limits whenever enough has added up. */
  allocated(bytes: number): void {
    this.bytesSinceMemoryCheck += bytes;
    if (this.bytesSinceMemoryCheck >= BYTES_BETWEEN_MEMORY_CHECKS) this.checkLimits();
  }

  private checkLimits(): void {
    this.bytesSinceMemoryCheck = 0;
    this.host.checkMemory();
    this.checkInterruption();
  }

  print(value: Value): void {
    const text = toText(value);
    this.allocated(text.length);
    this.host.print(text);
    for (const observer of this.observers) observer.onPrint?.(text);
  }

  /** Goes on at `address`. This works only in a command that has a label among its parameters. */
  jump(address: Address): void {
    this.leaveLoopsFor(address);
    this.pc = address;
  }

  /** The address of the statement that is running. */
  get address(): number {
    return this.position[0] as number;
  }

  /**
   * Begins a loop: the last step in the `run` of a `block: "for"` command. NEX. asks the cursor for each
   * round.
   */
  openLoop(cursor: Cursor): void {
    const range = this.script.instructions[this.address]?.within as LoopRange;
    this.loops.open(cursor, range, this.calls.depth);
  }

  /** Closes the loops that a jump to `address` leaves. */
  leaveLoopsFor(address: number): void {
    const calls = this.calls.depth;
    this.loops.closeWhile(({ start, end, depth }) => depth === calls && (address <= start || address > end));
  }

  /** Goes to `body` if an awaited cursor has another round. */
  async awaitRound(hasRound: Promise<boolean>, body: number): Promise<void> {
    if (await hasRound) this.pc = body;
    else this.loops.closeInnermost();
  }

  /** Goes to `address` if an awaited test turns out false. */
  async branch(answer: Promise<boolean>, address: Address): Promise<void> {
    const seeksBranch = this.script.instructions[this.address]?.seeksBranch === true;
    if (await answer) return;
    this.pc = address;
    this.seeksBranch = seeksBranch;
  }

  /**
   * Whether running into the label of `'@finally` ends the script, so that the clean-up does not run twice.
   * It does not during the clean-up itself, nor in a GSB. to that label.
   */
  endsAtFinally(): boolean {
    if (this.isCleaningUp) return false;
    const [label] = this.script.instructions[(this.calls.returnAddresses.at(-1) ?? 0) - 1]?.args ?? [];
    return label?.kind !== "address" || label.value !== this.script.finallyAddress;
  }

  /** Drops the calls and pending failures of the script, and gives `'@finally` a time limit of its own. */
  beginCleanUp(): void {
    this.calls.unwindTo(0);
    this.isCleaningUp = true;
    this.seeksBranch = false;
    this.isResuming = false;
    this.pendingFailures = new PendingFailures();
    this.deadline = this.clock() + FINALLY_SECONDS * 1000;
  }

  /** Generated code calls this before each statement if there are observers, and again after a wait. */
  observe(): Promise<void> | undefined {
    const { address, lastObserved, isResuming } = this;
    this.isResuming = false;
    this.lastObserved = address;
    const instruction = this.script.instructions[address] as Instruction;
    if (isResuming || !isStep(instruction, address, lastObserved, this.seeksBranch)) return undefined;
    let pause: Promise<void> | undefined;
    for (const observer of this.observers) pause = observer.beforeStatement(address) ?? pause;
    this.isResuming = pause !== undefined;
    return pause && this.rest(pause);
  }

  /** Waits for an observer. That time does not count towards the time limit. */
  async rest(pause: Promise<void> | undefined): Promise<void> {
    const start = performance.now();
    await pause;
    this.restedMs += performance.now() - start;
  }

  /** The script's own time in milliseconds: without what it spent at rest, and what the host excuses. */
  clock(now = performance.now()): number {
    return now - this.restedMs - (this.host.excusedMs?.() ?? 0);
  }

  /** The time left until the time limit. */
  millisecondsLeft(): number {
    return this.deadline - this.clock();
  }

  /** Ends the script if its time is up or the run is stopping. Long work calls this now and then. */
  checkInterruption(now = performance.now()): void {
    this.checkDeadline(now);
    if (!this.isCleaningUp && this.host.isCancelled()) throw new ScriptEnd({ status: "stopped" });
  }

  checkDeadline(now = performance.now()): void {
    if (this.clock(now) < this.deadline) return;
    const message = timeoutMessage(this.isCleaningUp ? FINALLY_SECONDS : this.timeoutSeconds);
    throw new ScriptEnd({ status: "timeout", failure: this.failureHere(message) });
  }

  sleep(milliseconds: number): Promise<void> {
    const start = performance.now();
    const clockAtStart = this.clock(start);
    return sleepChecking(milliseconds, () => {
      const now = performance.now();
      // The pause itself is always the script's doing. The host can excuse only a late waking.
      const leastClock = clockAtStart + Math.min(now - start, milliseconds);
      this.restedMs -= Math.max(0, leastClock - this.clock(now));
      this.checkInterruption(now);
    });
  }

  /** Waits for `work`, but ends the script as soon as it is interrupted. The work itself is not stopped. */
  until<T>(work: Promise<T>): Promise<T> {
    return waitChecking(work, () => this.checkInterruption());
  }

  /**
   * Each desktop command and LOF. load calls this first. If the flag is set and was never read, the script
   * fails.
   */
  clearTimeoutFlag(): void {
    this.failOnUnreadFlag();
    this.pendingFailures.flag = undefined;
  }

  failOnUnreadFlag(): void {
    const failure = this.pendingFailures.unreadFlag;
    if (failure) throw new ScriptEnd({ status: "failed", failure }, "flag");
  }

  /** Fails the script at once if nothing can read the flag. `onRead` is called when ITO. or NTO. first does. */
  setTimeoutFlag(cause: string, onRead?: () => void): void {
    this.pendingFailures.flag = { cause: this.failureHere(cause), wasRead: false, onRead };
    for (const observer of this.observers) observer.onFlag?.(cause);
    if (!mayReadFlag(this.script, this.address, this.calls.returnAddresses, this.isCleaningUp))
      this.failOnUnreadFlag();
  }

  readTimeoutFlag(): boolean {
    const { flag } = this.pendingFailures;
    if (flag?.wasRead === false) {
      flag.wasRead = true;
      flag.onRead?.();
    }
    return flag !== undefined;
  }

  /** Warns, at most once for each code and line. Pass a function if the message takes time to make. */
  warn(warning: Warning, message: string | (() => string | undefined), address = this.address): void {
    this.warnings.add(warning, message, address);
  }

  /** Fails a check. Pass the compared texts uncut. `'@continue` and FOR.Retry may let the script go on. */
  fail(message: string, compared?: Compared): never {
    const failure = { ...this.failureHere(message), ...(compared && shownTexts(compared)) };
    throw new ScriptEnd({ status: "failed", failure }, "check");
  }

  /** Ends the script as failed, whatever its header says. */
  abort(message: string): never {
    throw new ScriptEnd({ status: "failed", failure: this.failureHere(message) });
  }

  /** Records a failure, but lets the script run to its end. */
  failAtEnd(message: string): void {
    if (this.script.header.continues) this.pendingFailures.passOver(this.failureHere(message));
    else this.pendingFailures.deferred ??= this.failureHere(message);
  }

  failureHere(message: string): Failure {
    const { script, address } = this;
    const data = this.loops.dataPosition();
    return {
      ...failureAtAddress(script, address, message),
      ...callersOf(script, address, this.calls.returnAddresses),
      ...variablesOf(script, address, (mention) => this.peek(mention)),
      ...(data && { data }),
    };
  }
}
