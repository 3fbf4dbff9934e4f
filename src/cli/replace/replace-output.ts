// What `mrl replace` and `mrl undo` print.

import type { FileDiff } from "../../replace/protocol.js";
import type { ReplaceSummary } from "../../replace/summary.js";
import { someOf } from "../../replace/warnings.js";
import { resultPath } from "../../results/results.js";
import { formatCount, plural } from "../../text/format.js";
import { printable, printableLine } from "../../text/printable.js";
import { stderr, stdout } from "../terminal/terminal.js";

const CHANGED_FILES_SHOWN = 20;

type Channel = typeof stdout;

export const matchCount = (count: number): string => plural(count, "match", "matches");

/** A file's name in a diff header, in quotes where `patch` and `git apply` would misread it. */
function diffName(name: string): string {
  if (!/[\p{Cc}"\\]/u.test(name)) return name.includes(" ") ? `${name}\t` : name;
  const octal = (byte: number): string => `\\${byte.toString(8).padStart(3, "0")}`;
  return `"${name.replace(/[\p{Cc}"\\]/gu, (found) => [...Buffer.from(found)].map(octal).join(""))}"`;
}

/** Whether a relative name leads out of the current folder. On another drive, it is an absolute path. */
const isOutside = (name: string): boolean => /^(\.\.\/|\/|[a-z]:\/)/i.test(name);

/** A file that moves gets git's longer header, which `git apply` and GNU patch both follow. */
function diffHeader(name: string, newName: string, hasHunks: boolean): string {
  const names = hasHunks ? `--- ${diffName(`a/${name}`)}\n+++ ${diffName(`b/${newName}`)}\n` : "";
  if (newName === name) return names;
  const [a, b, from, to] = [`a/${name}`, `b/${newName}`, name, newName].map((each) =>
    diffName(each).replace(/\t$/, ""),
  );
  return `diff --git ${a} ${b}\nrename from ${from}\nrename to ${to}\n${names}`;
}

/** A pipe gets the exact text, so that the diff applies. A terminal gets no control characters. */
export function printDiff(cwd: string, { path, newPath = path, hunks, matches }: FileDiff): void {
  const name = resultPath(cwd, path);
  if (hunks === undefined) {
    stdout.buffered(`${printableLine(name)}: ${matchCount(matches)}, too large to show\n`);
    return;
  }
  const header = diffHeader(name, resultPath(cwd, newPath), hunks !== "");
  if (!stdout.isTerminal) {
    // `git apply` rejects a whole patch for one path outside its folder, but passes over comments.
    stdout.buffered(isOutside(name) ? (header + hunks).replace(/[^\n]*\n/g, "# $&") : header + hunks);
    return;
  }
  const { bold, red, green, cyan } = stdout.colors;
  const painted = printable(hunks).replace(/^[-+@].*/gm, (line) =>
    (line[0] === "-" ? red : line[0] === "+" ? green : cyan)(line),
  );
  stdout.buffered(bold(printable(header)) + painted);
}

export function printChangedFiles(
  summary: ReplaceSummary,
  withMatches: boolean,
  most: number = CHANGED_FILES_SHOWN,
): void {
  const changed = summary.changed.toSorted((a, b) => (a.path < b.path ? -1 : 1));
  for (const { path, matches } of changed.slice(0, most)) {
    stdout.line(`${printableLine(path)}${withMatches ? stdout.colors.dim(`: ${matchCount(matches)}`) : ""}`);
  }
  const more = changed.length - most;
  if (more > 0) stdout.line(`... and ${formatCount(more)} more, which the reports list`);
}

export function printRenames(
  summary: ReplaceSummary,
  channel: Channel,
  most: number = CHANGED_FILES_SHOWN,
): void {
  const renamed = summary.renamed.toSorted((a, b) => (a.path < b.path ? -1 : 1));
  for (const { path, newName } of renamed.slice(0, most))
    channel.line(printableLine(`${path} -> ${newName}`));
  const more = renamed.length - most;
  if (more > 0) channel.line(`... and ${plural(more, "more name")}, which the reports list`);
}

/** Counts what was skipped, and names every file that failed. */
export function printExceptions(summary: ReplaceSummary, channel: Channel): void {
  for (const [reason, paths] of summary.skipped) {
    const cure = reason === "binary" ? " (--binary includes them)" : "";
    channel.line(`Skipped ${plural(paths.length, "file")}: ${reason}${cure}`);
  }
  if (summary.ignored > 0) {
    const what = plural(summary.ignored, "file or folder", "files or folders");
    channel.line(`Skipped ${what}: ignored by .gitignore (--no-ignore includes them)`);
  }
  if (summary.guessed.size > 0) {
    const counts = [...summary.guessed]
      .map(([name, paths]) => `${formatCount(paths.length)} as ${name}`)
      .sort();
    const files = plural(summary.count("guessed"), "file");
    channel.line(`Read ${files} in a guessed encoding: ${counts.join(", ")} (--encoding sets it)`);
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

export function printWarnings(summary: ReplaceSummary, hasDiff: boolean): void {
  const warnings = [...summary.warnings];
  const outside = summary.changed.map(({ path }) => path).filter(isOutside);
  if (hasDiff && !stdout.isTerminal && outside.length > 0) {
    warnings.push(
      `a patch cannot reach outside the current folder, so the diff of ${someOf(outside)} is a comment; ` +
        "run mrl from a folder that holds all files",
    );
  }
  stdout.flush();
  for (const warning of warnings)
    stderr.line(`${stderr.colors.yellow("warning")}: ${printableLine(warning)}`);
}

/** The count of failed files for the last line of a summary, where it cannot scroll out of sight. */
export function failureNote(summary: ReplaceSummary, channel: Channel): string {
  const failed = summary.count("failed");
  return failed > 0 ? `, ${channel.colors.red(`${formatCount(failed)} failed`)}` : "";
}
