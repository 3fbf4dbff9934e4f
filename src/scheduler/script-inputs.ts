import { readHeaderOf } from "../interpreter/analysis/compile.js";
import { readCases } from "../interpreter/inputs/cases.js";
import { InputError } from "../interpreter/inputs/input-error.js";
import { type SetupFile, SetupFiles } from "../interpreter/inputs/setup-files.js";
import { failureAt } from "../interpreter/syntax/diagnostics.js";
import { absolutePath, relativeFailure, resultPath } from "../results/results.js";
import type { JobInput, ScriptSettings, SetupReference } from "../worker/protocol.js";
import { needsInput, pathsOf } from "../worker/script-values.js";

export interface ScriptInputs {
  /** The input of a script without cases. */
  whole?: JobInput;
  cases?: Map<string, JobInput>;
}

/** Turns what headers ask for into what jobs carry. */
export class InputReader {
  private readonly setupFiles: SetupFiles;
  private readonly references = new Map<SetupFile[], SetupReference[]>();

  constructor(private readonly settings: ScriptSettings) {
    this.setupFiles = new SetupFiles(settings.folders);
  }

  /**
   * A script's cases and set-ups; undefined if it has none. A mistake in them becomes the script's result.
   */
  read(script: string): ScriptInputs | undefined {
    const { cwd, folders, secrets = [] } = this.settings;
    const file = absolutePath(cwd, script);
    const header = readHeaderOf(file);
    if (!header || !needsInput(header)) return undefined;
    try {
      const setups = this.referencesTo(this.setupFiles.of(header, file));
      const cases: Map<string, JobInput> | undefined = readCases(
        header,
        pathsOf({ path: file, folders }),
        secrets,
      );
      if (!cases) return { whole: { setups } };
      if (setups.length > 0) for (const input of cases.values()) input.setups = setups;
      return { cases };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const failure = relativeFailure(failureAt(error.option.place, error.message), cwd);
      return { whole: { outcome: { status: "error", failure } } };
    }
  }

  private referencesTo(files: SetupFile[]): SetupReference[] {
    const references =
      this.references.get(files) ??
      files.map(({ file, written, setups }) => ({
        path: resultPath(this.settings.cwd, file),
        written,
        setups: this.referencesTo(setups),
      }));
    this.references.set(files, references);
    return references;
  }
}
