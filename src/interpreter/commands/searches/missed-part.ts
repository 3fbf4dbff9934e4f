// Warns of a literal part that a text lacks only by the way in which it is written.

import { isMistyped } from "../../../text/near-value.js";
import type { Machine } from "../../runtime/machine.js";
import { isSoughtIn, templateIn } from "../../runtime/tracing/origins.js";
import { quote } from "../../script-error.js";
import { constantText } from "../../syntax/template.js";
import { ONLY_SPELLING_DIFFERS, UNLIKE_VALUES } from "../../warnings/checks.js";
import { RecentResults } from "../lookup.js";
import { warnOfPatternAsPart } from "../pattern/mistaken-kind.js";
import { findOutsideComments, partedWordsFinder } from "./parted-words.js";
import { isTroubleWord, labelFor } from "./trouble-words.js";

const LONGEST_PART = 200;
const MAX_WORDS = 4;

type Finder = (text: string, machine: Machine) => string | undefined;

const escaped = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

/** Finds a phrase or a setting in any case, with any spaces and quotes: `"Debug" : true` for `debug: true`. */
function phraseFinder(part: string): Finder {
  const source = escaped(part.replace(/["']?\s*([:=])\s*["']?/g, "$1").replace(/^["']|["']$/g, ""))
    .replace(/(?<=\w)[:=](?=[\w-]|$)/g, `["']?[ \\t]{0,40}$&[ \\t]{0,40}["']?`)
    .replace(/(?<=\w) (?=\w)/g, "\\s{1,40}");
  const loose = new RegExp(`${/^\W?\w/.test(part) ? "(?<!\\w)" : ""}${source}`, "gi");
  return (text) => findOutsideComments(text, loose);
}

/** Finds the part with one of its longer words spelt otherwise. */
function slipFinder(part: string): Finder {
  const words = [...part.matchAll(/\b([A-Z]{4,}|[A-Za-z]{6,})\b/g)].slice(0, MAX_WORDS);
  const finders = words.map(({ 0: word, index }): Finder => {
    const other = `\\b(${word[0]}[A-Za-z]{${word.length - 2},${word.length}})\\b`;
    const similar = new RegExp(
      escaped(part.slice(0, index)) + other + escaped(part.slice(index + word.length)),
      "g",
    );
    // `errors` is not mistyped for `error`, but another word.
    const isSlip = ([, found = ""]: string[]): boolean =>
      isMistyped(word, found) && word !== `${found}s` && found !== `${word}s`;
    return (text) => [...text.matchAll(similar)].find(isSlip)?.[0];
  });
  return firstOf(finders);
}

const firstOf =
  (finders: Finder[]): Finder =>
  (text, machine) =>
    finders.reduce((found: string | undefined, find) => found ?? find(text, machine), undefined);

function finderFor(part: string): Finder {
  const word = /^[\s[]*([A-Za-z]+)[\s\]:]*$/.exec(part)?.[1];
  if (word && isTroubleWord(word)) return (text, machine) => labelFor(machine, text, word);
  if (/^\p{L}{3,}( \p{L}+)*(\|\p{L}{3,}( \p{L}+)*)+$/u.test(part))
    return (text) => (text.includes("|") ? undefined : part.split("|").find((each) => text.includes(each)));
  // A part such as `if(` or `a =` is about the layout itself.
  const isPhrase = /^["']?\w[\w.-]{2,}["']?(\s*[:=]\s*["']?\w| \w|=$)/.test(part) && part === part.trim();
  const each = [isPhrase ? phraseFinder(part) : undefined, slipFinder(part), partedWordsFinder(part)];
  return firstOf(each.filter((find) => find !== undefined));
}

const finders = new RecentResults(64, finderFor);

/** What a text has that a reader would take for the part. */
export const findLoosely = (machine: Machine, text: string, part: string): string | undefined =>
  part.length > LONGEST_PART ? undefined : finders.of(part)(text, machine);

/** `again` is what `textToSearchAgain` gave for a text that lacks the part. */
export function warnOfMissedPart(machine: Machine, again: string, part: string): void {
  if (again === "") return;
  const { script, address } = machine;
  const [text, sought] = script.instructions[address]?.args.map(templateIn) ?? [];
  if (sought && constantText(sought) === undefined) {
    // The text is the script's own word, and the part a whole document.
    const isSwapped =
      part.length > again.length && (part.includes("\n") || constantText(text ?? []) !== undefined);
    if (isSwapped && again.length > 2 && part.includes(again))
      machine.warn(
        UNLIKE_VALUES,
        `this looks for a longer text in ${quote(again)}, which it holds; swap the two`,
      );
    return;
  }
  warnOfPatternAsPart(machine, again, part);
  const found = findLoosely(machine, again, part);
  if (found !== undefined && !isSoughtIn(script, found))
    machine.warn(
      ONLY_SPELLING_DIFFERS,
      `the text lacks ${quote(part)}, but has ${quote(found)}; look for that too`,
    );
}
