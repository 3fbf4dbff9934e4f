import { createHash } from "node:crypto";
import path from "node:path";
import { resultPath, type Shard, type ShardedSuite } from "../results.js";
import { commonFolder } from "./common-folder.js";

/**
 * Deals the scripts out like cards, in the order of their names. A hash of each name would keep a script in
 * its shard as the suite grows, but leaves the shards of a few slow scripts very uneven.
 */
export function takeShard(
  cwd: string,
  all: readonly string[],
  { index, total }: Shard,
): { scripts: string[]; suite: ShardedSuite } {
  const files = all.map((script) => path.resolve(cwd, script));
  const base = commonFolder(files.map((file) => path.dirname(file))) ?? cwd;
  // Neither the place of the checkout, nor the locale, nor the system's spelling of accents may count.
  const named = files
    .map((file, at) => ({ script: all[at] as string, name: resultPath(base, file).normalize("NFC") }))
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
