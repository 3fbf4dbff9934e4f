import path from "node:path";
import { compile } from "../../src/interpreter/analysis/compile.js";
import { execute } from "../../src/interpreter/runtime/execute.js";
import { tempFolder } from "../support/folder.js";

/** Compiles `source` as main.mrl, with a host that keeps what the script prints and attaches. */
export function prepare(source, { files, variables = {} } = {}) {
  const cwd = files ? tempFolder(files) : path.resolve("/scripts");
  const { script, errors } = compile(path.join(cwd, "main.mrl"), { variables, folders: {} }, source);
  const host = {
    position: new Int32Array(1),
    output: [],
    artifacts: [],
    cancelled: false,
    print: (line) => host.output.push(line),
    attach: (artifact) => host.artifacts.push(artifact),
    isCancelled: () => host.cancelled,
    checkMemory() {},
  };
  return { cwd, script, errors, host };
}

/** The interpreter's own outcome, with the output and the run-time warnings as `line code`. */
export async function attempt(source, { timeout = 30, ...options } = {}) {
  const { cwd, script, errors, host } = prepare(source, options);
  if (!script) throw new Error(errors.map(({ line, message }) => `${line}: ${message}`).join("\n"));
  const outcome = await execute(script, host, timeout);
  const warned = (outcome.warnings ?? []).map(({ line, code }) => `${line} ${code}`);
  return { ...outcome, cwd, script, output: host.output, warned };
}

/** Tables write a script on one line. */
export const lines = (source) => source.replaceAll(" ⏎ ", "\n");
