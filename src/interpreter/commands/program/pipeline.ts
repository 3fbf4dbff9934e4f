// Reads the words of a simple pipeline out of a shell's script, for warnings. Nothing is expanded.

import { SHELL } from "../../syntax/lookalikes.js";

const LONGEST_SCRIPT = 2000;
const TOKEN = /(?:'[^']*'|"(?:[^"\\]|\\.)*"|\\.|[^\s'"\\|;&<>()`])+|\|\||[^ \t]/gs;
/** What follows one of these may run in another folder, or on files that are not written yet. */
const END_OF_PIPELINE = /^(\|\||[;&<>()`\n]$|#)/;

/** The words of each stage. A program that is no shell is the only stage. */
export function firstPipelineOf(program: string, args: string[]): string[][] {
  const [option = "", script = ""] = args;
  if (!SHELL.test(program) || !/^-[a-z]*c$/.test(option)) return [[program, ...args]];
  const stages: string[][] = [[]];
  for (const [token] of script.length > LONGEST_SCRIPT ? [] : script.trim().matchAll(TOKEN)) {
    if (END_OF_PIPELINE.test(token)) break;
    if (token === "|") stages.push([]);
    else stages.at(-1)?.push(token.replace(/'([^']*)'|"((?:[^"\\]|\\.)*)"/gs, "$1$2"));
  }
  return stages;
}
