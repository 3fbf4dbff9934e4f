import path from "node:path";
import { readHeaderOf, readIncludePaths } from "../analysis/compile.js";
import { Paths } from "../runtime/paths.js";
import { ScriptError } from "../script-error.js";

/** The files that a script depends on, existing or not: itself, its set-ups, and their includes and cases. */
export function filesBehind(script: string, folders: Readonly<Record<string, string>>): string[] {
  const scripts = new Set([script]);
  const others: string[] = [];
  for (const file of scripts) {
    const header = readHeaderOf(file);
    const resolve = ({ text }: { text: string }): string[] => {
      try {
        return [new Paths(path.dirname(file), folders).resolve(text)];
      } catch (error) {
        if (error instanceof ScriptError) return [];
        throw error;
      }
    };
    for (const setup of header?.setups.flatMap(resolve) ?? []) scripts.add(setup);
    others.push(...(readIncludePaths(file, folders) ?? []), ...(header?.cases ? resolve(header.cases) : []));
  }
  return [...scripts, ...others];
}
