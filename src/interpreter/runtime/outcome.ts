import { clip } from "../../printable.js";
import type { Failure } from "../../results.js";

export type Outcome =
  | { status: "passed" }
  | { status: "skipped"; reason: string }
  | { status: "failed" | "error" | "timeout"; failure: Failure }
  | { status: "stopped" };

/** A statement cannot be compiled or carried out. Whoever catches it adds the place. */
export class ScriptError extends Error {}

/** Thrown to end a script early. It is no Error, because a stack trace would be wasted work. */
export class ScriptEnd {
  constructor(readonly outcome: Outcome) {}
}

/** A user's value, short enough for a message. */
export function quote(text: string): string {
  return JSON.stringify(clip(text, 120));
}
