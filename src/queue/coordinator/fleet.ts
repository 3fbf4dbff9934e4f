import type { Lane } from "../../results.js";
import { type AgentNotice, type Delivery, FENCE_MS, LANES, VERSION } from "../protocol.js";
import type { Listed } from "../roster.js";

/** The agents, as a coordinator sees them. */
export class Fleet {
  /** Over the agents that can take the run. */
  readonly width: Record<Lane, number> = { pool: 0, desktop: 0 };
  /** Why nothing can run, if that is known to be so. */
  shortage: string | undefined;
  private readonly reported = new Set<string>();
  private readonly labels = new Map<string, string>();
  private readonly namesakes = new Map<string, number>();

  constructor(private readonly notify: (text: string) => void) {}

  update(agents: readonly Listed<AgentNotice>[], runId: string): void {
    const present = agents.filter(({ silentMs }) => silentMs < FENCE_MS);
    const usable = present.filter((agent) => this.admit(agent, runId));
    const shortage = present.length > 0 ? "no agent can take this run" : "no agent is connected";
    this.shortage = usable.length > 0 ? undefined : shortage;
    for (const lane of LANES) this.width[lane] = usable.reduce((sum, { width }) => sum + width[lane], 0);
  }

  /** The machine in results. Agents of one name are numbered, so that the timeline keeps them apart. */
  labelOf({ id, name }: Delivery["agent"]): string {
    let label = this.labels.get(id);
    if (label === undefined) {
      const count = (this.namesakes.get(name) ?? 0) + 1;
      this.namesakes.set(name, count);
      label = count === 1 ? name : `${name} (${count})`;
      this.labels.set(id, label);
    }
    return label;
  }

  private admit({ id, name, version, refusal }: Listed<AgentNotice>, runId: string): boolean {
    let reason = refusal?.run === runId ? refusal.reason : undefined;
    if (version !== VERSION) reason = `it has mrl ${version}, and must have ${VERSION} like this machine`;
    if (reason === undefined) return true;
    if (!this.reported.has(id)) this.notify(`The agent ${name} cannot take this run: ${reason}.`);
    this.reported.add(id);
    return false;
  }
}
