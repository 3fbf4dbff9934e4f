import type { CompiledScript } from "../runtime/script.js";
import { type Diagnostic, Diagnostics } from "../syntax/diagnostics.js";
import { type Header, readHeader } from "../syntax/header.js";
import type { SizedFile } from "../syntax/source-file.js";
import { analyse, type CompileOptions } from "./analyse.js";
import { type Listing, readListing } from "./listing.js";
import { DISK, loadFile, overDisk, type SourceProvider } from "./sources.js";
import { outputName } from "./symbols.js";

export type { CompileOptions };

export type Compilation =
  | { script: CompiledScript }
  | {
      script?: undefined;

      header: Header | undefined;
      errors: Diagnostic[];
      warnings: Diagnostic[];
    };

function sourcesWith(file: string, source: string | undefined): SourceProvider {
  return source === undefined ? DISK : overDisk((path) => (path === file ? source : undefined));
}

/** Checks and compiles the script at the absolute path `file`, or `source` as if it stood there. */
export function compile(file: string, options: CompileOptions, source?: string): Compilation {
  const diagnostics = new Diagnostics();
  const script = analyse(file, options, sourcesWith(file, source), diagnostics)?.script;
  const { errors, warnings } = diagnostics;
  warnings.sort(byPlace);
  if (script && errors.length === 0) return { script };
  return { header: script?.header, errors: errors.sort(byPlace), warnings };
}

export function diagnosticsOf(compilation: Compilation): Diagnostic[] {
  if (compilation.script) return [...compilation.script.warnings];
  return [...compilation.errors, ...compilation.warnings].sort(byPlace);
}

function byPlace(a: Diagnostic, b: Diagnostic): number {
  if (a.file !== b.file) return a.file < b.file ? -1 : 1;
  return a.line - b.line || (a.column ?? 0) - (b.column ?? 0);
}

/** Looks at a script without compiling it. Gives undefined if it cannot be read. */
function peek<T>(
  path: string,
  sources: SourceProvider,
  look: (file: SizedFile, diagnostics: Diagnostics) => T,
): T | undefined {
  const diagnostics = new Diagnostics();
  return diagnostics.attempt("unreadable-script", { file: { path, lines: [] }, line: 0 }, () =>
    look(loadFile(sources, path, "the script"), diagnostics),
  );
}

/**
 * A script's header; undefined if unreadable. An option with a mistake is left out, and named in `mistaken`.
 */
export function readHeaderOf(file: string, source?: string): Header | undefined {
  return peek(file, sourcesWith(file, source), readHeader);
}

/** A script's tags. Undefined if it is unreadable, or has a mistake that may have been meant as a tag. */
export function readTags(file: string): string[] | undefined {
  const header = readHeaderOf(file);
  return header?.mistaken.includes("tag") ? undefined : header?.tags;
}

function listingOf(
  file: string,
  folders: CompileOptions["folders"],
  sources: SourceProvider,
): Listing | undefined {
  return peek(file, sources, (loaded, diagnostics) => readListing(loaded, {}, folders, sources, diagnostics));
}

/** Every path that an `#INC:` names, whether it can be read or not. */
export function readIncludePaths(
  file: string,
  folders: CompileOptions["folders"],
  sources = DISK,
): string[] | undefined {
  const includes = listingOf(file, folders, sources)?.includes;
  return includes && [...new Set(includes.map(({ path }) => path))];
}

/** The names, without `$$`, that a set-up hands on with TST.Export. */
export function readExports(file: string, folders: CompileOptions["folders"]): string[] {
  const statements = listingOf(file, folders, DISK)?.statements ?? [];
  return statements
    .filter(({ command }) => command.params[0]?.role === "exported")
    .flatMap(({ written }) => written.flatMap((text) => outputName(text) ?? []));
}
