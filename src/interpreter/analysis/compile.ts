import { literalValue, type Value } from "../runtime/values.js";
import { type Header, readHeader } from "../syntax/header.js";
import { parse } from "../syntax/parse.js";
import { linkBlocks } from "./blocks.js";
import type { CompiledScript } from "./compiled-script.js";
import { type Diagnostic, Diagnostics, type Place } from "./diagnostics.js";
import { resolve } from "./resolve.js";
import { fileFromText, type LoadedFile, loadFile, SourceReader } from "./source.js";
import { Variables } from "./variables.js";

export interface CompileOptions {
  /** From `--var`, by name without the `$$`. */
  variables: Readonly<Record<string, string>>;
  /** From `--folder`: absolute paths by lower-case name. */
  folders: Readonly<Record<string, string>>;
}

export type Compilation =
  | { script: CompiledScript; program: CompiledScript }
  | {
      script?: undefined;
      program?: undefined;
      header: Header | undefined;
      errors: Diagnostic[];
      warnings: Diagnostic[];
    };

const wholeFile = (path: string): Place => ({ file: { path, lines: [] }, line: 0 });

/** Checks and compiles the script at the absolute path `file`, or `source` as if it stood there. */
export function compile(file: string, options: CompileOptions, source?: string): Compilation {
  const diagnostics = new Diagnostics();
  const loaded = diagnostics.guard(wholeFile(file), () =>
    source === undefined ? loadFile(file) : fileFromText(file, source),
  );
  const header = loaded && readHeader(loaded, diagnostics);
  const program =
    loaded &&
    header &&
    diagnostics.guard(wholeFile(file), () => translate(loaded, header, options, diagnostics));
  const { errors, warnings } = diagnostics;
  if (program && errors.length === 0) return { script: program, program };
  return { header, errors: errors.sort(byPlace), warnings };
}

export function diagnosticsOf(compilation: Compilation): Diagnostic[] {
  const found = compilation.program
    ? compilation.program.warnings
    : [...compilation.errors, ...compilation.warnings];
  return found.toSorted(byPlace);
}

function byPlace(a: Diagnostic, b: Diagnostic): number {
  return a.file === b.file ? a.line - b.line : a.file < b.file ? -1 : 1;
}

function translate(
  file: LoadedFile,
  header: Header,
  options: CompileOptions,
  diagnostics: Diagnostics,
): CompiledScript {
  const reader = new SourceReader(options.folders, diagnostics);
  reader.read(file, header.allowed);
  if (reader.lines.length === 0 && diagnostics.errors.length === 0) {
    diagnostics.warn({ file, line: 0 }, () => "the script has no statements, so it checks nothing");
  }
  const script = parse(reader.lines, diagnostics);

  const variables = new Variables();
  const given = Object.entries(options.variables).map(
    ([name, text]) => [variables.declare(name), text] as const,
  );
  const instructions = resolve(script, variables, diagnostics);
  linkBlocks(instructions, variables, diagnostics);

  const initialValues: (Value | undefined)[] = [];
  while (initialValues.length < variables.count) initialValues.push(undefined);
  for (const [slot, text] of given) initialValues[slot] = literalValue(text);
  return {
    path: file.path,
    header,
    instructions,
    initialValues,
    folders: options.folders,
    desktopUse: instructions.find(({ command }) => command.desktop)?.place,
    warnings: diagnostics.warnings,
  };
}

/** Looks at a script without compiling it. Gives undefined if it cannot be read. */
function peek<T>(file: string, look: (loaded: LoadedFile, diagnostics: Diagnostics) => T): T | undefined {
  const diagnostics = new Diagnostics();
  return diagnostics.guard(wholeFile(file), () => look(loadFile(file), diagnostics));
}

/** Undefined too if the header has a mistake, which may have been meant as a tag. */
export function readTags(file: string): string[] | undefined {
  return peek(file, (loaded, diagnostics) => {
    const { tags } = readHeader(loaded, diagnostics);
    const mistakes = [...diagnostics.errors, ...diagnostics.warnings];
    return mistakes.some(({ message }) => message.includes("'@tag")) ? undefined : tags;
  });
}

export function readIncludePaths(file: string, folders: CompileOptions["folders"]): string[] | undefined {
  return peek(file, (loaded, diagnostics) => {
    const reader = new SourceReader(folders, diagnostics);
    reader.read(loaded);
    return [...reader.includePaths];
  });
}
