import type { Machine } from "../runtime/machine.js";

/** These expect nothing of a round: a loop around `TST.Fail` passes rightly when it has none. */
const NO_CHECKS = new Set(["TST.Fail", "TST.Skip", "TST.Attach", "TST.Export"]);

/** For the loop that begins at `address` and has nothing to walk through. `cause` says why. */
export function warnOfNoRounds(machine: Machine, address: number, cause: string): void {
  const { instructions } = machine.script;
  const body = instructions.slice(address + 1, instructions[address]?.within?.end);
  if (!body.some(({ command: { names } }) => names[0].startsWith("TST.") && !NO_CHECKS.has(names[0]))) return;
  machine.warn(
    "no-rounds",
    `${cause}, so the loop checks nothing; if that may be, add '@allow no-rounds`,
    address,
  );
}
