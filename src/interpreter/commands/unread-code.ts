// PRC.Run and HTP.Request push a code instead of failing. One that tells of a failure must not go unread.

import { attemptState } from "../runtime/attempt-state.js";
import type { Machine } from "../runtime/machine.js";
import type { Watch } from "../runtime/stack.js";
import type { Warning } from "../warnings/warning.js";
import type { Slot } from "./command.js";
import { isEverRead } from "./variable-reads.js";

export interface FailureCode {
  warning: Warning;
  /** Such as `git ended with exit code 1`. */
  event: string;
  /** The command that would have failed the script, if there is one. */
  checkingCommand?: string;
}

type Pushed = FailureCode & { watch: Watch; address: number };

const pushedBy = attemptState((): Pushed[] => [], {
  close(pushed, machine) {
    for (const { warning, event, checkingCommand, address } of pushed.filter(({ watch }) => !watch.wasRead)) {
      const advice = `${checkingCommand ? `use ${checkingCommand}, or ` : ""}read $tos$ on the next line`;
      machine.warn(warning, `${event}, which the script never read; ${advice}`, address);
    }
    for (const each of pushed)
      if (each.watch.wasRead && !each.watch.isExcused) warnOfUnreadPop(machine, each);
  },
});

export function pushFailureCode(machine: Machine, code: number, failure: FailureCode): void {
  pushedBy(machine).push({ ...failure, watch: machine.stack.pushWatched(code), address: machine.address });
}

/** A POP. right after the command counts as reading only if something reads its variable. */
function warnOfUnreadPop(machine: Machine, { warning, event, checkingCommand, address }: Pushed): void {
  const { script } = machine;
  const next = script.instructions[address + 1];
  const [argument] = next?.command.stack === "pop" ? next.args : [];
  if (argument?.kind !== "slot") return;
  const slot = argument.value as Slot;
  const advice = `test that${checkingCommand ? `, or use ${checkingCommand}` : ""}`;
  const message = (): string | undefined =>
    isEverRead(script, slot)
      ? undefined
      : `${event}, and nothing reads the $$${script.slotNames?.[slot]} that holds it; ${advice}`;
  machine.warn(warning, message, address);
}
