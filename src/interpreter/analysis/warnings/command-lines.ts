// Warns of a `|` that is meant as a shell's pipe. It ends the parameter, so only the command before it runs.

import { quote } from "../../script-error.js";
import { paramAt, parameterPlace } from "../../syntax/parse.js";
import { CUT_AT_BAR } from "../../warnings/checks.js";
import type { Statement } from "../listing.js";
import type { Analysis } from "./analysis.js";

const SHELL = /(^|[\\/])(ba|da|z|k|a)?sh(\.exe)?$/i;
/**
 * Matches `$1`, `$@` and the like, by which a shell script reads its arguments, or a variable, which may hold
 * them.
 */
const READS_ARGUMENTS = /\$(dollar\$)?\{?[\d@*#]|^\$\$\w+$/i;

export function warnOfCommandLines({ listing: { statements }, faulty, diagnostics }: Analysis): void {
  for (let address = 0; address < statements.length; address++) {
    const statement = statements[address] as Statement;
    if (statement.params.at(-1)?.role !== "commandLine" || faulty.has(address)) continue;
    const { written } = statement;
    const start = written.findIndex((_, index) => paramAt(statement, index)?.role === "commandLine");
    const cut = start === -1 ? undefined : cutIn(written.slice(start));
    if (cut === undefined) continue;
    const message = `the | ends the argument ${quote(written[start + cut] as string)}, and what follows is another argument; write a pipe as $pipe$`;
    diagnostics.report(CUT_AT_BAR, parameterPlace(statement, start + cut), message);
  }
}

/** The index of the word that ends at a pipe. */
function cutIn(words: string[]): number | undefined {
  for (let index = 1; index < words.length - 1; index++) {
    const word = words[index] as string;
    const next = words[index + 1] || words[index + 2] || "";
    if (/\S $/.test(word) && /^ \S/.test(next)) return index;
    const isShellScript =
      /^-[a-z]*c$/.test(words[index - 1] as string) && words.slice(0, index).some((each) => SHELL.test(each));
    if (isShellScript && !READS_ARGUMENTS.test(word)) return index;
  }
  return undefined;
}
