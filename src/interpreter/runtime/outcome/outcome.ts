import type { Evidence, Failure } from "../../../results/results.js";

/** Something suspect that only showed while the script ran. */
export interface RunWarning extends Failure {
  code: string;
}

/** How an attempt ended. `warnings` are those of the run, if it had any; `evidence` is there if the script has checks. */
export type Outcome = Ending & { warnings?: RunWarning[]; evidence?: Evidence };

type Ending =
  | { status: "passed" }
  | { status: "skipped"; reason: string }
  /** A script with `'@known-failure` that failed. */
  | { status: "skipped"; reason: string; failure: Failure }
  | { status: "failed" | "error" | "timeout"; failure: Failure }
  | { status: "stopped" };

/** Thrown to end a script early. It is no Error, because a stack trace would be wasted work. */
export class ScriptEnd {
  constructor(
    readonly outcome: Outcome,
    /**
     * FOR.Retry forgives any of these causes, and `'@continue` only a check. Without a cause, the script
     * ends.
     */
    readonly cause?: "check" | "flag" | "error",
  ) {}
}
