// The warnings that are found before a run: what is valid but looks like a mistake. Each file beside this one
// holds the rules of one topic; the warnings themselves are declared in ../../warnings/.
//
// A warning that is often wrong is a fault, so each rule also knows the sound scripts that resemble its
// mistake. Every script passes through here, so a rule's first test must be cheap.
// For the same reason, loops that run for every script use an index: for-of takes V8 much longer to optimize.

import { IGNORED_STATEMENT, NO_STATEMENTS } from "../../warnings/flow.js";
import {
  LOCAL_VARIABLE,
  LOST_VALUE,
  MISSPELT_VARIABLE,
  SHORTENED_NAME,
  UNSET_VARIABLE,
} from "../../warnings/variables.js";
import type { Analysis } from "./analysis.js";
import { warnOfArrays } from "./arrays.js";
import { warnOfChecksAfterFailure } from "./checks-after-failure.js";
import { warnOfCommandLines } from "./command-lines.js";
import { warnOfConditions } from "./conditions.js";
import { warnOfEarlyExits } from "./early-exits.js";
import { warnOfFlow } from "./flow.js";
import { warnOfForegoneChecks } from "./foregone-checks.js";
import { lintCommands } from "./lint.js";
import { warnOfLoops } from "./loops.js";
import { warnOfResetCounters } from "./lost-values.js";
import { warnOfOrigins } from "./origins.js";
import { outlineOf } from "./outline.js";
import { warnOfSameRounds } from "./same-rounds.js";
import { warnOfSpellings } from "./spellings.js";
import { isCheck, isIncludeFile } from "./statements.js";
import { warnOfUnreadVariables } from "./unread-variables.js";
import { warnOfUnusedValues } from "./unused-values.js";
import { ValueFlow } from "./value-flow.js";
import { warnOfVariables } from "./variables.js";

/** A variable with one of these is not where the script expects it, which would only be told again in other words. */
const OF_VARIABLES = [LOCAL_VARIABLE, LOST_VALUE, MISSPELT_VARIABLE, SHORTENED_NAME, UNSET_VARIABLE].map(
  ({ code }) => code,
);

export function findWarnings(analysis: Analysis): void {
  const { file, listing, symbols, script, diagnostics } = analysis;
  const hasErrors = diagnostics.errors.length > 0;
  if (listing.statements.length === 0 && !hasErrors) {
    if (diagnostics.warnings.some(({ code }) => code === IGNORED_STATEMENT.code)) return;
    const place = { file, line: 0, allowed: script.header.allowed };
    diagnostics.report(
      NO_STATEMENTS,
      place,
      "the script has no statements, so it checks nothing; if it is an include, start its name with _",
    );
    return;
  }
  lintCommands(analysis);
  warnOfVariables(analysis);
  warnOfSpellings(analysis);
  const outline = outlineOf(listing.statements);
  if (outline.hasComparisons) warnOfConditions(analysis);
  // With an error, the jumps are not all known.
  if (hasErrors) return;
  if (outline.hasCommandLines) warnOfCommandLines(analysis);
  warnOfUnreadVariables(analysis);
  if (outline.hasLoops) warnOfResetCounters(analysis);
  if (outline.hasComparisons) warnOfOrigins(analysis);
  if (script.checks && !diagnostics.warnings.some(({ code }) => OF_VARIABLES.includes(code))) {
    const flow = new ValueFlow(analysis);
    warnOfUnusedValues(analysis, flow, outline);
    warnOfForegoneChecks(analysis, flow, outline);
    if (outline.hasLoops) warnOfSameRounds(analysis, flow);
    if (outline.hasLoops) warnOfEarlyExits(analysis);
    if (outline.hasBlocks) warnOfChecksAfterFailure(analysis);
  }
  warnOfArrays(analysis);
  if (outline.hasLoops) warnOfLoops(analysis);
  if (outline.hasDetours) warnOfFlow(analysis);
  if (symbols.subroutines.size > 0 && !isIncludeFile(file)) warnOfNoCall(analysis);
}

function warnOfNoCall({ listing: { statements }, symbols, diagnostics }: Analysis): void {
  const [first] = statements;
  if (!first || statements.some((_, address) => !symbols.subroutineAt(address))) return;
  if (statements.some(isCheck)) return; // Each of those has its own warning.
  diagnostics.report(
    NO_STATEMENTS,
    first.place,
    "the script only defines subroutines, so it checks nothing; add a SUB.Call",
  );
}
