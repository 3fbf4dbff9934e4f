import fs from "node:fs";
import { UserError } from "../../errors.js";
import { formatCount, plural } from "../../format.js";
import { DELETED_SINCE, EDITED_SINCE } from "../../replace/plan-restore.js";
import { ChangePool } from "../../replace/pool.js";
import { findUndoWork, runChanges } from "../../replace/run-replace.js";
import type { ChangeSummary } from "../../replace/summary.js";
import { countOriginals } from "../../store/originals.js";
import type { Run } from "../../store/runs.js";
import { type Store, withStore } from "../../store/store.js";
import { databaseFile, readConfig } from "../config.js";
import { cliCommand, flag, runNumber } from "../flags.js";
import { CHANGE_FLAGS, ChangeCall } from "../replace-call.js";
import { failureNote, printChangedFiles, printExceptions } from "../replace-output.js";
import { stdout } from "../terminal.js";

function printSummary(store: Store, run: Run, undoes: number, summary: ChangeSummary): void {
  printChangedFiles(summary, false);
  printExceptions(summary, stdout);
  if (summary.failed.has(EDITED_SINCE) || summary.failed.has(DELETED_SINCE)) {
    stdout.line(`What changed since was left alone. \`mrl undo ${undoes} --force\` restores it too.`);
  }
  const overwritten = countOriginals(store, run.id);
  if (overwritten > 0) {
    stdout.line(
      `${plural(overwritten, "file")} had other content, which \`mrl undo ${run.id}\` brings back.`,
    );
  }
  if (run.stopReason !== undefined)
    stdout.line(`Stopped early: ${run.stopReason}. \`mrl undo ${undoes}\` goes on.`);
  const alike = summary.unchanged > 0 ? `, ${formatCount(summary.unchanged)} already as before` : "";
  const restored = `${plural(summary.changed.length, "file")} of run ${undoes}`;
  stdout.line(`Restored ${restored}${alike}${failureNote(summary, stdout)} (run ${run.id}).`);
}

export const command = cliCommand({
  usage: "[RUN]",
  argumentCount: [0, 1],
  flags: {
    force: flag.switch("also restore edited and deleted files, keeping the edits in the database"),
    ...CHANGE_FLAGS,
  },
  examples: [
    ["mrl undo", "Take back the latest replace; again, the one before it"],
    ["mrl undo 12", "Take back run 12"],
  ],
  run([argument], given) {
    const id = runNumber(argument);
    const db = databaseFile(given);
    if (!fs.existsSync(db)) {
      throw new UserError(
        `nothing to undo: there is no ${db}. Run it where you ran mrl replace, with the same --db`,
      );
    }
    return withStore(db, {}, async (store) => {
      const { undoes, ...work } = findUndoWork(store, id);
      const pool = new ChangePool(
        { kind: "undo", force: given.force ?? false },
        given.workers ?? readConfig().workers,
      );
      const call = new ChangeCall(given);
      try {
        const description = { kind: "undo", cwd: process.cwd(), options: { undoes, ...given } } as const;
        const { run, summary } = await runChanges(store, pool, work, description, call).finally(() =>
          call.display.stop(),
        );
        printSummary(store, run, undoes, summary);
        return await call.reportAndRelease(store, run, summary);
      } finally {
        await pool.close();
      }
    });
  },
});
