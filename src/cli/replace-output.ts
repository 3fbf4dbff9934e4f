// What `mrl replace` and `mrl undo` print.

import { formatCount, plural } from "../format.js";
import { printable, printableLine } from "../printable.js";
import type { PlannedChange } from "../replace/change.js";
import type { ChangeSummary } from "../replace/summary.js";
import { resultPath } from "../results.js";
import { stdout } from "./terminal.js";

const CHANGED_FILES_SHOWN = 20;

type Channel = typeof stdout;

export const matchCount = (count: number): string => plural(count, "match", "matches");

/** In quotes where `patch` and `git apply` would misread it. */
function diffName(name: string): string {
  if (!/[\p{Cc}"\\]/u.test(name)) return name.includes(" ") ? `${name}\t` : name;
  const octal = (byte: number): string => `\\${byte.toString(8).padStart(3, "0")}`;
  return `"${name.replace(/[\p{Cc}"\\]/gu, (found) => [...Buffer.from(found)].map(octal).join(""))}"`;
}

/** A pipe gets the exact text, so that the diff applies. A terminal gets no control characters. */
export function printDiff(cwd: string, { path, hunks, matches }: PlannedChange): void {
  const name = resultPath(cwd, path);
  if (hunks === undefined) {
    stdout.buffered(`${printableLine(name)}: ${matchCount(matches)}, too large to show\n`);
    return;
  }
  const header = `--- ${diffName(`a/${name}`)}\n+++ ${diffName(`b/${name}`)}\n`;
  if (!stdout.isTerminal) {
    stdout.buffered(header + hunks);
    return;
  }
  const { bold, red, green, cyan } = stdout.colors;
  const painted = printable(hunks).replace(/^[-+@].*/gm, (line) =>
    (line[0] === "-" ? red : line[0] === "+" ? green : cyan)(line),
  );
  stdout.buffered(bold(printable(header)) + painted);
}

export function printChangedFiles(summary: ChangeSummary, withMatches: boolean): void {
  const changed = summary.changed.toSorted((a, b) => (a.path < b.path ? -1 : 1));
  for (const { path, matches } of changed.slice(0, CHANGED_FILES_SHOWN)) {
    stdout.line(`${printableLine(path)}${withMatches ? stdout.colors.dim(`: ${matchCount(matches)}`) : ""}`);
  }
  const more = changed.length - CHANGED_FILES_SHOWN;
  if (more > 0) stdout.line(`... and ${formatCount(more)} more, which the reports list`);
}

/** Counts what was skipped, and names every file that failed. */
export function printExceptions(summary: ChangeSummary, channel: Channel): void {
  for (const [reason, paths] of summary.skipped) {
    const cure = reason === "binary" ? " (--binary includes them)" : "";
    channel.line(`Skipped ${plural(paths.length, "file")}: ${reason}${cure}`);
  }
  if (summary.ignored > 0) {
    const what = plural(summary.ignored, "file or folder", "files or folders");
    channel.line(`Skipped ${what}: ignored by .gitignore (--no-ignore includes them)`);
  }
  for (const [reason, paths] of summary.failed) {
    channel.line(channel.colors.red(`Failed on ${plural(paths.length, "file")}: ${printableLine(reason)}`));
    channel.line(
      paths
        .toSorted()
        .map((path) => `  ${printableLine(path)}`)
        .join("\n"),
    );
  }
}

/** Ends the last line of a summary, so that a failure cannot scroll out of sight. */
export function failureNote(summary: ChangeSummary, channel: Channel): string {
  const failed = summary.count("failed");
  return failed > 0 ? `, ${channel.colors.red(`${formatCount(failed)} failed`)}` : "";
}
