import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { filesBehind } from "../interpreter/inputs/files-behind.js";
import { UserError } from "../text/errors.js";
import { scriptSettings } from "./script-settings.js";
import { type RunOptions, suiteScripts, type Work, withSelectedCases, workOf } from "./work.js";

const SHORTEST_PAUSE_MS = 250;
/** A pause is this many times as long as the last scan took, so that watching a huge suite stays cheap. */
const PAUSE_PER_LOOK = 5;

interface Watched {
  /** The script, its includes, its set-ups and its table of cases. */
  files: string[];
  stamp: string;
}

function stampOf(files: readonly string[]): string {
  const stamp = (file: string): string => {
    try {
      const { size, mtimeMs, ctimeMs } = fs.statSync(file);
      return `${size} ${mtimeMs} ${ctimeMs}`;
    } catch {
      return "missing";
    }
  };
  return files.map(stamp).join();
}

/**
 * Yields all scripts, and then those that are new or that are made of a file that changed. Other data
 * is not watched, as scripts write it. It polls, which also works on network drives and with any editor.
 */
export async function* changedWork(options: RunOptions, signal: AbortSignal): AsyncGenerator<Work> {
  const { cwd, folders } = scriptSettings(options);
  const watched = new Map<string, Watched>();
  const hasChanged = (script: string): boolean => {
    const known = watched.get(script);
    if (known && stampOf(known.files) === known.stamp) return false;
    const file = path.resolve(cwd, script);
    const files = filesBehind(file, folders);
    watched.set(script, { files, stamp: stampOf(files) });
    return true;
  };

  while (!signal.aborted) {
    const startedAt = performance.now();
    const scripts = await suiteScripts(options).catch((error: unknown) => {
      // An editor may remove a file for a moment while it saves.
      if (error instanceof UserError && watched.size > 0) return [];
      throw error;
    });
    const isFirst = watched.size === 0;
    const changed = scripts.filter(hasChanged).map((script) => ({ path: script }));
    const lookMs = performance.now() - startedAt;
    if (changed.length > 0) {
      const isPartial = changed.length < scripts.length;
      const work = await withSelectedCases(
        await workOf(changed, { ...options, ...(isPartial && { isPartial }) }),
        !isFirst,
      );
      if (work.names.length > 0) yield work;
    }
    await sleep(Math.max(SHORTEST_PAUSE_MS, lookMs * PAUSE_PER_LOOK), undefined, { signal }).catch(() => {});
  }
}
