// The evidence behind a pass: which checks ran and how often, and the warnings for a script that looked at
// nothing.
// The analysis finds the checks (analysis/checks.ts), and generated code counts them in `Machine.executions`.

import type { CheckLine, Evidence } from "../../../results/results.js";
import { failureAt, isAllowed } from "../../syntax/diagnostics.js";
import { LOOP_NEVER_RAN, NO_CHECKS, NO_ROUNDS, NOTHING_CHECKED } from "../../warnings/evidence.js";
import { MISSING_FOLDER } from "../../warnings/files.js";
import { EMPTY_LOOP, INCLUDE_ENDS_SCRIPT, NO_STATEMENTS, UNREACHABLE_CHECK } from "../../warnings/flow.js";
import type { Warning } from "../../warnings/warning.js";
import type { Machine } from "../machine.js";
import type { Instruction } from "../script.js";
import { warnOfLastValues } from "./last-values.js";
import { loopHasChecks } from "./loop-body.js";

const MAX_CHECK_LINES = 1000;
const MAX_MISSED_CHECKS = 10;

/** The counts of an attempt. Only a pass has `missedChecks`, as a failure skips the later checks anyway. */
export function evidenceOf({ script, executions }: Machine, hasPassed: boolean): Evidence | undefined {
  if (!script.checks) return undefined;
  const evidence: Evidence = { checks: 0 };
  const lines: CheckLine[] = [];
  for (let position = 0; position < script.checks.length; position++) {
    const address = script.checks[position] as number;
    const times = executions[address] as number;
    const { place } = script.instructions[address] as Instruction;
    evidence.checks += times;
    if (lines.length < MAX_CHECK_LINES)
      lines.push(
        place.file.path === script.path ? [place.line, times] : [place.line, times, place.file.path],
      );
    if (times > 0 || !hasPassed) continue;
    evidence.missedChecks ??= [];
    if (evidence.missedChecks.length === MAX_MISSED_CHECKS) continue;
    const { message: _, ...missed } = failureAt(place, "");
    evidence.missedChecks.push(missed);
  }
  evidence.checkLines = lines;
  return evidence;
}

/**
 * Warns of a script that has passed without checking. Having no check at all is a mistake only if
 * `needsCheck`.
 */
export function warnOfMissingEvidence(machine: Machine, needsCheck: boolean): void {
  const { script, executions } = machine;
  const first = script.checks?.[0];
  if (first === undefined) {
    if (needsCheck && !isExplained(machine, 0, [NO_STATEMENTS, INCLUDE_ENDS_SCRIPT])) {
      const message = "the script has no check, so it passes whatever it finds; add one, such as TST.Equal";
      machine.warn(NO_CHECKS, message, 0);
    }
    return;
  }
  if (script.checksCompare) warnOfLastValues(machine);
  const hasEmptyLoop = warnOfLoopsWithoutRound(machine);
  if (hasEmptyLoop || script.checks?.some((address) => executions[address] !== 0)) return;
  const missed = script.checks?.length;
  if (isExplained(machine, first, [UNREACHABLE_CHECK, INCLUDE_ENDS_SCRIPT])) return;
  const which =
    missed === 1
      ? "this check never ran, and the script has no other"
      : `none of the script's ${missed} checks ran`;
  const advice = "check that there is something to look at, or say why there is not with TST.Skip";
  machine.warn(NOTHING_CHECKED, `${which}; ${advice}`, first);
}

/** Whether the script has one of these warnings, which name the cause, or accepts it at this address. */
function isExplained({ script }: Machine, address: number, causes: Warning[]): boolean {
  const place = script.instructions[address]?.place;
  return causes.some(
    (cause) => script.warnings.some(({ code }) => code === cause.code) || (place && isAllowed(place, cause)),
  );
}

/**
 * Warns of each loop with checks that never had a round, and tells whether there was one. One round at any
 * time
 * is enough, as a record may lack what the others have.
 */
function warnOfLoopsWithoutRound(machine: Machine): boolean {
  const { script, executions, warnings } = machine;
  let isFound = false;
  for (let address = 0; address < executions.length; address++) {
    const { command, place } = script.instructions[address] as Instruction;
    if (command.block !== "for" || executions[address] === 0 || executions[address + 1] !== 0) continue;
    if (!script.instructions[address + 1]?.isCounted || !loopHasChecks(script, address, "all checks"))
      continue;
    isFound = true;
    if (warnings.found.some(({ code }) => code === MISSING_FOLDER.code)) continue;
    if ([NO_ROUNDS, EMPTY_LOOP].some((other) => warnings.isSettled(other, place))) continue;
    const advice = "check first that there is something to go through";
    machine.warn(LOOP_NEVER_RAN, `this loop had no round, so its checks never ran; ${advice}`, address);
  }
  return isFound;
}
