import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { type Analysis, analyse } from "../../interpreter/analysis/analyse.js";
import { readIncludePaths } from "../../interpreter/analysis/compile.js";
import { DISK, overDisk } from "../../interpreter/analysis/sources.js";
import { Diagnostics } from "../../interpreter/syntax/diagnostics.js";
import { IncluderIndex } from "./includer-index.js";
import { type OptionsOf, Projects } from "./projects.js";

/** More diagnostics than the terminal shows, as the line being typed may be anywhere in the file. */
export const MAX_DIAGNOSTICS = 1000;
/**
 * While the user types in an include, it is checked as part of at most this many scripts that are not open.
 */
const INCLUDERS_WHILE_TYPING = 10;

/** One script, analysed with its includes. */
export interface Checked {
  path: string;
  /** Undefined if the script cannot be read. */
  analysis: Analysis | undefined;
  diagnostics: Diagnostics;
  /** The keys of the files that it includes. */
  includes: Set<string>;
}

/**
 * Undefined for an unsaved buffer or another machine's file. A part that is no UTF-8, such as `caf%E9.mrl`, cannot be
 * named to Node, so it keeps its percent signs: the file is then known by its buffer, and its folder is still right.
 */
function localPathOf(uri: string): string | undefined {
  const parts = uri.split("/").map((part) => {
    try {
      decodeURIComponent(part);
      return part;
    } catch {
      return part.replaceAll("%", "%25");
    }
  });
  try {
    return path.resolve(fileURLToPath(parts.join("/")));
  } catch {
    return undefined;
  }
}

/**
 * The files as the editor sees them (open buffers hide the disk), and their analyses. Files are identified by
 * a key, which is the same for every path that leads to one file.
 */
export class Workspace {
  roots: string[] = [];
  private readonly open = new Map<string, TextDocument>();
  private readonly paths = new Map<string, string>();
  private readonly keys = new Map<string, string>();
  private readonly checked = new Map<string, Checked>();
  private readonly sources = overDisk((file) => this.open.get(this.keyOf(file))?.getText());
  private readonly projects: Projects;
  private readonly index = new IncluderIndex(
    () => this.searchedFolders(),
    (script) => this.ownIncludesOf(script),
  );

  constructor(optionsOf: OptionsOf, complain: (message: string) => void) {
    this.projects = new Projects(optionsOf, complain);
  }

  keyOf(file: string): string {
    let key = this.keys.get(file);
    if (key === undefined) {
      key = DISK.identify(file);
      if (process.platform === "win32") key = key.toLowerCase();
      this.keys.set(file, key);
    }
    return key;
  }

  /** The path of a URI. A buffer that has none here gets a made-up one in the first folder of the workspace. */
  pathOf(uri: string): string {
    return localPathOf(uri) ?? path.resolve(this.roots[0] ?? ".", encodeURIComponent(uri));
  }

  uriOf(file: string): string {
    return this.documentOf(file)?.uri ?? pathToFileURL(file).href;
  }

  documentOf(file: string): TextDocument | undefined {
    return this.open.get(this.keyOf(file));
  }

  openFiles(): string[] {
    return [...this.paths.values()];
  }

  /** Takes in a buffer that was opened or changed, and drops the analyses that depend on it. */
  update(document: TextDocument): void {
    const file = this.pathOf(document.uri);
    const key = this.keyOf(file);
    this.open.set(key, document);
    this.paths.set(document.uri, file);
    for (const [script, { includes }] of this.checked) {
      if (script === key || includes.has(key)) this.checked.delete(script);
    }
  }

  close(uri: string): void {
    this.open.delete(this.keyOf(this.pathOf(uri)));
    this.paths.delete(uri);
  }

  /** Forgets all that was read from the disk. */
  expire(): void {
    const documents = [...this.open.values()];
    for (const cache of [this.open, this.keys, this.checked]) cache.clear();
    this.projects.expire();
    this.index.expire();
    for (const document of documents) this.update(document);
  }

  check(file: string): Checked {
    const key = this.keyOf(file);
    let checked = this.checked.get(key);
    if (!checked) {
      const diagnostics = new Diagnostics(MAX_DIAGNOSTICS);
      const analysis = analyse(file, this.projects.optionsFor(file), this.sources, diagnostics);
      const includes = new Set(analysis?.listing.includes.map((each) => this.keyOf(each.path)));
      checked = { path: file, analysis, diagnostics, includes };
      this.checked.set(key, checked);
    }
    return checked;
  }

  /**
   * The scripts as part of which a file is analysed. An include takes its variables and labels from the
   * scripts that include it, so it is checked by itself only if there are none.
   */
  scriptsAround(file: string): Checked[] {
    const isInclude = path.basename(file).startsWith("_");
    const closed = isInclude ? this.outermostIncluders(file).slice(0, INCLUDERS_WHILE_TYPING) : [];
    const around = this.thoseIncluding(file, [...this.openFiles(), ...closed]);
    const outermost = around.filter(
      (inner) => !around.some((outer) => outer !== inner && outer.includes.has(this.keyOf(inner.path))),
    );
    return isInclude && outermost.length > 0 ? outermost : [this.check(file), ...outermost];
  }

  /** Every script of the workspace that the file is part of, itself first. */
  allScriptsWith(file: string): Checked[] {
    return [
      this.check(file),
      ...this.thoseIncluding(file, [...this.openFiles(), ...this.outermostIncluders(file)]),
    ];
  }

  private thoseIncluding(file: string, candidates: string[]): Checked[] {
    const key = this.keyOf(file);
    const others = candidates.filter((each) => this.keyOf(each) !== key).map((each) => this.check(each));
    return [...new Set(others)].filter(({ includes }) => includes.has(key));
  }

  private outermostIncluders(file: string): string[] {
    const found = new Set([file]);
    const outermost: string[] = [];
    for (const each of found) {
      const includers = this.index.includersOf(this.keyOf(each));
      for (const includer of includers) found.add(includer);
      if (each !== file && (includers.length === 0 || !path.basename(each).startsWith("_")))
        outermost.push(each);
    }
    return outermost;
  }

  private searchedFolders(): string[] {
    const ofFiles = this.openFiles().flatMap((file) => {
      const isInRoot = this.roots.some((root) => file.startsWith(path.join(root, path.sep)));
      return isInRoot ? [] : (this.projects.folderAbove(file) ?? []);
    });
    return [...new Set([...this.roots, ...ofFiles])];
  }

  private ownIncludesOf(script: string): string[] {
    let text: string;
    try {
      text = DISK.read(script).text;
    } catch {
      return [];
    }
    if (!/#INC:/i.test(text)) return [];
    // With every include empty, only the script's own lines are read.
    const onlyThisScript = overDisk((file) => (file === script ? text : ""));
    const paths = readIncludePaths(script, this.projects.optionsFor(script).folders, onlyThisScript) ?? [];
    return paths.map((each) => this.keyOf(each));
  }
}
