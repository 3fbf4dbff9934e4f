/**
 * The jobs that were running when the worker process died. Any of them may have killed it, so each must run alone before
 * it is blamed. With --concurrency there may be hundreds, which would take too long one after another. Those run in
 * groups first, and only the members of a group that crashes again run alone.
 */
export class CrashSuspects<Suspect> {
  private readonly forGroups: Suspect[] = [];
  private readonly forAlone: Suspect[] = [];
  private readonly groupSize: number;
  private hasBegun = false;

  constructor(runningJobs: number, workers: number) {
    this.groupSize = runningJobs > workers ? Math.ceil(Math.sqrt(runningJobs)) : 1;
  }

  get runInGroups(): boolean {
    return this.groupSize > 1;
  }

  add(suspect: Suspect): void {
    (this.hasBegun ? this.forAlone : this.forGroups).push(suspect);
  }

  /**
   * The suspects that are to run next, with no other job. Call it only when no job is running. Empty at the
   * end.
   */
  takeGroup(): Suspect[] {
    this.hasBegun = true;
    return this.forAlone.length > 0 ? this.forAlone.splice(0, 1) : this.forGroups.splice(0, this.groupSize);
  }

  takeAll(): Suspect[] {
    return [...this.forAlone.splice(0), ...this.forGroups.splice(0)];
  }
}
