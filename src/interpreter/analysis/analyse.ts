// The analysis goes from a file to all that is known before the run: its statements with the includes in
// place (listing.ts), what its names mean (symbols.ts), its instructions (resolve.ts, blocks.ts), its checks
// (checks.ts), and what looks wrong (warnings/). `mrl run`, `mrl check` and the language server all call
// `analyse`, mostly through compile.ts. It knows a command only by its traits (../syntax/traits.ts).

import type { CompiledScript } from "../runtime/script.js";
import { literalValue, type Value } from "../runtime/values/values.js";
import type { Diagnostics } from "../syntax/diagnostics.js";
import { type Header, readHeader } from "../syntax/header.js";
import type { Slot } from "../syntax/signature.js";
import type { SizedFile } from "../syntax/source-file.js";
import { WARNINGS } from "../warnings/index.js";
import { linkBlocks } from "./blocks.js";
import { markChecks } from "./checks.js";
import { type Listing, readListing } from "./listing.js";
import { Resolver } from "./resolve.js";
import { loadFile, type SourceProvider } from "./sources.js";
import { Symbols } from "./symbols.js";
import type { Analysis } from "./warnings/analysis.js";
import { findWarnings } from "./warnings/index.js";

export type { Analysis };

export interface CompileOptions {
  /** From `--var`, by name without the `$$`. */
  variables: Readonly<Record<string, string>>;
  /** From `--folder`: absolute paths by lower-case name. */
  folders: Readonly<Record<string, string>>;
  /** The variables that a script's `'@cases` and `'@setup` give it. It may throw a ScriptError. */
  givenNames?: ((header: Header, file: string, warn: WarnOfCases) => Iterable<string>) | undefined;
}

/** Gives the `'@cases` line the warning with that code. */
export type WarnOfCases = (doubt: { code: string; message: string }) => void;

const NO_SLOTS: ReadonlyMap<string, Slot> = new Map();

/** Analyses the script at `path`. Undefined if it cannot be read. It never throws. */
export function analyse(
  path: string,
  options: CompileOptions,
  sources: SourceProvider,
  diagnostics: Diagnostics,
): Analysis | undefined {
  return diagnostics.attempt("unreadable-script", { file: { path, lines: [] }, line: 0 }, () =>
    analyseFile(loadFile(sources, path, "the script"), options, sources, diagnostics),
  );
}

function analyseFile(
  file: SizedFile,
  options: CompileOptions,
  sources: SourceProvider,
  diagnostics: Diagnostics,
): Analysis {
  const header = readHeader(file, diagnostics);
  const listing = readListing(file, { allowed: header.allowed }, options.folders, sources, diagnostics);
  return analyseListing(file, header, listing, options, diagnostics);
}

/** The analysis of statements that have been read already. */
export function analyseListing(
  file: SizedFile,
  header: Header,
  listing: Listing,
  options: CompileOptions,
  diagnostics: Diagnostics,
): Analysis {
  const symbols = new Symbols();
  const { variables } = symbols;
  const given = givenNames(header, file.path, options, diagnostics);
  const givenSlots =
    given.length > 0 ? new Map(given.map((name) => [name, variables.declare(name)])) : NO_SLOTS;
  symbols.declare(listing, diagnostics);

  const resolver = new Resolver(listing, symbols, diagnostics);
  const instructions = resolver.instructions();
  const finallyAddress = header.finally && resolver.finallyAddress(header.finally);
  linkBlocks(instructions, variables, diagnostics);

  const initialValues: (Value | undefined)[] = [];
  while (initialValues.length < variables.slotNames.length) initialValues.push(undefined);
  for (const name of Object.keys(options.variables)) {
    initialValues[givenSlots.get(name) as Slot] = literalValue(options.variables[name] as string);
  }
  const script: CompiledScript = {
    path: file.path,
    header,
    instructions,
    initialValues,
    slotNames: variables.slotNames,
    givenSlots,
    folders: options.folders,
    desktopUse: instructions.find(({ command }) => command.desktop)?.place,
    finallyAddress,
    mayGrow: listing.mayGrow,
    checks: undefined,
    checksCompare: false,
    warnings: diagnostics.warnings,
  };
  if (diagnostics.errors.length === 0) markChecks(script, listing, symbols);
  const analysis = { file, listing, symbols, script, faulty: resolver.faulty, diagnostics };
  if (!diagnostics.gaveUp) findWarnings(analysis);
  return analysis;
}

function givenNames(
  header: Header,
  path: string,
  options: CompileOptions,
  diagnostics: Diagnostics,
): string[] {
  const names = Object.keys(options.variables);
  if (header.each) names.push("FILE");
  const option = header.cases ?? header.each ?? header.setups[0];
  if (!option) return names;
  const warn: WarnOfCases = ({ code, message }) => {
    const warning = WARNINGS.get(code);
    if (warning) diagnostics.report(warning, option.place, message);
  };
  return (
    diagnostics.attempt("bad-option", option.place, () => [
      ...names,
      ...(options.givenNames?.(header, path, warn) ?? []),
    ]) ?? names
  );
}
