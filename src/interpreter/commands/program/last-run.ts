import { attemptState } from "../../runtime/attempt-state.js";
import type { Machine } from "../../runtime/machine.js";
import { quote } from "../../script-error.js";
import { PART_IN_ERRORS } from "../../warnings/programs.js";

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
  const { instructions } = machine.script;
  machine.warn(PART_IN_ERRORS, () =>
    instructions.some(({ command }) => command.params[0]?.role === "errorsResult")
      ? undefined
      : `${quote(part)} is not in the program's output, but in its standard error; check that too, with PRC.Errors`,
  );
}
