import type { CompleterResult } from "node:readline";
import { completions } from "../../editor/lsp/completion.js";
import { DOT_COMMANDS } from "./dot-commands.js";
import type { Session } from "./session.js";

const HELP = /^\s*\.help\s+/i;

function startingWith(part: string, labels: string[]): CompleterResult {
  return [[...new Set(labels)].filter((label) => label.toLowerCase().startsWith(part.toLowerCase())), part];
}

/** What Tab offers after `typed`: the same as an editor does, and the dot commands. */
export function complete({ typed: { file, open }, script }: Session, typed: string): CompleterResult {
  const isInTextBlock = open === "text";
  if (!isInTextBlock && /^\s*\.\S*$/.test(typed))
    return startingWith(typed.trim(), Object.keys(DOT_COMMANDS));
  const text = typed.replace(HELP, "");
  const scripts = { scriptsAround: () => [script], keyOf: (path: string) => path };
  const position = { line: file.lines.length, character: text.length };
  const offers = completions(scripts, file.path, { text, isInTextBlock }, position).flatMap(
    ({ label, textEdit }) =>
      textEdit && "range" in textEdit ? { label, part: text.slice(textEdit.range.start.character) } : [],
  );
  const { part = "" } = offers.find((offer) => startingWith(offer.part, [offer.label])[0].length > 0) ?? {};
  return startingWith(
    part,
    offers.flatMap((offer) => (offer.part === part && text !== "" ? offer.label : [])),
  );
}
