import path from "node:path";
import { isFolder, isInside } from "../../files/folder-reader.js";
import { readIncludePaths } from "../../interpreter/analysis/compile.js";
import { DEFAULT_QUEUE_WAIT_SECONDS, type SuiteOptions } from "../../options/run-options.js";
import { resultPath } from "../../results/results.js";
import { commonFolder } from "../../scheduler/common-folder.js";
import { discoverScripts } from "../../scheduler/discover.js";
import { scriptSettings } from "../../scheduler/script-settings.js";
import { UserError } from "../../text/errors.js";
import { type Bundle, packFolder } from "../bundle.js";
import type { SuiteManifest } from "../protocol.js";

/** All that agents get before their first script. */
export interface PackedSuite {
  manifest: SuiteManifest;
  bundle: Bundle;
  /** A script's path as an agent must be told it. */
  pathOnAgent(script: string): string;
}

/** `scripts` are relative to `options.cwd`. `database` stays behind, even if it lies in the suite's folder. */
export async function packSuite(
  scripts: readonly string[],
  options: SuiteOptions,
  database: string,
): Promise<PackedSuite> {
  const { cwd, folders, ...settings } = scriptSettings(options);
  const root = await chooseRoot(cwd, scripts, options);
  for (const script of scripts) checkIsSent(script, cwd, root, folders);

  // Agents reproduce where the root lies relative to the current folder. That is impossible across drives.
  const shared = commonFolder([root, cwd]);
  const [base, start] = shared === undefined ? [root, root] : [shared, cwd];
  const named = Object.entries(folders);
  const bundled = named.filter(([, folder]) => isInside(root, folder));
  const foreign = named.filter(([, folder]) => !isInside(root, folder));
  const databaseFiles = ["", "-wal", "-shm"].map((suffix) => path.resolve(database) + suffix);
  const bundle = await packFolder(root, new Set(databaseFiles));
  return {
    bundle,
    manifest: {
      bundle: bundle.sha256,
      root: resultPath(base, root),
      cwd: resultPath(base, start),
      originalRoot: root,
      bundledFolders: Object.fromEntries(bundled.map(([name, folder]) => [name, resultPath(base, folder)])),
      settings: { ...settings, folders: Object.fromEntries(foreign) },
      queueWaitSeconds: options.queueWait ?? DEFAULT_QUEUE_WAIT_SECONDS,
    },
    pathOnAgent: (script) => resultPath(start, path.resolve(cwd, script)),
  };
}

async function chooseRoot(cwd: string, scripts: readonly string[], options: SuiteOptions): Promise<string> {
  if (options.root !== undefined) {
    const root = path.resolve(cwd, options.root);
    if (isFolder(root)) return root;
    throw new UserError(`--root: ${options.root} is not a folder`);
  }
  // The root covers the whole suite: scripts picked by a tag, a shard or a rerun must still find their data.
  const whole = await discoverScripts(cwd, { paths: options.paths, exclude: options.exclude }).catch(
    (error: unknown) => {
      if (error instanceof UserError) return [];
      throw error;
    },
  );
  const folders = [...scripts, ...whole].map((script) => path.dirname(path.resolve(cwd, script)));
  const root = folders.length > 0 ? commonFolder(folders) : cwd;
  if (root !== undefined) return root;
  throw new UserError("the scripts lie on different drives, so no one folder can be sent to the agents");
}

function checkIsSent(script: string, cwd: string, root: string, folders: Record<string, string>): void {
  const file = path.resolve(cwd, script);
  if (!isInside(root, file)) throw new UserError(`${script} lies outside --root ${root}`);
  const places = [root, ...Object.values(folders)];
  const stray = readIncludePaths(file, folders)?.find(
    (include) => !places.some((place) => isInside(place, include)),
  );
  if (stray === undefined) return;
  throw new UserError(
    `${script} includes ${resultPath(cwd, stray)}, which lies outside the folder that is sent to the agents ` +
      `(${root}); name one that holds both with --root`,
  );
}
