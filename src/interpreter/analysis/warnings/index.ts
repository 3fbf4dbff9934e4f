// What is valid but looks like a mistake. A warning that is often wrong is a fault, so each rule also knows the
// sound scripts that resemble its mistake. Every script passes through here: a rule's first test must be cheap.

import type { Analysis } from "./analysis.js";
import { warnOfChecks } from "./checks.js";
import { warnOfConditions } from "./conditions.js";
import { warnOfFlow } from "./flow.js";
import { lintCommands } from "./lint.js";
import { warnOfLoops } from "./loops.js";
import { warnOfSpellings } from "./spellings.js";
import { warnOfVariables } from "./variables.js";

export function findWarnings(analysis: Analysis): void {
  const { file, listing, script, diagnostics } = analysis;
  const hasErrors = diagnostics.errors.length > 0;
  if (listing.statements.length === 0 && !hasErrors) {
    if (diagnostics.warnings.some(({ code }) => code === "ignored-statement")) return;
    const place = { file, line: 0, allowed: script.header.allowed };
    diagnostics.report(
      "no-statements",
      place,
      "the script has no statements, so it checks nothing; if it is an include, start its name with _",
    );
    return;
  }
  lintCommands(analysis);
  warnOfVariables(analysis);
  warnOfSpellings(analysis);
  warnOfConditions(analysis);
  warnOfChecks(analysis);
  // With an error, the jumps are not all known.
  if (hasErrors) return;
  warnOfLoops(analysis);
  warnOfFlow(analysis);
}
