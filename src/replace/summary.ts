import type { RegexTrap } from "../files/replace/search.js";
import { resultPath } from "../results/results.js";
import type { FileOutcome } from "../store/file-changes.js";
import { addTo } from "./groups.js";
import type { Remark } from "./protocol.js";

/** What a replace or undo run has done so far. Paths are as results name them. */
export class ReplaceSummary {
  total = 0;
  done = 0;
  matches = 0;
  /** Files that matched but already had the wanted content. */
  unchanged = 0;
  /** Files and folders that .gitignore left out. */
  ignored = 0;
  readonly changed: { path: string; matches: number }[] = [];
  readonly renamed: { path: string; newName: string }[] = [];
  /** By reason. */
  readonly skipped: Map<string, string[]> = new Map();
  readonly failed: Map<string, string[]> = new Map();
  /** The files that were read in a guessed code page, by its name. */
  readonly guessed: Map<string, string[]> = new Map();
  readonly traps: Map<RegexTrap, string[]> = new Map();
  /** What the user may not have meant or noticed. Filled in at the end. */
  readonly warnings: string[] = [];

  constructor(private readonly cwd: string) {}

  add(outcome: FileOutcome): void {
    const path = resultPath(this.cwd, outcome.path) || ".";
    if ("reason" in outcome) {
      addTo(this[outcome.status], outcome.reason, path);
    } else if (outcome.status === "renamed") {
      this.renamed.push({ path, newName: outcome.newName });
    } else if (outcome.status === "changed") {
      this.changed.push({ path, matches: outcome.matches });
      this.matches += outcome.matches;
    } else {
      this.unchanged++;
    }
  }

  addRemark(remark: Remark): void {
    const path = resultPath(this.cwd, remark.path);
    if ("trap" in remark) addTo(this.traps, remark.trap, path);
    else addTo(this.guessed, remark.guessedEncoding, path);
  }

  get changesAnything(): boolean {
    return this.changed.length + this.renamed.length > 0;
  }

  count(group: "skipped" | "failed" | "guessed"): number {
    return [...this[group].values()].reduce((sum, paths) => sum + paths.length, 0);
  }
}
