// Turns the path arguments of `mrl replace` into a list of files, without those that are excluded, ignored by git,
// or part of a repository's or mrl's own bookkeeping.
import fs from "node:fs";
import path from "node:path";
import { FolderReader, isFolder, isInside, type Unreadable } from "../files/folder-reader.js";
import {
  excludeMatcher,
  expandGlob,
  INTERNAL_FOLDERS,
  namesBelow,
  parsePathArgument,
} from "../files/glob.js";
import { realPath } from "../files/real-path.js";
import { isOurWorkFile, removeIfAbandoned, sweepFolderOnce } from "../files/writing/temporary-files.js";
import { UserError } from "../text/errors.js";
import { IgnoreRules } from "./ignore-rules.js";

export interface SelectOptions {
  cwd: string;
  exclude: string[];
  useIgnoreFiles: boolean;
  /** Whether to delete the temporary files of killed writers on the way. */
  cleanUp: boolean;
  /** Files that must not even be opened, whatever the arguments say. */
  untouchable: string[];
  listsEntries?: boolean;
  /** Gets the number of files so far, each time that it grows. */
  onFound?(count: number): void;
}

/** A file, folder or link, whose name `--rename` considers. */
export interface Entry {
  path: string;
  kind: "file" | "folder" | "link";
}

export interface Selection {
  /**
   * With `listsEntries`: everything below the given folders, the given files, and glob matches with their
   * folders.
   */
  entries: Entry[];
  /** The folders that were given. */
  roots: string[];
  files: string[];
  /** True if it is certain that each file's path is its real one, without links. */
  hasRealPaths: boolean;
  unreadable: Unreadable[];
  /** Pipes, devices and broken links that a scan came across. */
  special: string[];
  /** Links whose target is missing. Each might have led to a folder, which then was not searched. */
  brokenLinks: string[];
  /** How many entries .gitignore left out. A folder counts as one. */
  ignored: number;
}

/** The files that `mrl replace` looks at. Throws a UserError for an argument that names nothing. */
export function selectFiles(pathArguments: string[], options: SelectOptions): Selection {
  const selector = new Selector(options);
  for (const argument of pathArguments) selector.add(argument);
  return selector.finish();
}

const kindOf = (entry: fs.Dirent): Entry["kind"] =>
  entry.isSymbolicLink() ? "link" : entry.isDirectory() ? "folder" : "file";

function realPathOf(file: string): string | undefined {
  try {
    return realPath(file);
  } catch {
    return undefined;
  }
}

class Selector {
  private readonly files = new Set<string>();
  private readonly entries: Entry[] = [];
  private readonly roots: string[] = [];
  private hasRealPaths = true;
  private readonly special = new Set<string>();
  private readonly brokenLinks = new Set<string>();
  private readonly ignored = new Set<string>();
  private readonly unreadable: Unreadable[] = [];
  private readonly isExcluded: (file: string) => boolean;
  private readonly untouchable: Set<string>;
  private readonly untouchableNames: Set<string>;

  constructor(private readonly options: SelectOptions) {
    this.isExcluded = excludeMatcher(options.exclude, options.cwd);
    this.untouchable = new Set(options.untouchable.flatMap((file) => realPathOf(file) ?? []));
    this.untouchableNames = new Set([...this.untouchable].map((file) => path.basename(file)));
  }

  add(argument: string): void {
    const parsed = parsePathArgument(argument, this.options.cwd);
    const root = parsed.kind === "glob" ? parsed.base : parsed.path;
    const realRoot = realPathOf(root) ?? root;
    if (parsed.kind === "glob" || realRoot !== root) this.hasRealPaths = false;
    const internal = this.internalFolderIn(realRoot);
    if (internal) throw new UserError(`${argument}: nothing in ${internal} is ever changed`);
    if (this.untouchable.has(realRoot)) throw new UserError(`${argument}: that is mrl's own database`);
    if (parsed.kind === "file") {
      this.sweepBeside(root);
      if (this.isExcluded(root)) return;
      this.addFile(root);
      this.addEntryAt(root);
      return;
    }
    const rules = this.options.useIgnoreFiles ? new IgnoreRules(root, this.options.cwd) : undefined;
    if (parsed.kind === "glob") this.addGlob(argument, root, parsed.pattern, rules);
    else this.addFolder(root, rules);
  }

  finish(): Selection {
    const { files, unreadable, special, brokenLinks, ignored } = this;
    return {
      entries: this.entries,
      roots: this.roots,
      hasRealPaths: this.hasRealPaths,
      files: [...files],
      unreadable,
      special: [...special],
      brokenLinks: [...brokenLinks],
      ignored: ignored.size,
    };
  }

  private addFolder(root: string, rules: IgnoreRules | undefined): void {
    const reader = new FolderReader(root);
    const skip = (folder: string, entry: fs.Dirent, file: string): boolean => {
      if (this.isLeftOut(folder, file, entry) || this.isIgnored(folder, file, entry, rules)) return true;
      if (!entry.isFile() && !entry.isDirectory()) this.hasRealPaths = false;
      if (this.options.listsEntries) this.entries.push({ path: file, kind: kindOf(entry) });
      return false;
    };
    this.roots.push(root);
    reader.walk(root, skip, (file, entry) => {
      if (entry.isFile()) return this.addFile(file);
      this.sweepBeside(file);
      this.addUnlessSpecial(file);
    });
    for (const [folder, entry] of this.options.listsEntries ? reader.repeatingLinks : [])
      skip(folder, entry, path.join(folder, entry.name));
    this.unreadable.push(...reader.unreadable);
    for (const link of reader.brokenLinks) if (this.special.has(link)) this.brokenLinks.add(link);
  }

  private addGlob(argument: string, base: string, pattern: string, rules: IgnoreRules | undefined): void {
    let ignoredAny = false;
    const {
      files,
      unreadable,
      brokenLinks = [],
    } = expandGlob(base, pattern, {
      skip: (folder, entry) => {
        const file = path.join(folder, entry.name);
        if (this.isLeftOut(folder, file, entry)) return true;
        const isIgnored = this.isIgnored(folder, file, entry, rules);
        ignoredAny ||= isIgnored;
        return isIgnored;
      },
    });
    if (files.length + unreadable.length === 0) {
      const hint = ignoredAny ? ", apart perhaps from ignored ones (see --no-ignore)" : "";
      throw new UserError(`no file matches ${argument || "an empty path"}${hint}`);
    }
    // fast-glob goes straight to what braces spell out, without asking `skip`.
    const hasBraces = pattern.includes("{");
    for (const file of files) {
      if (hasBraces && this.isOffLimits(file)) continue;
      this.addUnlessSpecial(file);
      for (let place = file; place !== base && isInside(base, place); place = path.dirname(place))
        this.addEntryAt(place);
    }
    this.unreadable.push(...unreadable);
    for (const link of brokenLinks) this.brokenLinks.add(link);
  }

  /** Removes what killed writers left beside a file whose folder the scan itself may never list. */
  private sweepBeside(file: string): void {
    if (this.options.cleanUp) sweepFolderOnce(path.dirname(realPathOf(file) ?? file));
  }

  private addEntryAt(file: string): void {
    if (!this.options.listsEntries) return;
    this.entries.push({ path: file, kind: isLink(file) ? "link" : isFolder(file) ? "folder" : "file" });
  }

  private addFile(file: string): void {
    this.files.add(file);
    this.options.onFound?.(this.files.size);
  }

  private addUnlessSpecial(file: string): void {
    let isRegular = false;
    try {
      isRegular = fs.statSync(file).isFile();
    } catch {
      // What is not a broken link will fail again when it is opened, and be reported then.
      isRegular = !isLink(file);
    }
    if (isRegular) this.addFile(file);
    else this.special.add(file);
  }

  private isLeftOut(folder: string, file: string, entry: fs.Dirent): boolean {
    const { name } = entry;
    if (isOurWorkFile(name)) {
      if (this.options.cleanUp) removeIfAbandoned(folder, name);
      return true;
    }
    if (INTERNAL_FOLDERS.has(name) || this.isExcluded(file)) return true;
    return (entry.isSymbolicLink() || this.untouchableNames.has(name)) && this.isOffLimits(file);
  }

  private isIgnored(folder: string, file: string, entry: fs.Dirent, rules: IgnoreRules | undefined): boolean {
    if (
      !rules?.ignores(folder, entry.name, entry.isDirectory() || (entry.isSymbolicLink() && isFolder(file)))
    ) {
      return false;
    }
    this.ignored.add(file);
    return true;
  }

  /** Whether a path leads, perhaps through links, to the database or to something excluded or internal. */
  private isOffLimits(file: string): boolean {
    const real = realPathOf(file) ?? file;
    return this.untouchable.has(real) || this.isExcluded(real) || this.internalFolderIn(real) !== undefined;
  }

  private internalFolderIn(file: string): string | undefined {
    return namesBelow(this.options.cwd, file).find((name) => INTERNAL_FOLDERS.has(name));
  }
}

function isLink(file: string): boolean {
  try {
    return fs.lstatSync(file).isSymbolicLink();
  } catch {
    return false;
  }
}
