import { describeError } from "../../errors.js";
import { clip } from "../../printable.js";
import type { Failure } from "../../results.js";
import { type DiagnosticCode, type ErrorCode, isWarningCode, type WarningCode } from "../codes/index.js";
import { ScriptError } from "../runtime/outcome.js";

export interface SourceFile {
  path: string;
  lines: string[];
}

export interface Place {
  file: SourceFile;
  line: number;
  /** The `#INC:` line that brought the file in. */
  includedFrom?: Place | undefined;
  /** The warnings that `'@allow` accepts here, from the header or from a comment at the statement. */
  allowed?: readonly WarningCode[] | undefined;
}

export function isAllowed({ allowed }: Place, code: WarningCode): boolean {
  return allowed?.includes(code) ?? false;
}

export interface Diagnostic extends Failure {
  severity: "error" | "warning";
  code: DiagnosticCode;
  /** From 1, in UTF-16 units of the line as it is in the file. Absent if the whole file is meant. */
  column?: number;
  /** The first column past the span. */
  endColumn?: number;
}

const CONTEXT_LINES = 3;
const MAX_LINE_LENGTH = 300;
const MAX_MESSAGE_LENGTH = 2000;
const MAX_OF_EACH_SEVERITY = 50;

export function failureAt({ file, line }: Place, message: string): Failure {
  const failure = { file: file.path, line, message: clip(message, MAX_MESSAGE_LENGTH) };
  if (line === 0) return failure;
  const firstLine = Math.max(1, line - CONTEXT_LINES);
  const lines = file.lines
    .slice(firstLine - 1, line + CONTEXT_LINES)
    .map((text) => clip(text, MAX_LINE_LENGTH));
  return { ...failure, excerpt: { firstLine, lines } };
}

/** Collects what the compiler finds, so that one check shows many mistakes. */
export class Diagnostics {
  readonly errors: Diagnostic[] = [];
  readonly warnings: Diagnostic[] = [];

  /** Past this point the file is hardly a script, and reading on would only take time. */
  get gaveUp(): boolean {
    return this.errors.length >= MAX_OF_EACH_SEVERITY;
  }

  /** The code settles whether it is an error or a warning. */
  report(code: DiagnosticCode, place: Place, message: string): void {
    if (isWarningCode(code)) this.warn(place, () => message, code);
    else this.error(place, message, code);
  }

  /** Runs one step, and reports a ScriptError from it under `code`. */
  attempt<T>(code: ErrorCode, place: Place, step: () => T): T | undefined {
    return this.guard(place, step, code);
  }

  error(place: Place, message: string, code: ErrorCode = "bad-block"): void {
    if (!this.gaveUp) this.errors.push({ severity: "error", code, ...failureAt(place, message) });
  }

  /** The message is a function because finding a suggestion takes time. */
  warn(place: Place, message: () => string, code: WarningCode = "unset-variable"): void {
    if (isAllowed(place, code) || this.warnings.length >= MAX_OF_EACH_SEVERITY) return;
    this.warnings.push({ severity: "warning", code, ...failureAt(place, message()) });
  }

  /** Runs one step of the compiler and records whatever it throws as an error at `place`. */
  guard<T>(place: Place, step: () => T, code: ErrorCode = "bad-parameter"): T | undefined {
    if (this.gaveUp) return undefined;
    try {
      return step();
    } catch (error) {
      this.error(
        place,
        error instanceof ScriptError ? error.message : `this cannot be compiled: ${describeError(error)}`,
        error instanceof ScriptError ? code : "internal-error",
      );
      return undefined;
    }
  }
}
