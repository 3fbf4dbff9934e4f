// Adds the renames to a replace's work: its plan, its warnings, and in a dry run its part of the diff.
import path from "node:path";
import { askedReports } from "../../../reports/formats.js";
import { isInside } from "../../files/folder-reader.js";
import { realPathIfAny } from "../../files/real-path.js";
import { resultPath } from "../../results/results.js";
import type { RunSetting, Work } from "../process-files.js";
import type { ReplaceRequest } from "../protocol.js";
import type { Selection } from "../select-files.js";
import { someOf } from "../warnings.js";
import { Mover } from "./mover.js";
import { newNames } from "./new-names.js";
import { finalPaths, linksThatBreak, planRenames, type RenamePlan } from "./plan-renames.js";
import { inSteps } from "./steps.js";

function warningsOf(plan: RenamePlan, roots: string[], { search }: ReplaceRequest, cwd: string): string[] {
  const shown = (files: string[]): string => someOf(files.map((file) => resultPath(cwd, file)));
  const considered = new Set(plan.entries.map((entry) => entry.path));
  const names = newNames(
    roots.map((root) => path.basename(root)),
    search,
  );
  const kept = roots.filter(
    (root) => names.has(path.basename(root)) && !isInside(root, cwd) && !considered.has(realPathIfAny(root)),
  );
  const broken = linksThatBreak(plan);
  const warnings: string[] = [];
  if (kept.length > 0)
    warnings.push(
      `only names below a given folder change, so ${shown(kept)} keeps its own; give the folder above it`,
    );
  if (broken.length > 0)
    warnings.push(
      `a symbolic link still names the old path of what it led to, and must be made anew: ${shown(broken)}`,
    );
  return warnings;
}

export function withRenames(
  work: Work,
  { entries, roots }: Selection,
  request: ReplaceRequest,
  setting: RunSetting,
): Work {
  const { cwd, db, reports, onDiff } = setting;
  const inUse = [cwd, db, ...askedReports(reports).map(({ file }) => file)].map((file) =>
    realPathIfAny(path.resolve(cwd, file)),
  );
  const plan = planRenames(entries, request.search, { inUse, pairsFile: request.pairsFile });
  const warnings = warningsOf(plan, roots, request, cwd);
  const finalPath = finalPaths(plan);
  const shownInDiff = new Set<string>();
  return {
    ...work,
    settled: [...work.settled, ...plan.refused],
    onDiff(diff) {
      const newPath = finalPath(diff.path);
      if (newPath === diff.path || diff.hunks === undefined) return onDiff?.(diff);
      shownInDiff.add(diff.path);
      onDiff?.({ ...diff, newPath });
    },
    async after({ writer, shared, settle }) {
      if (writer) return new Mover(writer, shared, settle).rename(inSteps(plan.renames));
      for (const { from, to } of plan.renames)
        settle({ status: "renamed", path: from, newName: path.basename(to) });
      for (const { path: file, kind } of plan.entries) {
        const newPath = kind === "folder" || shownInDiff.has(file) ? file : finalPath(file);
        if (newPath !== file) onDiff?.({ path: file, matches: 0, hunks: "", newPath });
      }
    },
    complete(summary, run) {
      for (const remark of plan.remarks) summary.addRemark(remark);
      work.complete?.(summary, run);
      summary.warnings.push(...warnings);
    },
  };
}
