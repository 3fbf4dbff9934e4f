import fs from "node:fs";
import path from "node:path";
import type { CompileOptions } from "../../interpreter/analysis/analyse.js";
import type { CaseDoubt } from "../../interpreter/inputs/cases.js";
import { describeError } from "../../text/errors.js";

/** The options of `mrl check` when it is run in `folder`. Throws if the configuration there is wrong. */
export type OptionsOf = (folder: string) => CompileOptions;

/** Gives each script the options of the nearest mrl.config.json above it. */
export class Projects {
  private readonly folders = new Map<string, string | undefined>();
  private readonly options = new Map<string, CompileOptions>();
  private readonly complaints = new Set<string>();

  constructor(
    private readonly read: OptionsOf,

    private readonly complain: (message: string) => void,
  ) {}

  expire(): void {
    this.folders.clear();
    this.options.clear();
  }

  folderAbove(file: string): string | undefined {
    const folder = path.dirname(file);
    if (folder === file) return undefined;
    if (!this.folders.has(folder)) {
      this.folders.set(
        folder,
        fs.existsSync(path.join(folder, "mrl.config.json")) ? folder : this.folderAbove(folder),
      );
    }
    return this.folders.get(folder);
  }

  optionsFor(script: string): CompileOptions {
    const folder = this.folderAbove(script) ?? path.dirname(script);
    const options = this.options.get(folder) ?? this.load(folder);
    this.options.set(folder, options);
    return options;
  }

  private load(folder: string): CompileOptions {
    try {
      return rememberingNames(this.read(folder));
    } catch (error) {
      const message = `mrl checks the scripts of ${folder} without its settings: ${describeError(error)}`;
      if (!this.complaints.has(message)) this.complain(message);
      this.complaints.add(message);
      return { variables: {}, folders: {} };
    }
  }
}

/**
 * Caches the names that a header gives a script, so that a large table of cases is not read at each
 * keystroke.
 */
function rememberingNames(options: CompileOptions): CompileOptions {
  const known = new Map<string, { names: string[]; doubts: CaseDoubt[] }>();
  const givenNames: CompileOptions["givenNames"] = (header, file, warn) => {
    const key = JSON.stringify([
      file,
      ...[header.cases, header.each, ...header.setups].map((option) => option?.text),
    ]);
    let given = known.get(key);
    if (!given) {
      const doubts: CaseDoubt[] = [];
      given = {
        names: [...(options.givenNames?.(header, file, (doubt) => doubts.push(doubt)) ?? [])],
        doubts,
      };
      known.set(key, given);
    }
    given.doubts.forEach(warn);
    return given.names;
  };
  return { ...options, givenNames };
}
