/** Which agents owe the result of a set-up, so that a tear-down that is lost with one can be named. */
export class OpenSetups {
  /** By the set-up's path, and then by the agent's label. */
  private readonly isReported = new Map<string, Map<string, boolean>>();

  /** This news takes another way than the result, and may come after it. */
  noteReady(path: string, agent: string): void {
    const agents = this.agentsOf(path);
    if (!agents.has(agent)) agents.set(agent, false);
  }

  noteResult(path: string, agent: string): void {
    this.agentsOf(path).set(agent, true);
  }

  /** Gives each agent once. */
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
