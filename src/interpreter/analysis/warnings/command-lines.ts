// Warns of a command line that is written as for a shell: a `|` ends the parameter, and quotes are passed on.

import { quote } from "../../script-error.js";
import { paramAt, parameterPlace } from "../../syntax/parse.js";
import { CUT_AT_BAR } from "../../warnings/checks.js";
import { QUOTED_ARGUMENT } from "../../warnings/programs.js";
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
    const quoted = written.findIndex(
      (_, index) => start !== -1 && index > start && isQuotedForShell(written, index),
    );
    if (quoted !== -1) {
      const replacement = (written[quoted] as string).slice(1, -1);
      const message = `the program gets the quotes too, as no shell takes them off; write ${replacement}`;
      diagnostics.report(QUOTED_ARGUMENT, parameterPlace(statement, quoted), { message, replacement });
    }
    const cut = start === -1 ? undefined : cutIn(written.slice(start));
    if (cut === undefined) continue;
    const message = `the | ends the argument ${quote(written[start + cut] as string)}, and what follows is another argument; write a pipe as $pipe$`;
    diagnostics.report(CUT_AT_BAR, parameterPlace(statement, start + cut), message);
  }
}

/** Code for an interpreter may well be one string, and on Windows `cmd` and `find` want their quotes. */
function isQuotedForShell(words: readonly string[], index: number): boolean {
  const takesQuotes = words.slice(0, index).some((word) => /^(cmd|find|jq|echo|printf)(\.exe)?$/i.test(word));
  return (
    /^("[^"]+"|'[^']+')$/.test(words[index] as string) &&
    !takesQuotes &&
    !/^(-[epcd]|--data|--eval)$/.test(words[index - 1] as string)
  );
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
