// Chooses and loads better-sqlite3. No one version of it works on every Node, and a wrong one crashes without
// a message. So version 13 is also installed under a second name where npm can, and the choice is made before
// anything is loaded.

import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import type Sqlite from "better-sqlite3";
import { UserError } from "../text/errors.js";

const NAMES = ["better-sqlite3-13", "better-sqlite3"];

export interface SqlitePackage {
  name: string;
  major: number;
  /** Version 13 comes with binaries for the common systems. */
  hasBinary(): boolean;
  /**
   * Whether it was compiled against the headers of Node 24.19 or later, whose objects unregister a clean-up
   * hook as they are collected.
   */
  usesCleanupHooks(): boolean;
}

interface NodeVersions {
  node: string;
  /** The newest Node-API version that this Node has. */
  napi?: string | undefined;
}

/** The first installed package that works on this Node. Throws with the remedy if none does. */
export function chooseSqlitePackage(installed: SqlitePackage[], versions: NodeVersions): SqlitePackage {
  const problems = installed.map((each) => problemOf(each, versions));
  const usable = installed.filter((_, index) => problems[index] === undefined);
  const chosen = usable.find((each) => each === usable.at(-1) || each.hasBinary());
  if (chosen) return chosen;
  throw new UserError(problems.at(-1) ?? "better-sqlite3 is missing. Install mrl again.");
}

function problemOf(
  { major, usesCleanupHooks }: SqlitePackage,
  { node, napi }: NodeVersions,
): string | undefined {
  const [nodeMajor = 0, nodeMinor = 0] = node.split(".").map(Number);
  if (major >= 13 && Number(napi) < 10) {
    return nodeMajor < 22
      ? "better-sqlite3 13 crashes on Node 20. Install mrl again with this Node, or use Node 22.14 or later."
      : `better-sqlite3 13 crashes on Node ${node}, which lacks Node-API 10. Update Node to 22.14 or a later 22, ` +
          "or to 24 or later; mrl need not be installed again.";
  }
  // https://github.com/nodejs/node/issues/65446
  if (major < 13 && nodeMajor === 24 && nodeMinor < 22 && usesCleanupHooks()) {
    return (
      `better-sqlite3 ${major}, as it was compiled here, crashes Node ${node} in the middle of a run. Update Node to ` +
      "24.22 or later, or install mrl again without --omit=optional, which brings better-sqlite3 13."
    );
  }
  return undefined;
}

let loaded: typeof Sqlite | undefined;

export function loadSqlite(): typeof Sqlite {
  if (loaded) return loaded;
  const require = createRequire(import.meta.url);
  const installed = NAMES.flatMap((name) => describePackage(name, require) ?? []);
  loaded = require(chooseSqlitePackage(installed, process.versions).name) as typeof Sqlite;
  return loaded;
}

function describePackage(name: string, require: NodeJS.Require): SqlitePackage | undefined {
  let manifest: string;
  try {
    manifest = require.resolve(`${name}/package.json`);
  } catch {
    return undefined;
  }
  const compiled = path.join(manifest, "../build/Release/better_sqlite3.node");
  const prebuilt = path.join(manifest, `../prebuilds/${process.platform}-${process.arch}.node`);
  return {
    name,
    major: Number.parseInt(require(manifest).version, 10),
    hasBinary: () => fs.existsSync(prebuilt) || fs.existsSync(compiled),
    usesCleanupHooks: () =>
      fs.existsSync(compiled) && fs.readFileSync(compiled).includes("RemoveEnvironmentCleanupHook"),
  };
}
