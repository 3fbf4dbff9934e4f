// `--durations FILE`: the times in an earlier run's JSON report.

import path from "node:path";
import { decodeText } from "../files/encodings/encoding.js";
import { readRegularFile } from "../files/read-file.js";
import { type ResultName, titleOf } from "../results/results.js";
import { describeError, UserError } from "../text/errors.js";
import { formatCount } from "../text/format.js";

const MAX_BYTES = 500 * 1024 * 1024;
/** What starting and storing a script costs, so that thousands of instant ones are spread too. */
const OVERHEAD_MS = 1;

interface Entry extends ResultName {
  status?: string;
  durationMs: number;
}

function readEntries(file: string, shown: string): Entry[] {
  let report: { scripts?: unknown } | null;
  try {
    report = JSON.parse(decodeText(readRegularFile(file, MAX_BYTES)).text);
  } catch (error) {
    throw new UserError(`cannot read --durations ${shown}: ${describeError(error)}`);
  }
  const entries = report?.scripts;
  const isEntry = (entry: Partial<Entry> | null): boolean =>
    typeof entry?.path === "string" && typeof entry.durationMs === "number" && entry.durationMs >= 0;
  if (Array.isArray(entries) && entries.every(isEntry)) return entries;
  throw new UserError(`--durations ${shown} is not a report that --json has written`);
}

/** How long each of `names` is expected to take. One that the report lacks is taken to be average. */
export function readDurations(
  cwd: string,
  file: string,
  names: readonly ResultName[],
  notify?: (text: string) => void,
): (name: ResultName) => number {
  const keyOf = (name: ResultName): string => titleOf(name).normalize("NFC");
  const entries = readEntries(path.resolve(cwd, file), file).filter(({ status }) => status !== "not-run");
  const times = new Map(entries.map((entry) => [keyOf(entry), entry.durationMs]));
  const known = names.flatMap((name) => times.get(keyOf(name)) ?? []);
  if (known.length * 2 < names.length) {
    const share = `${formatCount(known.length)} of the ${formatCount(names.length)} scripts`;
    notify?.(`Warning: ${file} has the times of only ${share}. Was it written in another folder?`);
  }
  // Times are rounded to whole microseconds, which add up to the same sum on every machine, in any order.
  const microseconds = (milliseconds: number): number => Math.round(milliseconds * 1000);
  const average = known.reduce((sum, time) => sum + microseconds(time), 0) / (known.length || 1) / 1000;
  return (name) => microseconds((times.get(keyOf(name)) ?? average) + OVERHEAD_MS);
}
