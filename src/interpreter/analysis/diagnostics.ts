import { describeError } from "../../errors.js";
import { clip } from "../../printable.js";
import type { Failure } from "../../results.js";
import { ScriptError } from "../runtime/outcome.js";

export interface SourceFile {
  path: string;
  lines: string[];
}

export interface Place {
  file: SourceFile;
  line: number;
}

export interface Diagnostic extends Failure {
  severity: "error" | "warning";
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

  error(place: Place, message: string): void {
    if (!this.gaveUp) this.errors.push({ severity: "error", ...failureAt(place, message) });
  }

  /** The message is a function because finding a suggestion takes time. */
  warn(place: Place, message: () => string): void {
    if (this.warnings.length >= MAX_OF_EACH_SEVERITY) return;
    this.warnings.push({ severity: "warning", ...failureAt(place, message()) });
  }

  /** Runs one step of the compiler and records whatever it throws as an error at `place`. */
  guard<T>(place: Place, step: () => T): T | undefined {
    if (this.gaveUp) return undefined;
    try {
      return step();
    } catch (error) {
      this.error(
        place,
        error instanceof ScriptError ? error.message : `this cannot be compiled: ${describeError(error)}`,
      );
      return undefined;
    }
  }
}
