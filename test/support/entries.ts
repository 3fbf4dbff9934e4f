import { runSuite } from "../../src/library/index.js";
import { titleOf } from "../../src/results/results.js";

/** Runs `cwd` through the library. Gives the report's `entries` and their `statuses`, by title. */
export async function runEntries(cwd, options = {}) {
  const paths = options.resume || options.rerunFailed ? undefined : ["."];
  const result = await runSuite({ cwd, paths, workers: 1, ...options });
  const all = [...(result?.scripts() ?? [])];
  const by = (pick) => Object.fromEntries(all.map((entry) => [titleOf(entry), pick(entry)]));
  return { ...result, cwd, entries: by((entry) => entry), statuses: by((entry) => entry.status) };
}
