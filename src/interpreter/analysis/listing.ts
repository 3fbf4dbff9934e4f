import path from "node:path";
import type { Command } from "../commands/command.js";
import { COMMAND_TABLE } from "../commands/unknown-command.js";
import { MAX_INCLUDE_DEPTH, MAX_SCRIPT_BYTES } from "../limits.js";
import { Paths } from "../runtime/paths.js";
import { ScriptError } from "../script-error.js";
import type { Diagnostics } from "../syntax/diagnostics.js";
import { type FileContext, type NameNode, parseFile, type StatementNode } from "../syntax/parse.js";
import { SCRIPT_TOO_LARGE, type SizedFile, type Span } from "../syntax/source-file.js";
import { loadFile, type SourceProvider } from "./sources.js";

export type Statement = StatementNode<Command>;

export interface Label extends NameNode<"label"> {
  address: number;
}

export interface Include extends NameNode<"include"> {
  /** The included file's absolute path. It need not exist. */
  path: string;
  /** The addresses of the included statements, from `start` up to but not including `end`. */
  start: number;
  end: number;
}

/** A script with its includes in place. A statement's index is its address. */
export interface Listing {
  statements: Statement[];
  /** By lower-case name. */
  labels: Map<string, Label>;
  includes: Include[];
  /** The lines that could not be parsed, each with the address that it would have had. */
  unparsed: { place: Span; address: number }[];
  /** Set by the shell: statements may still be added at the end. */
  mayGrow?: boolean;
}

export function readListing(
  file: SizedFile,
  context: FileContext,
  folders: Readonly<Record<string, string>>,
  sources: SourceProvider,
  diagnostics: Diagnostics,
): Listing {
  const reader = new ListingReader(folders, sources, diagnostics);
  reader.read(file, context);
  return reader.listing;
}

class ListingReader {
  readonly listing: Listing = { statements: [], labels: new Map(), includes: [], unparsed: [] };
  private loaded: Map<string, SizedFile> | undefined;
  /** The files being read, outermost first. */
  private readonly open: SizedFile[] = [];
  private totalBytes = 0;

  constructor(
    private readonly folders: Readonly<Record<string, string>>,
    private readonly sources: SourceProvider,
    private readonly diagnostics: Diagnostics,
  ) {}

  read(file: SizedFile, context: FileContext): void {
    this.totalBytes += file.bytes;
    if (this.totalBytes > MAX_SCRIPT_BYTES) throw new ScriptError(SCRIPT_TOO_LARGE);
    this.open.push(file);
    const { statements, unparsed } = this.listing;
    for (const node of parseFile(file, context, COMMAND_TABLE, this.diagnostics)) {
      if (node.kind === "statement") statements.push(node);
      else if (node.kind === "label") this.addLabel(node);
      else if (node.kind === "unparsed") unparsed.push({ place: node.place, address: statements.length });
      else if (this.totalBytes <= MAX_SCRIPT_BYTES) {
        this.diagnostics.attempt("bad-include", node.namePlace, () => this.include(node));
      }
    }
    this.open.pop();
  }

  private addLabel(node: NameNode<"label">): void {
    const { labels, statements } = this.listing;
    const key = node.name.toLowerCase();
    const first = labels.get(key)?.place;
    if (first) {
      const file = first.file === node.place.file ? "" : ` of ${first.file.path}`;
      const message = `the label ${node.name} is already on line ${first.line}${file}`;
      this.diagnostics.report("bad-label", node.namePlace, message);
    } else labels.set(key, { ...node, address: statements.length });
  }

  private include(node: NameNode<"include">): void {
    const { place, name } = node;
    const { statements, includes } = this.listing;
    const target = new Paths(path.dirname(place.file.path), this.folders).resolve(name);
    const include = { ...node, path: target, start: statements.length, end: statements.length };
    includes.push(include);
    this.loaded ??= new Map();
    const file = this.loaded.get(target) ?? loadFile(this.sources, target, `the include ${name}`);
    this.loaded.set(target, file);
    const start = this.open.findIndex((outer) => this.isSameFile(outer, file));
    if (start !== -1) {
      const cycle = [...this.open.slice(start), file].map((each) => path.basename(each.path));
      throw new ScriptError(`the includes form a cycle: ${cycle.join(" -> ")}`);
    }
    if (this.open.length > MAX_INCLUDE_DEPTH) {
      throw new ScriptError(`includes may be nested at most ${MAX_INCLUDE_DEPTH} deep`);
    }
    this.read(file, { includedFrom: place, allowed: place.allowed });
    include.end = statements.length;
  }

  private isSameFile(a: SizedFile, b: SizedFile): boolean {
    if (a.path === b.path) return true;
    return a.bytes === b.bytes && this.sources.identify(a.path) === this.sources.identify(b.path);
  }
}
