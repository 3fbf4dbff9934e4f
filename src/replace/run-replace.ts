// `mrl replace`, and an overview of this folder.
//
// The options become a request (options.ts), and the paths a list of files (select-files.ts). process-files.ts starts
// a stored run and hands the list to the threads (threads.ts). Each thread runs pipeline.ts: it drops files that cannot
// match (prefilter.ts), works out the new content of the others (plan-replace.ts), stores their originals, and only
// then writes them (write-batch.ts). Names change last (renaming/).
// `mrl undo` (run-undo.ts) takes the same way, with plan-restore.ts as its planner.

import { guardReports } from "../../reports/overwrite-guard.js";
import type { ReplaceOptions } from "../options/replace-options.js";
import { resultPath } from "../results/results.js";
import type { FileOutcome } from "../store/file-changes.js";
import { databaseFiles } from "../store/replace-writer.js";
import { withStore } from "../store/store.js";
import { UserError } from "../text/errors.js";
import { toReplaceRequest } from "./options.js";
import {
  type EndedReplace,
  processAsRun,
  processWithoutWriting,
  type RunSetting,
  type Work,
} from "./process-files.js";
import type { ReplaceRequest } from "./protocol.js";
import { selectFiles } from "./select-files.js";
import { storedOptions } from "./stored-options.js";
import { FILES_WORTH_A_WORKER, ReplaceThreads } from "./threads.js";
import { searchWarnings, someOf } from "./warnings.js";

async function findWork(
  options: ReplaceOptions,
  request: ReplaceRequest,
  setting: RunSetting,
  threads: ReplaceThreads,
): Promise<Work> {
  const { cwd, db } = setting;
  const selection = selectFiles(options.paths, {
    cwd,
    exclude: options.exclude ?? [],
    useIgnoreFiles: !options.noIgnore,
    cleanUp: request.action === "write",
    untouchable: databaseFiles(db),
    listsEntries: options.rename,
    onFound: (count) => count === FILES_WORTH_A_WORKER && threads.startWorkers(),
  });
  const { files, unreadable, special, brokenLinks, ignored } = selection;
  request.hasRealPaths = selection.hasRealPaths;
  const read = request.pairsFile ? [...files, request.pairsFile] : files;
  const guarded =
    request.action === "write"
      ? await guardReports(setting.reports, { cwd, database: db, named: options.paths, files: () => read })
      : undefined;
  const work: Work = {
    // If an earlier report were changed and then written anew, undo would refuse it as edited.
    items: files.filter((file) => !guarded?.isEarlierReport(file)),
    settled: [
      ...unreadable.map(({ path, reason }): FileOutcome => ({ status: "failed", path, reason })),
      ...special.map((path): FileOutcome => ({ status: "skipped", path, reason: "not a regular file" })),
    ],
    complete(summary, run) {
      summary.ignored = ignored;
      summary.warnings.push(...searchWarnings(request, summary, run), ...(guarded?.warnings ?? []));
      if (brokenLinks.length === 0) return;
      const links = someOf(brokenLinks.map((link) => resultPath(cwd, link)));
      summary.warnings.push(`nothing was searched behind a link whose target is missing: ${links}`);
    },
  };
  if (!options.rename) return work;
  const { withRenames } = await import("./renaming/rename-work.js");
  const entries = selection.entries.filter(({ path }) => !guarded?.isEarlierReport(path));
  return withRenames(work, { ...selection, entries }, request, setting);
}

/** Throws a UserError where `mrl replace` exits with 2, apart from a report that cannot be written. */
export async function runReplace(options: ReplaceOptions, setting: RunSetting): Promise<EndedReplace> {
  if (!Array.isArray(options.paths) || options.paths.length === 0)
    throw new UserError("name the files, folders or globs to replace in");
  const request = await toReplaceRequest(options, setting.cwd);
  const threads = new ReplaceThreads(request, setting.workers);
  try {
    const work = await findWork(options, request, setting, threads);
    if (request.action !== "write") return await processWithoutWriting(threads, work, setting);
    const stored = storedOptions(options, request, setting.cwd);
    return await withStore(setting.db, { create: true }, (store) =>
      processAsRun(store, threads, work, { kind: "replace", options: stored }, setting),
    );
  } finally {
    await threads.close();
  }
}
