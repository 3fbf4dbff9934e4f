// `mrl undo`: the same threads as in a replace, with a run's stored originals as the new content.

import fs from "node:fs";
import { guardReports } from "../../reports/overwrite-guard.js";
import type { UndoOptions } from "../options/replace-options.js";
import { countOriginals, latestRunToUndo, type Original, originalsToRestore } from "../store/originals.js";
import { getRun, type Run } from "../store/runs.js";
import { type Store, withStore } from "../store/store.js";
import { UserError } from "../text/errors.js";
import { plural } from "../text/format.js";
import { DELETED_SINCE, EDITED_SINCE } from "./plan-restore.js";
import { type EndedReplace, processAsRun, type RunSetting } from "./process-files.js";
import type { ReplaceSummary } from "./summary.js";
import { ReplaceThreads } from "./threads.js";

function findOriginals(store: Store, id: number | undefined): { undoes: number; items: Original[] } {
  const undoes = id ?? latestRunToUndo(store);
  if (undoes === undefined) throw new UserError("nothing to undo: no mrl replace here has changes left");
  const run = getRun(store, undoes);
  if (run.kind === "scripts") throw new UserError(`run ${undoes} ran scripts; only a replace can be undone`);
  if (run.state === "running") throw new UserError(`run ${undoes} is still going on; stop it or let it end`);
  if (run.options.noUndo) {
    throw new UserError(`run ${undoes} was made with --no-undo; to undo an earlier run, give its number`);
  }
  const items = originalsToRestore(store, undoes);
  if (run.kind === "undo" && items.length === 0) {
    throw new UserError(`run ${undoes} was an undo that overwrote no edits; repeat the replace instead`);
  }
  return { undoes, items };
}

function addWaysOn(store: Store, summary: ReplaceSummary, run: Run): void {
  if (summary.failed.has(EDITED_SINCE) || summary.failed.has(DELETED_SINCE)) {
    summary.warnings.push(
      `What changed since was left alone. \`mrl undo ${run.options.undoes} --force\` restores it too.`,
    );
  }
  const overwritten = countOriginals(store, run.id);
  if (overwritten > 0) {
    summary.warnings.push(
      `${plural(overwritten, "file")} had other content, which \`mrl undo ${run.id}\` brings back.`,
    );
  }
}

/** The run's `options.undoes` is the number of the run that it took back. */
export async function runUndo(
  { run: id, ...options }: UndoOptions,
  setting: RunSetting,
): Promise<EndedReplace> {
  if (!fs.existsSync(setting.db)) {
    throw new UserError(
      `nothing to undo: there is no ${setting.db}. Run it where you ran mrl replace, with the same --db`,
    );
  }
  return withStore(setting.db, {}, async (store) => {
    const { undoes, items } = findOriginals(store, id);
    const files = (): string[] => items.map((item) => item.path);
    const { warnings } = await guardReports(setting.reports, {
      cwd: setting.cwd,
      database: setting.db,
      files,
    });
    const threads = new ReplaceThreads({ kind: "undo", force: options.force === true }, setting.workers);
    const onEnd = (summary: ReplaceSummary, run: Run): void => {
      summary.warnings.push(...warnings);
      addWaysOn(store, summary, run);
      setting.onEnd?.(summary, run);
    };
    try {
      const description = { kind: "undo", options: { undoes, ...options } } as const;
      return await processAsRun(store, threads, { items, settled: [] }, description, { ...setting, onEnd });
    } finally {
      await threads.close();
    }
  });
}
