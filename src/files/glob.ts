// Finds the files that a path, folder or glob stands for, and matches `--exclude`. Folders are listed through
// the `FolderReader`, so that one which cannot be read is reported and not silently skipped.

import fs from "node:fs";
import path from "node:path";
import type FastGlob from "fast-glob";
import { lazyRequire } from "../lazy-require.js";
import { errorCode } from "../text/errors.js";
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
  /**
   * Absolute paths, sorted. Broken links and special files are included, so that reading them gives an error.
   */
  files: string[];
  unreadable: Unreadable[];
  /** Broken links that are not among `files`. Each might have led to a folder with more files. */
  brokenLinks?: string[];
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

/**
 * A pattern with composed and with decomposed accents: a name from a Mac often has `ü` as `u` and a combining
 * mark. Brackets are not decomposed, as `[ü]` would then match a plain `u`.
 */
function inBothForms(pattern: string): string[] {
  const decomposed = pattern.replace(/\[[^\]]*\]|[^[]+/g, (part) =>
    part[0] === "[" ? part : part.normalize("NFD"),
  );
  return [...new Set([pattern, pattern.normalize(), decomposed])];
}

function found(files: string[], reader: FolderReader, matters: (link: string) => boolean): FoundFiles {
  const listed = reader.brokenLinks.length > 0 ? new Set(files) : undefined;
  const brokenLinks = [...new Set(reader.brokenLinks)].filter((link) => !listed?.has(link) && matters(link));
  return {
    files: files.sort(),
    unreadable: reader.unreadable,
    ...(brokenLinks.length > 0 && { brokenLinks }),
  };
}

export interface GlobOptions {
  /** Leaves an entry out of the scan, and with a folder all that is in it. */
  skip?: (folder: string, entry: fs.Dirent) => boolean;
  /** Whether letter case is ignored. By default, only on Windows. */
  ignoreCase?: boolean | undefined;
}

export function expandGlob(base: string, pattern: string, options: GlobOptions = {}): FoundFiles {
  if (pattern === "") return { files: [], unreadable: [] };
  const { skip, ignoreCase = NAMES_IGNORE_CASE } = options;
  const reader = new FolderReader(pattern.startsWith("**/") ? base : undefined);
  const skipped = new Set<string>();
  const readdirSync = (folder: string): fs.Dirent[] =>
    reader.read(folder).filter((entry) => {
      const isSkipped = skip?.(folder, entry);
      if (isSkipped && entry.isSymbolicLink()) skipped.add(path.resolve(folder, entry.name));
      return !isSkipped;
    });
  const lstatSync = (file: string): fs.Stats => {
    try {
      return fs.lstatSync(file);
    } catch (error) {
      reader.noteFailure(file, error);
      throw error;
    }
  };
  const entries = fastGlob().sync(inBothForms(escapePlainSyntax(pattern)), {
    cwd: base,
    dot: true,
    caseSensitiveMatch: !ignoreCase,
    onlyFiles: false,
    objectMode: true,
    suppressErrors: true,
    fs: { readdirSync, lstatSync } as unknown as FastGlob.FileSystemAdapter,
  });
  const files = entries
    .filter(({ dirent }) => !dirent.isDirectory())
    .map((entry) => path.resolve(base, entry.path));
  // A glob without a `/` enters no folder, so a broken link hides nothing from it.
  return found(files, reader, (link) => pattern.includes("/") && !skipped.has(link));
}

/**
 * The files that a `<file|folder|glob>` argument stands for; none if it names nothing. A folder stands for
 * those at any depth whose name matches `inFolder`.
 */
export function findFiles(
  argument: string,
  { cwd, inFolder, ignoreCase }: { cwd: string; inFolder: RegExp; ignoreCase?: boolean },
): FoundFiles {
  const parsed = parsePathArgument(argument, cwd);
  if (parsed.kind === "file") return { files: [parsed.path], unreadable: [] };
  const named = parsed.kind === "glob" ? parsed.pattern.split("/") : [];
  const isSkipped = (name: string): boolean =>
    (INTERNAL_FOLDERS.has(name) || name === "node_modules") && !named.includes(name);
  const skip = (_folder: string, { name }: fs.Dirent): boolean => isSkipped(name);
  if (parsed.kind === "glob") return expandGlob(parsed.base, parsed.pattern, { skip, ignoreCase });
  const reader = new FolderReader(parsed.path);
  const files: string[] = [];
  reader.walk(parsed.path, skip, (file, { name }) => {
    if (inFolder.test(name)) files.push(file);
  });
  return found(files, reader, (link) => !isSkipped(path.basename(link)));
}

/**
 * A glob without a separator is compared with every name in the path, any other with the path from
 * `cwd`. Excluding a folder excludes all that is in it.
 */
export function excludeMatcher(globs: string[], cwd: string): (absolutePath: string) => boolean {
  const matchers = globs.filter(Boolean).map((glob) => singleExcludeMatcher(glob, path.resolve(cwd)));
  if (matchers.length === 0) return () => false;
  return (absolutePath) => {
    const file = comparable(absolutePath);
    return matchers.some((matches) => matches(file));
  };
}

/** A name in a form that is equal for all its spellings. */
const comparable = (name: string): string => (NAMES_IGNORE_CASE ? name.toLowerCase() : name).normalize();

function singleExcludeMatcher(glob: string, cwd: string): (absolutePath: string) => boolean {
  const compile = (pattern: string): ((text: string) => boolean) =>
    micromatch().matcher(escapePlainSyntax(pattern.normalize()), { dot: true, nocase: NAMES_IGNORE_CASE });
  const name = glob.replace(/[\\/]+$/, "");
  if (!/[\\/]|^\.{0,2}$/.test(name)) {
    const matches = compile(name);
    const [folder, literal] = [comparable(cwd), comparable(name)];
    return (file) => namesBelow(folder, file).some((part) => part === literal || matches(part));
  }
  const parsed = parsePathArgument(glob, cwd);
  // The glob is tried as a literal path too: the file may exist with its accents in the other Unicode form.
  const literal = comparable(parsed.kind === "glob" ? path.join(parsed.base, parsed.pattern) : parsed.path);
  if (parsed.kind !== "glob") return (file) => isInside(literal, file);
  const base = comparable(parsed.base);
  const matches = compile(parsed.pattern);
  const appliesAnywhere = /^\*\*[\\/]/.test(glob);
  return (file) => {
    if (isInside(literal, file)) return true;
    if (!appliesAnywhere && !isInside(base, file)) return false;
    const names = namesBelow(base, file);
    return names.some((_, last) => matches(names.slice(0, last + 1).join("/")));
  };
}

export function namesBelow(folder: string, file: string): string[] {
  const relative = isInside(folder, file) ? file.slice(folder.length) : path.relative(folder, file);
  return relative.split(path.sep).filter((name) => name !== "" && name !== "..");
}
