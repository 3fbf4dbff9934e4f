import type { ActiveAttempt } from "../../results/results.js";
import { SETUP_WORKER } from "../../worker/messages.js";

/**
 * Tracks which agents still owe the result of a set-up, so that a tear-down is reported if it is lost with its agent,
 * or with the coordinator.
 */
export class OpenSetups {
  /** By the set-up's path and then by the agent's label. Undefined once the result has come. */
  private readonly owed = new Map<string, Map<string, ActiveAttempt | undefined>>();

  /** Notes that an agent has the set-up open. This news may arrive after the set-up's result. */
  noteReady(path: string, machine: string): void {
    const agents = this.agentsOf(path);
    if (agents.has(machine)) return;
    const startedAt = Date.now();
    agents.set(machine, {
      path,
      setup: true,
      number: 1,
      ...SETUP_WORKER,
      machine,
      startedAt,
      output: "",
      phase: "ready",
    });
  }

  noteResult(path: string, machine: string): void {
    this.agentsOf(path).set(machine, undefined);
  }

  hasEnded(path: string, machine: string): boolean {
    const agents = this.agentsOf(path);
    return agents.has(machine) && agents.get(machine) === undefined;
  }

  get all(): ActiveAttempt[] {
    return [...this.owed.keys()].flatMap((path) => this.openOnes(path));
  }

  /** This set-up on each agent that still owes its result. None is returned twice. */
  takeOwing(path: string): ActiveAttempt[] {
    const owing = this.openOnes(path);
    for (const { machine } of owing) this.noteResult(path, machine);
    return owing;
  }

  private openOnes(path: string): ActiveAttempt[] {
    return [...this.agentsOf(path).values()].filter((setup) => setup !== undefined);
  }

  private agentsOf(path: string): Map<string, ActiveAttempt | undefined> {
    const agents = this.owed.get(path) ?? new Map<string, ActiveAttempt | undefined>();
    this.owed.set(path, agents);
    return agents;
  }
}
