// The last changes to the interpreter's outcome: strictness, a case's record, and the masking of secrets.

import type { Outcome } from "../interpreter/runtime/outcome/outcome.js";
import type { CompiledScript } from "../interpreter/runtime/script.js";
import { firstRefused, strictLevelOf } from "../interpreter/warnings/strict-level.js";
import type { FileLine } from "../results/results.js";
import { mask } from "../text/secrets.js";
import type { ScriptSettings } from "./protocol.js";

/** These keys hold mrl's own words, and the paths by which results are looked up. */
const NEVER_MASKED = new Set(["status", "code", "kind", "file"]);

/** The first warning up to the strict level fails a script that would have been green. */
export function strictly(outcome: Outcome, script: CompiledScript, settings: ScriptSettings): Outcome {
  const level = strictLevelOf(settings, script.header);
  if (level === 0 || (outcome.status !== "passed" && outcome.status !== "skipped")) return outcome;
  const { warnings, evidence } = outcome;
  const warning = firstRefused([...script.warnings, ...(warnings ?? [])], level);
  if (!warning) return outcome;
  const { file, line, excerpt, code } = warning;
  const message = `a warning does not pass in strict mode: ${warning.message} (to accept it: '@allow ${code})`;
  return {
    status: "failed",
    failure: { file, line, message, ...(excerpt && { excerpt }) },
    ...(warnings && { warnings }),
    evidence,
  };
}

/** Points a case's failure at its record, unless the script was at a line of other data. */
export function withData(outcome: Outcome, data: () => FileLine): Outcome {
  if (!("failure" in outcome) || outcome.failure.data) return outcome;
  return { ...outcome, failure: { ...outcome.failure, data: data() } };
}

/** A copy without secrets in any of its texts. */
export function masked<T>(value: T): T {
  if (typeof value === "string") return mask(value) as T;
  if (Array.isArray(value)) return value.map(masked) as T;
  if (typeof value !== "object" || value === null) return value;
  const entries = Object.entries(value).map(([key, part]) => [
    key,
    NEVER_MASKED.has(key) ? part : masked(part),
  ]);
  return Object.fromEntries(entries);
}
