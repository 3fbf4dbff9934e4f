// `mrl undo`: the same threads as in a replace, with a run's stored originals as the new content.

import fs from "node:fs";
import { guardReports } from "../../reports/overwrite-guard.js";
import type { UndoOptions } from "../options/replace-options.js";
import { recordUnrecordedChanges } from "../store/file-changes.js";
import { type StoredMove, stepsToUndo } from "../store/moves.js";
import { countOriginals, latestRunToUndo, type Original, originalsToRestore } from "../store/originals.js";
import type { ReplaceWriter } from "../store/replace-writer.js";
import { getRun, type Run } from "../store/runs.js";
import { type Store, withStore } from "../store/store.js";
import { UserError } from "../text/errors.js";
import { plural } from "../text/format.js";
import { DELETED_SINCE, EDITED_SINCE } from "./plan-restore.js";
import { type EndedReplace, processAsRun, type RunSetting, type Work } from "./process-files.js";
import { Mover, OLD_NAME_TAKEN } from "./renaming/mover.js";
import type { ReplaceSummary } from "./summary.js";
import { ReplaceThreads } from "./threads.js";

function findOriginals(store: Store, id: number | undefined): { undone: Run; items: Original[] } {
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
  return { undone: run, items };
}

/** Names are restored first, because the originals are stored under the old paths. */
function workOf(items: Original[], steps: StoredMove[][], force: boolean): Work {
  if (steps.length === 0) return { items, settled: [] };
  return {
    items,
    settled: [],
    async before({ writer, shared, settle }) {
      const mover = new Mover(writer as ReplaceWriter, shared, settle);
      await mover.takeBack(steps, force);
      return items.filter(({ path }) => !mover.failIfUnsettled(path));
    },
  };
}

function addWaysOn(store: Store, summary: ReplaceSummary, run: Run): void {
  if (summary.failed.has(EDITED_SINCE) || summary.failed.has(DELETED_SINCE)) {
    summary.warnings.push(
      `What changed since was left alone. \`mrl undo ${run.options.undoes} --force\` restores it too.`,
    );
  }
  if (summary.failed.has(OLD_NAME_TAKEN)) {
    summary.warnings.push(
      `Nothing is overwritten. Move away what has the old name, and repeat \`mrl undo ${run.options.undoes}\`.`,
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
    const { undone, items } = findOriginals(store, id);
    const files = (): string[] => items.map((item) => item.path);
    const { warnings } = await guardReports(setting.reports, {
      cwd: setting.cwd,
      database: setting.db,
      files,
    });
    if (undone.state === "interrupted") recordUnrecordedChanges(store, undone.id);
    const force = options.force === true;
    const work = workOf(items, stepsToUndo(store, undone.id), force);
    const threads = new ReplaceThreads(
      { kind: "undo", force, keepsTime: undone.options.keepTime === true },
      setting.workers,
    );
    const onEnd = (summary: ReplaceSummary, run: Run): void => {
      summary.warnings.push(...warnings);
      addWaysOn(store, summary, run);
      setting.onEnd?.(summary, run);
    };
    try {
      const description = { kind: "undo", options: { undoes: undone.id, ...options } } as const;
      return await processAsRun(store, threads, work, description, { ...setting, onEnd });
    } finally {
      await threads.close();
    }
  });
}
