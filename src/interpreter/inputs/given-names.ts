import path from "node:path";
import { type Compilation, type CompileOptions, compile, readExports } from "../analysis/compile.js";
import { Paths } from "../runtime/paths.js";
import { readCases } from "./cases.js";
import { InputError } from "./input-error.js";
import { filesInOrder, SetupFiles } from "./setup-files.js";

/**
 * For checking a script without running it: the compiler then reads the cases and set-ups that the header
 * names, reports their mistakes, and knows their variables.
 */
export function withGivenNames(options: CompileOptions): CompileOptions {
  const { folders } = options;
  const givenNames: CompileOptions["givenNames"] = (header, file, warn) => {
    const [first] = readCases(header, new Paths(path.dirname(file), folders), [])?.values() ?? [];
    first?.row?.doubts?.forEach(warn);
    const setups = filesInOrder(new SetupFiles(folders).of(header, file));
    return [...[...setups].flatMap((setup) => readExports(setup, folders)), ...(first?.row?.columns ?? [])];
  };
  return { ...options, givenNames };
}

/** Compiles a script's set-ups, in the order in which they start, and last the script itself. */
export function compileWithSetups(file: string, given: CompileOptions, source?: string): Compilation[] {
  const options = withGivenNames(given);
  const compilation = compile(file, options, source);
  const { header } = compilation.script ?? compilation;
  let setups: string[] = [];
  try {
    if (header) setups = [...filesInOrder(new SetupFiles(options.folders).of(header, file))];
  } catch (error) {
    // An InputError is already among the script's diagnostics.
    if (!(error instanceof InputError)) throw error;
  }
  return [...setups.map((setup) => compile(setup, options)), compilation];
}
