import type { Lane } from "../../results/results.js";
import type { Participant } from "../lease.js";
import { AGENT_CUT_OFF_MS, type AgentInfo, type AgentResult, LANES, versionMismatch } from "../protocol.js";

/** The agents, as a coordinator sees them. */
export class ConnectedAgents {
  /** The workers in each lane, summed over the agents that can take the run. */
  readonly width: Record<Lane, number> = { pool: 0, desktop: 0 };
  /** Why nothing can run, if that is known to be so. */
  whyNoneFits: string | undefined;
  /** The agents that can take the run. */
  usable: readonly Participant<AgentInfo>[] = [];
  /** For each set-up, the ids of the agents on which it has failed. */
  private readonly failedOn = new Map<string, Set<string>>();
  private readonly reported = new Set<string>();
  private readonly labels = new Map<string, string>();
  private readonly countByName = new Map<string, number>();

  constructor(private readonly notify: (text: string) => void) {}

  update(agents: readonly Participant<AgentInfo>[], runId: string): void {
    const present = agents.filter(({ silentMs }) => silentMs < AGENT_CUT_OFF_MS);
    const usable = present.filter((agent) => this.fits(agent, runId));
    this.usable = usable;
    const whyNoneFits = present.length > 0 ? "no agent can take this run" : "no agent is connected";
    this.whyNoneFits = usable.length > 0 ? undefined : whyNoneFits;
    for (const lane of LANES) this.width[lane] = usable.reduce((sum, { width }) => sum + width[lane], 0);
  }

  /** What results call an agent. Agents of one name are numbered, so that the timeline keeps them apart. */
  labelOf({ id, name }: AgentResult["agent"]): string {
    let label = this.labels.get(id);
    if (label === undefined) {
      const count = (this.countByName.get(name) ?? 0) + 1;
      this.countByName.set(name, count);
      label = count === 1 ? name : `${name} (${count})`;
      this.labels.set(id, label);
    }
    return label;
  }

  noteFailedSetup(setup: string, agentId: string): void {
    this.failedOn.set(setup, (this.failedOn.get(setup) ?? new Set()).add(agentId));
  }

  /** Whether an agent has that lane, and none of these set-ups is known to have failed on it. */
  mayRun(setups: readonly string[], lane: Lane): boolean {
    return this.usable.some(
      ({ id, width }) => width[lane] > 0 && !setups.some((setup) => this.failedOn.get(setup)?.has(id)),
    );
  }

  /** See `RunInfo`. */
  get setupsWithOtherAgents(): string[] {
    return [...this.failedOn.keys()].filter((setup) => this.mayRun([setup], "pool"));
  }

  private fits({ id, name, version, refusal }: Participant<AgentInfo>, runId: string): boolean {
    const reason = versionMismatch(version) ?? (refusal?.run === runId ? refusal.reason : undefined);
    if (reason === undefined) return true;
    if (!this.reported.has(id)) this.notify(`The agent ${name} cannot take this run: ${reason}.`);
    this.reported.add(id);
    return false;
  }
}
