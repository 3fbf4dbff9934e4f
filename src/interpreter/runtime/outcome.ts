import { clip } from "../../printable.js";
import type { Failure } from "../../results.js";

/** Something suspect that only showed while the script ran. */
export interface RunWarning extends Failure {
  code: string;
}

/** `warnings` is there only if there are some. It never repeats one of the compiler's. */
export type Outcome = Ending & { warnings?: RunWarning[] };

type Ending =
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
