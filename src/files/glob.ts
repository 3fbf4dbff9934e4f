import fs from "node:fs";
import path from "node:path";
import type FastGlob from "fast-glob";
import { errorCode } from "../errors.js";
import { lazyRequire } from "../lazy-require.js";
import { FolderReader, isFolder, isInside, type Unreadable } from "./folder-reader.js";

const fastGlob = lazyRequire<typeof FastGlob>("fast-glob");
const micromatch = lazyRequire<typeof import("micromatch")>("micromatch");

/** Version-control folders, and our own output. */
export const INTERNAL_FOLDERS: ReadonlySet<string> = new Set([
  ".git",
  ".hg",
  ".svn",
  ".bzr",
  ".jj",
  "_darcs",
  "CVS",
  ".mrl",
]);
const NAMES_IGNORE_CASE = process.platform === "win32";

export type PathArgument =
  { kind: "file" | "folder"; path: string } | { kind: "glob"; base: string; pattern: string };

export interface FoundFiles {
  /** Absolute and sorted. Broken links and special files are listed, so that reading them reports them. */
  files: string[];
  unreadable: Unreadable[];
}

/** A path that we may not look at counts as present, so that using it gives the real cause. */
function mayExist(file: string): boolean {
  try {
    return fs.lstatSync(file, { throwIfNoEntry: false }) !== undefined;
  } catch (error) {
    return errorCode(error) === "EACCES" && !/[*?]/.test(file);
  }
}

/** Whatever exists is taken literally, so that `[`, `(` and `{` in real names are not glob syntax. */
export function parsePathArgument(argument: string, cwd: string): PathArgument {
  const slashed = argument.replaceAll("\\", "/");
  for (const spelling of new Set([argument, slashed])) {
    const literal = path.resolve(cwd, spelling);
    if (spelling && mayExist(literal)) return { kind: isFolder(literal) ? "folder" : "file", path: literal };
  }
  const { root } = path.parse(slashed);
  const segments = slashed.slice(root.length).split("/").filter(Boolean);
  let base = path.resolve(cwd, root);
  while (segments.length > 1 && isFolder(path.join(base, segments[0] as string))) {
    base = path.join(base, segments.shift() as string);
  }
  return { kind: "glob", base, pattern: segments.join("/") };
}

/** In `copy (2)*.mrl` the brackets are meant as text, and so is a leading `!`. `@(a|b)` stays syntax. */
function escapePlainSyntax(pattern: string): string {
  return pattern.replace(/(?<![?*+@!])\(([^()|]*)\)/g, "[(]$1[)]").replace(/^!(?!\()/, "@(!)");
}

export interface GlobOptions {
  /** Leaves an entry out of the scan, and with a folder all that is in it. */
  skip?: (folder: string, entry: fs.Dirent) => boolean;
}

export function expandGlob(base: string, pattern: string, options: GlobOptions = {}): FoundFiles {
  if (pattern === "") return { files: [], unreadable: [] };
  const { skip } = options;
  const reader = new FolderReader(pattern.startsWith("**/") ? base : undefined);
  const readdirSync = (folder: string): fs.Dirent[] =>
    skip ? reader.read(folder).filter((entry) => !skip(folder, entry)) : reader.read(folder);
  const lstatSync = (file: string): fs.Stats => {
    try {
      return fs.lstatSync(file);
    } catch (error) {
      reader.noteFailure(file, error);
      throw error;
    }
  };
  const entries = fastGlob().sync(escapePlainSyntax(pattern), {
    cwd: base,
    dot: true,
    caseSensitiveMatch: !NAMES_IGNORE_CASE,
    onlyFiles: false,
    objectMode: true,
    suppressErrors: true,
    fs: { readdirSync, lstatSync } as unknown as FastGlob.FileSystemAdapter,
  });
  const files = entries
    .filter(({ dirent }) => !dirent.isDirectory())
    .map((entry) => path.resolve(base, entry.path));
  return { files: files.sort(), unreadable: reader.unreadable };
}

/**
 * The files that a `<file|folder|glob>` argument stands for; none if it names nothing. A folder stands for
 * those at any depth whose name matches `inFolder`.
 */
export function findFiles(
  argument: string,
  { cwd, inFolder }: { cwd: string; inFolder: RegExp },
): FoundFiles {
  const parsed = parsePathArgument(argument, cwd);
  if (parsed.kind === "file") return { files: [parsed.path], unreadable: [] };
  const named = parsed.kind === "glob" ? parsed.pattern.split("/") : [];
  const skip = (_folder: string, { name }: fs.Dirent): boolean =>
    (INTERNAL_FOLDERS.has(name) || name === "node_modules") && !named.includes(name);
  if (parsed.kind === "glob") return expandGlob(parsed.base, parsed.pattern, { skip });
  const reader = new FolderReader(parsed.path);
  const files: string[] = [];
  reader.walk(parsed.path, skip, (file, { name }) => {
    if (inFolder.test(name)) files.push(file);
  });
  return { files: files.sort(), unreadable: reader.unreadable };
}

/**
 * A glob without a separator is compared with every name in the path, any other with the path from
 * `cwd`. Excluding a folder excludes all that is in it.
 */
export function excludeMatcher(globs: string[], cwd: string): (absolutePath: string) => boolean {
  const matchers = globs.filter(Boolean).map((glob) => singleExcludeMatcher(glob, path.resolve(cwd)));
  return (absolutePath) => matchers.some((matches) => matches(absolutePath));
}

function singleExcludeMatcher(glob: string, cwd: string): (absolutePath: string) => boolean {
  const compile = (pattern: string): ((text: string) => boolean) =>
    micromatch().matcher(escapePlainSyntax(pattern), { dot: true, nocase: NAMES_IGNORE_CASE });
  const name = glob.replace(/[\\/]+$/, "");
  if (!/[\\/]|^\.{0,2}$/.test(name)) {
    const matches = compile(name);
    return (file) => namesBelow(cwd, file).some((part) => part === name || matches(part));
  }
  const parsed = parsePathArgument(glob, cwd);
  if (parsed.kind !== "glob") return (file) => isInside(parsed.path, file);
  const matches = compile(parsed.pattern);
  const appliesAnywhere = /^\*\*[\\/]/.test(glob);
  return (file) => {
    if (!appliesAnywhere && !isInside(parsed.base, file)) return false;
    const names = namesBelow(parsed.base, file);
    return names.some((_, last) => matches(names.slice(0, last + 1).join("/")));
  };
}

export function namesBelow(folder: string, file: string): string[] {
  const relative = isInside(folder, file) ? file.slice(folder.length) : path.relative(folder, file);
  return relative.split(path.sep).filter((name) => name !== "" && name !== "..");
}
