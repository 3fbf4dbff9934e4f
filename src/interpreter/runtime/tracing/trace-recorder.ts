import { type Failure, resultPath } from "../../../results/results.js";
import {
  TRACE_MEDIA_TYPE,
  TRACE_NAME,
  type Trace,
  type TraceFile,
  type TraceStep,
  type TraceValue,
  tracePictureName,
} from "../../../results/trace.js";
import { formatCount } from "../../../text/format.js";
import { clip } from "../../../text/printable.js";
import type { Place } from "../../syntax/diagnostics.js";
import type { Machine } from "../machine.js";
import type { Instruction } from "../script.js";
import { toText, type Value } from "../values/values.js";
import type { Observer } from "./observer.js";
import { type Mention, readBy, STACK_TOP, setBy } from "./references.js";

const MAX_STEPS = 500;
/** The steps of `'@finally` are kept apart, up to this many, so that they cannot push the failing step out. */
const MAX_CLEAN_UP_STEPS = 100;
const MAX_PICTURES = 50;
const MAX_PICTURE_BYTES = 16 * 1024 * 1024;
const MAX_VALUES = 10;
const MAX_OUTPUT_LINES = 5;
const SHOWN_LENGTH = 200;
const SHOWN_OF_A_LINE = 300;
/** The longest value that a step keeps. To cut a longer one, all of it would have to be searched for secrets. */
const LONGEST_KEPT_VALUE = 16 * 1024;
const CONTEXT_LINES = 5;

/** A step with its raw values. Only the steps that are left at the end have theirs masked and cut. */
interface Step {
  /** The step's number in the attempt, from 1. */
  number: number;
  address: number;
  start: number;
  end: number;
  depth: number;
  pushesBefore: number;
  reads: (Value | undefined)[];
  writes: (Value | undefined)[] | undefined;
  pushed?: Value | undefined;
  output?: string[];
  flag?: string;
  failure?: Failure;
}

/** Keeps the last statements of an attempt, and the pictures of its last desktop actions. */
export class TraceRecorder implements Observer {
  /** A ring buffer: step `n` is at `(n - 1) % MAX_STEPS`. */
  private readonly steps: Step[] = [];
  private readonly cleanUpSteps: Step[] = [];
  private count = 0;
  private current: Step | undefined;
  /** The last step that set the timeout flag. */
  private flagged: Step | undefined;
  /** The PNGs by step number, oldest first. */
  private readonly pictures = new Map<number, Uint8Array>();
  private readonly mentions: ({ reads: Mention[]; writes: Mention[] } | undefined)[] = [];
  private readonly began = performance.now();

  constructor(private readonly machine: Machine) {}

  beforeStatement(address: number): undefined {
    const { machine } = this;
    const now = performance.now();
    this.endStep(now, address);
    if (machine.isCleaningUp && this.cleanUpSteps.length === MAX_CLEAN_UP_STEPS) return;
    const step: Step = {
      number: ++this.count,
      address,
      start: now,
      end: now,
      depth: machine.calls.depth,
      pushesBefore: machine.stack.pushCount,
      reads: this.valuesOf(this.mentionsAt(address).reads),
      writes: undefined,
    };
    if (machine.isCleaningUp) this.cleanUpSteps.push(step);
    else this.steps[(step.number - 1) % MAX_STEPS] = step;
    this.current = step;
  }

  onFailure(failure: Failure): undefined {
    if (!this.current) return;
    // A timeout flag that nothing read fails the script only later, but the failure is that of the step that set it.
    const failed = this.flagged?.flag === failure.message ? this.flagged : this.current;
    failed.failure = failure;
    this.current.end = performance.now();
    this.current = undefined;
  }

  onPrint(line: string): void {
    this.note(line);
  }

  /** Shows a line as the step's output. */
  note(line: string): void {
    if (!this.current) return;
    this.current.output ??= [];
    if (this.current.output.length < MAX_OUTPUT_LINES) this.current.output.push(kept(line) as string);
  }

  onFlag(cause: string): void {
    this.flagged = this.current;
    if (this.current) this.current.flag = cause;
  }

  /** A second picture of the same statement replaces the first. */
  picture(png: Uint8Array): void {
    if (!this.current) return;
    const { pictures } = this;
    pictures.set(this.current.number, png);
    let bytes = [...pictures.values()].reduce((sum, { length }) => sum + length, 0);
    for (const [number, { length }] of pictures) {
      if (pictures.size <= MAX_PICTURES && bytes <= MAX_PICTURE_BYTES) break;
      pictures.delete(number);
      bytes -= length;
    }
  }

  /** Attaches the steps recorded since the last call to the attempt, as a trace with its pictures. */
  attach(cwd: string): void {
    this.endStep(performance.now());
    const { host, script } = this.machine;
    const steps = [...this.steps.splice(0), ...this.cleanUpSteps.splice(0)].sort(
      (a, b) => a.number - b.number,
    );
    if (steps.length === 0) return;
    const files = new Map<string, TraceFile>([
      [script.path, { path: resultPath(cwd, script.path), lines: {} }],
    ]);
    const shown = steps.map((step): TraceStep => {
      const { place } = script.instructions[step.address] as Instruction;
      const file = files.get(place.file.path) ?? { path: resultPath(cwd, place.file.path), lines: {} };
      files.set(place.file.path, file);
      addLines(file, place);
      const data = this.pictures.get(step.number);
      const picture = tracePictureName(step.number);
      if (data) host.attach({ name: picture, mediaType: "image/png", data });
      return {
        file: [...files.values()].indexOf(file),
        line: place.line,
        ...this.detailsOf(step),
        ...(data && { picture }),
      };
    });
    const trace: Trace = {
      version: 1,
      files: [...files.values()],
      steps: shown,
      leftOut: (steps[0] as Step).number - 1,
    };
    host.attach({ name: TRACE_NAME, mediaType: TRACE_MEDIA_TYPE, data: Buffer.from(JSON.stringify(trace)) });
  }

  private endStep(now: number, next?: number): void {
    const { current, machine } = this;
    if (!current) return;
    current.end = now;
    const { within } = machine.script.instructions[current.address] as Instruction;
    const endsLoop =
      (within?.start === current.address || within?.end === current.address) && next !== within.start + 1;
    if (!endsLoop) current.writes = this.valuesOf(this.mentionsAt(current.address).writes);
    if (machine.stack.pushCount > current.pushesBefore) current.pushed = kept(machine.stack.peek());
    this.current = undefined;
  }

  private mentionsAt(address: number): { reads: Mention[]; writes: Mention[] } {
    const { script } = this.machine;
    const instruction = script.instructions[address] as Instruction;
    this.mentions[address] ??= {
      reads: readBy(script, instruction).slice(0, MAX_VALUES),
      writes: setBy(script, instruction).slice(0, MAX_VALUES),
    };
    return this.mentions[address];
  }

  private valuesOf(mentions: Mention[]): (Value | undefined)[] {
    return mentions.map((mention) => kept(this.machine.peek(mention)));
  }

  private detailsOf(step: Step): Omit<TraceStep, "file" | "line"> {
    const mentions = this.mentionsAt(step.address);
    const reads = mentions.reads.map((mention, index) => named(mention, step.reads[index]));
    const writes = [
      ...mentions.writes.map((mention, index) => named(mention, step.writes?.[index])),
      named(STACK_TOP, step.pushed),
    ].filter(({ value }) => value !== undefined);
    const { output, flag, failure } = step;
    const short = (text: string | undefined): string | undefined => text && clip(text, SHOWN_LENGTH);
    return {
      startMs: rounded(step.start - this.began),
      durationMs: rounded(step.end - step.start),
      depth: step.depth,
      ...(reads.length > 0 && { reads }),
      ...(writes.length > 0 && { writes }),
      ...(output && { output: output.map((line) => clip(line, SHOWN_LENGTH)) }),
      ...(flag !== undefined && { flag: clip(flag, 5 * SHOWN_LENGTH) }),
      ...(failure && {
        failure: {
          message: failure.message,
          expected: short(failure.expected),
          actual: short(failure.actual),
        },
      }),
    };
  }
}

function kept(value: Value | undefined): Value | undefined {
  const isLong = typeof value === "string" && value.length > LONGEST_KEPT_VALUE;
  return isLong ? `(a text of about ${formatCount(value.length)} characters)` : value;
}

function named({ name }: Mention, value: Value | undefined): TraceValue {
  return value === undefined ? { name } : { name, value: clip(toText(value), SHOWN_LENGTH) };
}

function addLines({ lines }: TraceFile, { file, line }: Place): void {
  const last = Math.min(line + CONTEXT_LINES, file.lines.length);
  for (let number = Math.max(1, line - CONTEXT_LINES); number <= last; number++) {
    lines[number] ??= clip(file.lines[number - 1] as string, SHOWN_OF_A_LINE);
  }
}

function rounded(milliseconds: number): number {
  return Math.round(milliseconds * 1000) / 1000;
}
