// A trace: the last statements of one attempt. It is kept as artifacts, one JSON and the PNGs that it names.

export const TRACE_MEDIA_TYPE = "application/vnd.mrl.trace+json";
export const TRACE_NAME = "trace.json";

/** Which attempts keep a trace. */
export const TRACE_MODES = ["off", "on", "failed", "retry"] as const;
export type TraceMode = (typeof TRACE_MODES)[number];

export interface Trace {
  version: 1;
  /** The files that the steps are in, the script itself first. */
  files: TraceFile[];
  /** Oldest first. */
  steps: TraceStep[];
  /** How many statements ran before the first step. */
  leftOut: number;
}

export interface TraceFile {
  /** The file's path as results name it. */
  path: string;
  /** The lines of the steps and those around them, by number from 1. */
  lines: Record<number, string>;
}

export interface TraceStep {
  /** An index into `files`. */
  file: number;
  line: number;
  /** When the statement began, counted from the script's start. */
  startMs: number;
  durationMs: number;
  /** How many calls were under way. */
  depth: number;
  /** The statement's variables before it ran. */
  reads?: TraceValue[];
  /** The variables that the statement set. A push onto the stack is named `$tos$`. */
  writes?: TraceValue[];
  /** The first lines that it printed. */
  output?: string[];
  /** Why it set the timeout flag. */
  flag?: string;
  /** Why it failed. The script may have gone on, in FOR.Retry, under `'@continue` or into `'@finally`. */
  failure?: { message: string; expected?: string | undefined; actual?: string | undefined };
  /** The name of a PNG artifact: the screen with the target of a desktop action marked. */
  picture?: string;
}

/** A variable, named with its `$$`. Its value is masked and cut, and absent if the variable is unset. */
export interface TraceValue {
  name: string;
  value?: string;
}

/** Whether an artifact is part of a trace, rather than something to list by itself. */
export function isTracePart({ name, mediaType }: { name: string; mediaType: string }): boolean {
  return mediaType === TRACE_MEDIA_TYPE || /^trace-step-\d+\.png$/.test(name);
}

export const tracePictureName = (step: number): string => `trace-step-${step}.png`;
