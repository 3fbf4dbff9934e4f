import { filesBehind } from "../interpreter/inputs/files-behind.js";
import type { ScriptOptions } from "../options/run-options.js";
import { absolutePath, type ResultName } from "../results/results.js";
import { scriptSettings } from "./script-settings.js";

/** The files that these scripts are made of: themselves, their includes, set-ups and tables of cases. */
export function suiteFiles(names: readonly ResultName[], options: ScriptOptions): string[] {
  const { cwd, folders } = scriptSettings(options);
  const scripts = new Set(names.map(({ path }) => absolutePath(cwd, path)));
  return [...scripts].flatMap((script) => filesBehind(script, folders));
}
