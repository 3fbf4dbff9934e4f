// Warns of a command line that is written as for a shell: a `|` ends the parameter, and quotes are passed on.

import { quote } from "../../script-error.js";
import { SHELL } from "../../syntax/lookalikes.js";
import { paramAt, parameterPlace } from "../../syntax/parse.js";
import { CUT_AT_BAR, FOREGONE_CHECK } from "../../warnings/checks.js";
import { QUOTED_ARGUMENT } from "../../warnings/programs.js";
import type { Statement } from "../listing.js";
import type { Analysis } from "./analysis.js";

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
    for (const [index, word] of written.entries()) {
      const message = word.includes("uniq") && describeBlindUniq(word, statements);
      if (message) diagnostics.report(FOREGONE_CHECK, parameterPlace(statement, index), message);
    }
    const cut = start === -1 ? undefined : cutIn(written.slice(start));
    if (cut === undefined) continue;
    const message = `the | ends the argument ${quote(written[start + cut] as string)}, and what follows is another argument; write a pipe as $pipe$`;
    diagnostics.report(CUT_AT_BAR, parameterPlace(statement, start + cut), message);
  }
}

/** Describes a pipeline that asks `uniq` for duplicates which it cannot see. */
function describeBlindUniq(pipeline: string, statements: readonly Statement[]): string | undefined {
  const stages = pipeline.split(/\$pipe\$/i).map((stage) => stage.trim());
  const at = stages.findIndex((stage) => /^uniq (-[a-z]*d|--repeated)\w*$/i.test(stage));
  const before = stages[at - 1] ?? "";
  if (/^(uniq|sort -u( \S+)?)$/.test(before))
    return `${before} has dropped the duplicates that uniq is to show`;
  // A column of a table is in no order, unless the script says so anywhere.
  const knowsOrder = ({ written }: Statement): boolean =>
    /sort|order(ed| by)|adjacent|consecutive|in a row|repeats/i.test(written.join());
  if (!/^(cut|awk|jq) /.test(before) || statements.some(knowsOrder)) return undefined;
  return "uniq shows only duplicates that follow each other; put sort before it";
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
