import type { Machine } from "../../runtime/machine.js";
import { characterCount } from "../../runtime/values/characters.js";
import { LONG_TEXT, measured } from "../../runtime/values/measured-text.js";
import { toText } from "../../runtime/values/values.js";
import type { TextDocument } from "./text-document.js";

/**
 * The length of the text that TXT.Set is setting, worked out from the known length of the old buffer if it
 * can be. A loop that adds to the buffer and asks for its length would otherwise count all of it in each
 * round.
 */
export function lengthOfNewText(machine: Machine, text: string, before: TextDocument): number | undefined {
  const { knownLength } = before;
  const argument = machine.script.instructions[machine.address]?.args[0];
  if (knownLength === undefined || text.length < LONG_TEXT || argument?.kind !== "text") return undefined;
  if (argument.template.length === 1) return measured(machine, text)?.characters;
  let length = 0;
  for (const part of argument.template) {
    if (typeof part !== "string" && part.kind !== "variable") return undefined;
    const piece = typeof part === "string" ? part : toText(machine.variables[part.slot] ?? part.spelling);
    length += piece === before.text ? knownLength : characterCount(piece);
  }
  return length;
}
