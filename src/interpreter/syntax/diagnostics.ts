import type { Failure } from "../../results/results.js";
import { describeError } from "../../text/errors.js";
import { clip } from "../../text/printable.js";
import type { ErrorCode } from "../error-codes.js";
import { ScriptError } from "../script-error.js";
import { countAtLevel } from "../warnings/strict-level.js";
import type { Warning } from "../warnings/warning.js";
import { type Place, type SourceFile, type Span, trimmedSpan } from "./source-file.js";

export type { Place, SourceFile };

export interface Diagnostic extends Failure {
  severity: "error" | "warning";
  code: string;
  /** From 1, in UTF-16 units of the line as it is in the file. Absent if the whole file is meant. */
  column?: number;
  /** The first column past the span. */
  endColumn?: number;
}

/** A diagnostic's message, and the text that an editor may offer in place of its span. */
export interface Advice {
  message: string;
  replacement?: string | undefined;
}

/** Pass a function if finding a suggestion takes time: it is called only if the diagnostic is kept. */
export type Message = string | Advice | (() => string | Advice);

const CONTEXT_LINES = 3;
const MAX_LINE_LENGTH = 300;
const MAX_MESSAGE_LENGTH = 2000;
const MAX_OF_EACH_SEVERITY = 50;
/** The most errors to look at, counting the repeats from a file that is included many times. */
const MAX_ERROR_REPORTS = 5000;

export function isAllowed({ allowed }: Place, { code }: Warning): boolean {
  return allowed?.includes(code) ?? false;
}

export function failureAt({ file, line }: Place, message: string): Failure {
  const failure = { file: file.path, line, message: clip(message, MAX_MESSAGE_LENGTH) };
  if (line === 0) return failure;
  const firstLine = Math.max(1, line - CONTEXT_LINES);
  const lines = file.lines
    .slice(firstLine - 1, line + CONTEXT_LINES)
    .map((text) => clip(text, MAX_LINE_LENGTH));
  return { ...failure, excerpt: { firstLine, lines } };
}

function columnsOf(place: Place): { column?: number; endColumn?: number } {
  if (place.line === 0) return {};
  const { column, endColumn } =
    place.column === undefined
      ? trimmedSpan(place, 1, place.file.lines[place.line - 1] ?? "")
      : (place as Span);
  return { column, endColumn };
}

/** Collects what the compiler finds, so that one check shows many mistakes. */
export class Diagnostics {
  readonly errors: Diagnostic[] = [];
  readonly warnings: Diagnostic[] = [];
  /** The `Advice.replacement` of each diagnostic that has one. */
  readonly replacements = new Map<Diagnostic, string>();
  private errorReports = 0;
  private readonly unknownLines: Place[] = [];

  constructor(private readonly limit = MAX_OF_EACH_SEVERITY) {}

  /** Whether there are so many errors that the file is probably no script, and compiling should stop. */
  get gaveUp(): boolean {
    return this.errors.length >= this.limit || this.errorReports >= MAX_ERROR_REPORTS;
  }

  /** Reports an error by its code, or a warning by its declaration. */
  report(kind: ErrorCode | Warning, place: Place, message: Message): void {
    const isWarning = typeof kind !== "string";
    const code = isWarning ? kind.code : kind;
    if (!isWarning) this.errorReports++;
    const found = isWarning ? this.warnings : this.errors;
    const count = isWarning ? countAtLevel(found, kind.strictLevel) : found.length;
    if (count >= this.limit || (isWarning && isAllowed(place, kind))) return;
    // A line with an unknown command gets no further diagnostics, as they would rest on a guess.
    if (this.unknownLines.some(({ file, line }) => file === place.file && line === place.line)) return;
    if (code === "unknown-command") this.unknownLines.push(place);

    const given = typeof message === "function" ? message() : message;
    const advice = typeof given === "string" ? { message: given } : given;
    const severity = isWarning ? "warning" : "error";
    const diagnostic: Diagnostic = {
      severity,
      code,
      ...failureAt(place, advice.message),
      ...columnsOf(place),
    };
    // A file that is included twice has its mistakes twice.
    if (found.some((other) => isSame(other, diagnostic))) return;
    found.push(diagnostic);
    if (advice.replacement !== undefined) this.replacements.set(diagnostic, advice.replacement);
  }

  /** Reports a ScriptError under `code`. Anything else is a fault of mrl, which must cost only this script. */
  reportThrown(code: ErrorCode, place: Place, error: unknown): void {
    if (error instanceof ScriptError) this.report(code, place, error.message);
    else this.report("internal-error", place, `this cannot be compiled: ${describeError(error)}`);
  }

  /** Runs one step of the compiler, and reports whatever it throws. */
  attempt<T>(code: ErrorCode, place: Place, step: () => T): T | undefined {
    if (this.gaveUp) return undefined;
    try {
      return step();
    } catch (error) {
      this.reportThrown(code, place, error);
      return undefined;
    }
  }
}

function isSame(a: Diagnostic, b: Diagnostic): boolean {
  return a.line === b.line && a.column === b.column && a.file === b.file && a.message === b.message;
}
