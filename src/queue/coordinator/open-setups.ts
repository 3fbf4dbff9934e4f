/**
 * Tracks which agents still owe the result of a set-up, so that a tear-down lost with its agent is reported.
 */
export class OpenSetups {
  /** Whether the result has come, by the set-up's path and then by the agent's label. */
  private readonly isReported = new Map<string, Map<string, boolean>>();

  /** Notes that an agent has the set-up open. This news may arrive after the set-up's result. */
  noteReady(path: string, agent: string): void {
    const agents = this.agentsOf(path);
    if (!agents.has(agent)) agents.set(agent, false);
  }

  noteResult(path: string, agent: string): void {
    this.agentsOf(path).set(agent, true);
  }

  /** The agents that still owe this set-up's result. None is returned twice. */
  takeOwing(path: string): string[] {
    const owing = [...this.agentsOf(path)].flatMap(([agent, isReported]) => (isReported ? [] : [agent]));
    for (const agent of owing) this.noteResult(path, agent);
    return owing;
  }

  private agentsOf(path: string): Map<string, boolean> {
    const agents = this.isReported.get(path) ?? new Map<string, boolean>();
    this.isReported.set(path, agents);
    return agents;
  }
}
