import { attemptState } from "../../runtime/attempt-state.js";
import type { Machine } from "../../runtime/machine.js";
import { readsErrors } from "../../runtime/tracing/origins.js";
import { quote } from "../../script-error.js";
import { PART_IN_ERRORS, UNREAD_ERRORS } from "../../warnings/programs.js";

/** What the last program of PRC.Run or PRC.Check wrote. */
interface LastRun {
  stdout?: string;
  stderr?: string;
}

export const lastRunOf = attemptState((): LastRun => ({}));

/** For a check that has found `part` absent from `text`. A script that uses PRC.Errors knows the two apart. */
export function warnOfPartInErrors(machine: Machine, text: string, part: string): void {
  const { stdout, stderr } = lastRunOf(machine);
  if (!stderr || text !== stdout || !stderr.includes(part)) return;
  machine.warn(PART_IN_ERRORS, () =>
    readsErrors(machine.script)
      ? undefined
      : `${quote(part)} is not in the program's output, but in its standard error; check that too, with PRC.Errors`,
  );
}

/** How a program, its runtime or a shell says that something has failed. */
const FAILURE =
  /^(?:[\d\s:.,TZ[\]+-]{0,40}(?:ERROR|FATAL)\b|(?:[\w./-]{1,80}: )?(?:[Ee]rror|[Ff]atal): |Traceback \(most|[\w./-]{1,80}: .{1,200}: (?:No such file or directory|(?:command )?not found|Permission denied)$).*/m;
const SEARCHED_OF_ERRORS = 64 * 1024;

/** For a program that has ended with the code 0. */
export function warnOfUnreadErrors(machine: Machine, program: string, stderr: string): void {
  const line = stderr && FAILURE.exec(stderr.slice(0, SEARCHED_OF_ERRORS))?.[0];
  if (line && !readsErrors(machine.script))
    machine.warn(
      UNREAD_ERRORS,
      `${program} gave the code 0, but wrote ${quote(line)}; check that with PRC.Errors`,
    );
}
