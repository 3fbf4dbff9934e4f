// PRC.Run and HTP.Request push a code instead of failing. One that tells of a failure must not go unread.

import { attemptState } from "../runtime/attempt-state.js";
import type { Machine } from "../runtime/machine.js";
import type { CompiledScript, Instruction } from "../runtime/script.js";
import type { Watch } from "../runtime/stack.js";
import { statementsAfter } from "../runtime/tracing/later-tests.js";
import { affirms, comparisonIn } from "../runtime/tracing/origins.js";
import { readBy } from "../runtime/tracing/references.js";
import { constantText } from "../syntax/template.js";
import { UNCHECKED_CODE } from "../warnings/programs.js";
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

type Pushed = FailureCode & { watch: Watch; address: number; code: number };

const pushedBy = attemptState((): Pushed[] => [], {
  close(pushed, machine) {
    for (const { warning, event, checkingCommand, address } of pushed.filter(({ watch }) => !watch.wasRead)) {
      const advice = `${checkingCommand ? `use ${checkingCommand}, or ` : ""}read $tos$ on the next line`;
      machine.warn(warning, `${event}, which the script never read; ${advice}`, address);
    }
    for (const each of pushed)
      if (each.watch.wasRead && !each.watch.isExcused) {
        warnOfUnreadPop(machine, each);
        if (!machine.hasFailed)
          machine.warn(UNCHECKED_CODE, () => describeUnchecked(machine.script, each), each.address);
      }
  },
});

export function pushFailureCode(machine: Machine, code: number, failure: FailureCode): void {
  pushedBy(machine).push({
    ...failure,
    code,
    watch: machine.stack.pushWatched(code),
    address: machine.address,
  });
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

/** The lower code of a failure that the statement denies, as 1 in `TST.NotEqual|$tos$|1`. */
function lowerCodeDeniedBy(instruction: Instruction, code: number): number | undefined {
  const sides = instruction.isCheck ? comparisonIn(instruction) : undefined;
  if (sides?.operator !== (affirms(instruction) ? "!==" : "===")) return undefined;
  const denied = Number(constantText(sides.right));
  const isFailure = denied > 0 && (denied < 100 || denied >= 400);
  return isFailure && denied < code ? denied : undefined;
}

/** Describes a code that the script reads, but in no way that tells this failure from success. */
function describeUnchecked(script: CompiledScript, { event, address, code }: Pushed): string | undefined {
  const { instructions } = script;
  const [next, afterNext] = instructions.slice(address + 1, address + 3);
  const [popped] = next?.command.stack === "pop" ? next.args : [];
  const slot = popped?.kind === "slot" ? popped.value : undefined;
  const reads = (each: Instruction): boolean => readBy(script, each).some((mention) => mention.slot === slot);
  if (!next || (slot === undefined && (!next.isCheck || afterNext?.command.stack === "pop")))
    return undefined;
  const readers = (slot === undefined ? statementsAfter(script, address) : instructions).filter(reads);
  const tests = readers.filter(({ command }) => !command.prints && !command.alwaysFails);
  const denied = tests.map((each) => lowerCodeDeniedBy(each, code));
  if (tests.length === 0 || denied.includes(undefined)) return undefined;
  return `${event}, and the script only checks that it is not ${denied.join(" or ")}; check for the code that it must be`;
}
