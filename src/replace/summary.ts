import { resultPath } from "../results.js";
import type { FileOutcome } from "./change.js";

/** What a replace or undo run has done so far. Paths are as results name them. */
export class ChangeSummary {
  total = 0;
  done = 0;
  matches = 0;
  /** Files that matched but already had the wanted content. */
  unchanged = 0;
  /** Files and folders that .gitignore left out. */
  ignored = 0;
  readonly changed: { path: string; matches: number }[] = [];
  readonly skipped = new Map<string, string[]>();
  readonly failed = new Map<string, string[]>();

  constructor(private readonly cwd: string) {}

  add(outcome: FileOutcome): void {
    const path = resultPath(this.cwd, outcome.path);
    if ("reason" in outcome) {
      const byReason = this[outcome.status];
      const paths = byReason.get(outcome.reason) ?? [];
      byReason.set(outcome.reason, paths);
      paths.push(path);
    } else if (outcome.status === "changed") {
      this.changed.push({ path, matches: outcome.matches });
      this.matches += outcome.matches;
    } else {
      this.unchanged++;
    }
  }

  count(status: "skipped" | "failed"): number {
    return [...this[status].values()].reduce((sum, paths) => sum + paths.length, 0);
  }
}
