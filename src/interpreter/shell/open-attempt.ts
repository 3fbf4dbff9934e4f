import type { Failure } from "../../results/results.js";
import { Execution } from "../runtime/execute.js";
import type { Host } from "../runtime/host.js";
import { Machine } from "../runtime/machine.js";
import type { Outcome } from "../runtime/outcome/outcome.js";
import { PendingFailures } from "../runtime/outcome/pending-failures.js";
import { Runner } from "../runtime/runner.js";
import type { CompiledScript } from "../runtime/script.js";

export type TimeoutFlag = NonNullable<PendingFailures["flag"]>;

export interface EntryResult {
  outcome: Outcome;
  /** Set if all that went wrong is this unread timeout flag, which a later entry may still read. */
  flag: TimeoutFlag | undefined;
  /** A script would have ended here, by a statement that is meant to do so. */
  endsScript: boolean;
}

/** An earlier entry's timeout flag can still be read, but it has been shown, and fails nothing more. */
class EntryFailures extends PendingFailures {
  hasReachedEnd = false;

  constructor(private readonly shownFlag: TimeoutFlag | undefined) {
    super();
    this.flag = shownFlag;
  }

  override get unreadFlag(): Failure | undefined {
    return this.flag === this.shownFlag ? undefined : super.unreadFlag;
  }

  override applyTo(ending: Outcome): Outcome {
    this.hasReachedEnd = ending.status === "passed";
    return super.applyTo(ending);
  }
}

/** One attempt that runs a growing script piece by piece, and goes on after any failure. */
export class OpenAttempt {
  readonly machine: Machine;

  /** `timeoutSeconds` is the limit of each piece. */
  constructor(script: CompiledScript, host: Host, timeoutSeconds: number) {
    this.machine = new Machine(script, host, timeoutSeconds);
  }

  /** Runs the statements that `script` has beyond those that ran before. It never rejects. */
  async run(script: CompiledScript): Promise<EntryResult> {
    const { machine } = this;
    const { variables, executions } = machine;
    // The hidden slots of loops come after the named ones, so new variables take them over.
    for (let slot = 0; slot < script.initialValues.length; slot++)
      if (machine.script.slotNames?.[slot] === undefined) variables[slot] = undefined;
    while (executions.length < script.instructions.length) executions.push(0);
    const failures = new EntryFailures(machine.pendingFailures.flag);
    machine.pendingFailures = failures;
    machine.growTo(script);
    const hasStatements = machine.pc < script.instructions.length;

    const ending = await new Runner(machine).run();
    machine.calls.unwindTo(0);
    machine.loops.closeWhile(() => true);
    const isOnlyFlag = failures.hasReachedEnd && failures.unreadFlag && !failures.deferred;
    const isAtEnding = hasStatements && script.instructions[machine.address]?.command.flow === "end";
    return {
      outcome: { ...ending, warnings: machine.warnings.found },
      flag: isOnlyFlag ? failures.flag : undefined,
      endsScript: ending.status === "skipped" || (isAtEnding && ending.status !== "error"),
    };
  }

  /** Closes all that the commands have opened. Some warnings are known only now. */
  async close(): Promise<Outcome> {
    const { machine } = this;
    machine.growTo(machine.script);
    const ending = await new Execution(machine, {}).finish({ status: "passed" });
    return { ...ending, warnings: machine.warnings.found };
  }
}
