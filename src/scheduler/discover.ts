import fs from "node:fs";
import path from "node:path";
import { excludeMatcher, findFiles, parsePathArgument } from "../files/glob.js";
import type { Selection } from "../options/run-options.js";
import { resultPath } from "../results/results.js";
import { UserError } from "../text/errors.js";

const SCRIPT_NAME = /\.(mrl|rem)$/i;

/**
 * The scripts that a selection names, relative to `cwd` and sorted. A folder that cannot be read is
 * listed too, and so is a dangling link that is named like a folder. Each then gets an error of its own,
 * instead of silently making the suite smaller.
 */
export async function discoverScripts(
  cwd: string,
  selection: Selection,
  notify?: (text: string) => void,
): Promise<string[]> {
  const { paths = [], exclude = [] } = selection;
  if (paths.length === 0) throw new UserError("name at least one script, folder or glob");
  const isExcluded = excludeMatcher(exclude, cwd);
  const brokenLinks = new Set<string>();
  let files = [...new Set(paths.flatMap((argument) => scriptsOf(argument, cwd, brokenLinks)))];
  for (const glob of notify ? exclude : []) {
    if (![...files, ...brokenLinks].some(excludeMatcher([glob], cwd)))
      notify?.(`Warning: --exclude ${glob} matches no script.`);
  }
  if (exclude.length > 0) files = files.filter((file) => !isExcluded(file));
  for (const link of brokenLinks) {
    if (!isExcluded(link))
      notify?.(
        `The link ${resultPath(cwd, link)} leads nowhere. If it was a folder, its scripts are missing.`,
      );
  }
  if (files.length === 0) throw new UserError("no script is left after --exclude");
  if (selection.tag ?? selection.requireTag ?? selection.excludeTag)
    files = (await import("./tag-filter.js")).filterByTags(files, selection, notify);
  return files.map((file) => resultPath(cwd, file) || ".").sort();
}

function scriptsOf(argument: string, cwd: string, allBrokenLinks: Set<string>): string[] {
  const named = parsePathArgument(argument, cwd);
  if (named.kind === "file") return [named.path];
  const { files, unreadable, brokenLinks = [] } = findFiles(argument, { cwd, inFolder: SCRIPT_NAME });
  // `suite/*` means the scripts there, while `suite/*.txt` says that its scripts end in .txt.
  const namesEnding = named.kind === "glob" && /\.[^/*.]+$/.test(named.pattern);
  const takesAll = namesEnding || named.kind === "folder";
  const scripts = files.filter((file) => (takesAll || SCRIPT_NAME.test(file)) && !isHelperFile(file));
  const passedOver = takesAll ? brokenLinks : [...brokenLinks, ...files.filter(isDangling)];
  const links = passedOver.filter((link) => !isHelperFile(link));
  for (const link of links) allBrokenLinks.add(link);
  const missing = [
    ...unreadable.map((each) => each.path),
    ...links.filter((link) => path.extname(link) === ""),
  ];
  if (scripts.length + missing.length > 0) return [...scripts, ...missing];
  if (named.kind === "glob" && !/[*?[{]/.test(argument))
    throw new UserError(`no script found: ${argument} does not exist`);
  throw new UserError(
    `no script found for ${argument} (scripts end in .mrl or .rem, and do not start with _)`,
  );
}

/** A glob such as `suite/*` lists a dangling link among its files. */
function isDangling(file: string): boolean {
  return !SCRIPT_NAME.test(file) && !fs.existsSync(file);
}

/**
 * Files that are no scripts: includes start with `_`, macOS leaves `._name` files, and Emacs `.#name` locks.
 */
function isHelperFile(file: string): boolean {
  return /^(_|\._|\.#)/.test(file.slice(file.lastIndexOf(path.sep) + 1));
}
