import { createHash } from "node:crypto";
import path from "node:path";
import {
  absolutePath,
  type ResultName,
  resultPath,
  type Shard,
  type ShardedSuite,
  titleOf,
} from "../results/results.js";
import { commonFolder } from "./common-folder.js";

/**
 * Deals the scripts and cases out in turn, in the order of their names. A hash of each name would keep a script in
 * its shard as the suite grows, but leaves the shards of a few slow scripts very uneven.
 */
export function takeShard<Name extends ResultName>(
  cwd: string,
  all: readonly Name[],
  { index, total }: Shard,
): { scripts: Name[]; suite: ShardedSuite } {
  const base = commonFolder(all.map((script) => path.dirname(absolutePath(cwd, script.path)))) ?? cwd;
  // Shards must agree on the order, whatever their checkout's place, their locale or their spelling of
  // accents.
  const nameOf = (script: Name): string =>
    titleOf({ ...script, path: resultPath(base, absolutePath(cwd, script.path)) }).normalize("NFC");
  const named = all
    .map((script) => ({ script, name: nameOf(script) }))
    .sort((a, b) => Number(a.name > b.name) - Number(a.name < b.name));
  return {
    scripts: named.filter((_, at) => at % total === index - 1).map(({ script }) => script),
    suite: {
      fingerprint: createHash("sha256")
        .update(JSON.stringify(named.map(({ name }) => name)))
        .digest("hex"),
      size: all.length,
      folder: resultPath(cwd, base),
    },
  };
}
