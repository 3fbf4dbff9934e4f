import { isFailure, type Status } from "../src/results/results.js";
import { statusesIn, troubledScripts } from "../src/store/history.js";
import { listRuns, type Run } from "../src/store/runs.js";
import type { Store } from "../src/store/store.js";

export type Change = "newly-failing" | "still-failing" | "fixed" | "now-skipped";
/** A script's status in each earlier run, oldest first; null where the run did not have it. */
export type PastStatuses = (Status | null)[];

const EARLIER_RUNS = 19;

/** Compares a run with those before it. */
export class Comparison {
  /** Oldest first. */
  readonly earlierRuns: Run[];
  /**
   * The past of each script that failed or was flaky at some time. Reading that of all others would be slow.
   */
  private readonly pasts = new Map<number, PastStatuses>();

  constructor(store: Store, run: Run) {
    this.earlierRuns = listRuns(store, { kind: "scripts", before: run.id, limit: EARLIER_RUNS }).reverse();
    if (this.earlierRuns.length === 0) return;
    for (const { id } of [...this.earlierRuns, run]) {
      for (const scriptId of troubledScripts(store, id)) this.pasts.set(scriptId, []);
    }
    const scriptIds = [...this.pasts.keys()];
    for (const { id } of this.earlierRuns) {
      const statuses = statusesIn(store, id, scriptIds);
      for (const [scriptId, past] of this.pasts) past.push(statuses.get(scriptId) ?? null);
    }
  }

  pastOf(scriptId: number): PastStatuses | undefined {
    return this.pasts.get(scriptId);
  }

  /**
   * How a script has changed since its own last pass or failure, so that a partial run in between hides
   * nothing.
   */
  changeOf(scriptId: number, status: Status): Change | undefined {
    const past = this.pasts.get(scriptId);
    if (!past) return undefined;
    if (status === "skipped") {
      const last = past.findLast((each) => each !== null && each !== "not-run");
      return last && isFailure(last) ? "now-skipped" : undefined;
    }
    const before = past.findLast((each) => each !== null && each !== "skipped" && each !== "not-run");
    const wasFailing = !!before && isFailure(before);
    if (isFailure(status)) return wasFailing ? "still-failing" : "newly-failing";
    return wasFailing && status === "passed" ? "fixed" : undefined;
  }
}
