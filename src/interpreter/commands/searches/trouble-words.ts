// Programs report trouble with a few words, in any case and form. Such a word counts only where it labels a line or a
// result: a log without ERROR may well say "no error".

import type { Machine } from "../../runtime/machine.js";
import { isSoughtIn } from "../../runtime/tracing/origins.js";

const GRAVE = "fatal|severe|critical|crit|panic";
/** For each word, the words that whoever looks for it wants to know of. */
const RELATIVES: [word: RegExp, relatives: RegExp][] = [
  ["errors?|err", `errors?|err|${GRAVE}`],
  ["fail|failed|failures?", "fail|failed|failures?"],
  ["warn|warnings?", "warn|warnings?"],
  ["fatal", "fatal"],
  ["critical|crit", "critical|crit"],
  ["exception", "exception"],
  ["traceback", "traceback"],
  ["panic", "panic"],
].map(([word, relatives]) => [
  new RegExp(`^(${word})$`, "i"),
  new RegExp(`(?:${relatives})(?![\\w-])`, "gi"),
]);

const CONTEXT = 80;
const SAYS_NONE = /^["']?(\s*[:=]\s*["']?(none|null|false|\[\]|""|''|$)|\s*[:=]?\s*["']?0(?![\w.]))/i;
const IS_HARMLESS = /\b(info|debug|trace|notice|warn|warning)\b|\b(no|0|zero|without)\s+$/i;
const BEFORE_A_LABEL =
  /[[|]\s*$|\b(level|lvl|severity|status|state|result)"?\s*[:=]\s*"?$|(?<![\w.])[1-9]\d* $/i;

const relativesOf = (word: string): RegExp | undefined => RELATIVES.find(([own]) => own.test(word))?.[1];

export const isTroubleWord = (word: string): boolean => relativesOf(word) !== undefined;

/** Whether the word at this place reports trouble, and is not just mentioned. */
export function isLabel(text: string, start: number, word: string): boolean {
  const before = /.*$/.exec(text.slice(Math.max(0, start - CONTEXT), start))?.[0] ?? "";
  const rest = text.slice(start + word.length, start + word.length + CONTEXT);
  const after = /^.*/.exec(rest)?.[0] ?? "";
  if (SAYS_NONE.test(after) || IS_HARMLESS.test(before)) return false;
  if (/[\w-]$/.test(before))
    return /\b[A-Z]\w*[a-z]$/.test(before) && /^E[a-z]+$/.test(word) && after.startsWith(":");
  const startsLine = !/\p{L}/u.test(before.replace(/\d[TZ]/g, "")) && !/["'<#]$|# $/.test(before);
  if (startsLine && (before.trim() !== "" || after === "" || word !== word.toLowerCase())) return true;
  return word === word.toUpperCase() || BEFORE_A_LABEL.test(before) || after.startsWith(":");
}

/** The label in a text that stands for the trouble that `word` names, unless the script looks for that one too. */
export function labelFor(machine: Machine, text: string, word: string): string | undefined {
  const relatives = relativesOf(word);
  if (!relatives) return undefined;
  const settled = new Set<string>();
  for (const { 0: found, index } of text.matchAll(relatives)) {
    if (settled.has(found) || !isLabel(text, index, found)) continue;
    if (found === word || !isSoughtIn(machine.script, found)) return found;
    settled.add(found);
  }
  return undefined;
}
