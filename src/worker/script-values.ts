// The variables that a script starts with: `--var`, `--secret`, its set-ups' exports and its case.

import path from "node:path";
import type { CompileOptions } from "../interpreter/analysis/compile.js";
import { Paths } from "../interpreter/runtime/paths.js";
import type { CompiledScript } from "../interpreter/runtime/script.js";
import { literalValue } from "../interpreter/runtime/values/values.js";
import type { Header } from "../interpreter/syntax/header.js";
import { unsealSecrets } from "../text/secrets.js";
import type { JobInput, ScriptSettings } from "./protocol.js";

export function needsInput({ cases, each, setups }: Header): boolean {
  return cases !== undefined || each !== undefined || setups.length > 0;
}

/** The compiler's options, with the secrets' values from this machine's environment. */
export function compileOptionsOf(settings: ScriptSettings): CompileOptions {
  const { secrets = [], variables, folders } = settings;
  if (secrets.length === 0) return settings;
  const given = Object.entries(variables).map(([name, text]) => [name, unsealSecrets(text, secrets)]);
  const own = secrets.map((name) => [name, process.env[name] ?? ""]);
  return { folders, variables: Object.fromEntries([...given, ...own]) };
}

export function namesIn({ exported = {}, row }: JobInput): string[] {
  return [...Object.keys(exported), ...(row?.columns ?? [])];
}

/** The script as it starts with this input. A case's value overrides an export, and both override `--var`. */
export function withInput(
  script: CompiledScript,
  { exported = {}, row, file }: JobInput,
  { secrets = [] }: ScriptSettings,
): CompiledScript {
  const initialValues = script.initialValues.slice();
  const set = (name: string, text: string): void => {
    const slot = script.givenSlots?.get(name);
    if (slot !== undefined) initialValues[slot] = literalValue(text);
  };
  for (const [name, { text }] of Object.entries(exported)) set(name, text);
  row?.columns.forEach((name, at) => void set(name, unsealSecrets(row.values[at] as string, secrets)));
  if (file !== undefined) set("FILE", pathsOf(script).resolve(unsealSecrets(file, secrets)));
  return { ...script, initialValues };
}

export function pathsOf({ path: file, folders }: Pick<CompiledScript, "path" | "folders">): Paths {
  return new Paths(path.dirname(file), folders);
}
