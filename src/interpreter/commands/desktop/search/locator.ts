// Works out the search that finds one window or control, for `mrl inspect` and `mrl record`.
import type { Widget } from "../../../../native/desktop.js";
import { asParameter } from "../../../syntax/spelling.js";
import { hasClass, ignoreUnreadable, isCaption, namesOf, textsOf } from "./matching.js";
import { matcherFor } from "./search-pattern.js";

/** A widget with all that a search compares. */
export interface Findable {
  widget: Widget;
  texts: string[];
  names: string[];
}

export interface Locator {
  className?: string;
  pattern?: string;
  /** Which match it is, and of how many. */
  nth: number;
  count: number;
}

export const SHOWN_CHARACTERS = 60;
/** What a script line cannot spell, or a terminal would obey: control characters, and `#pid#`. */
const UNWRITABLE = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]|#(?=pid#)/giu;

export async function findable(widget: Widget): Promise<Findable> {
  const texts = (await textsOf(widget).catch(ignoreUnreadable)) ?? [];
  return { widget, texts, names: (await namesOf(widget).catch(ignoreUnreadable)) ?? [] };
}

/** Only a caption is found by its text. Other controls go by name, as their text is content that changes. */
export function lastingTextOf({ widget, texts, names }: Findable): string {
  return (isCaption(widget) && texts.at(-1)) || (names[0] ?? "");
}

/** Singles out `sought` among `all`, by its class, by `text`, and last by its number. */
export function locatorFor(
  sought: Findable,
  all: Findable[],
  text: string,
  className = sought.widget.classNames[0],
): Locator {
  const hasWritableClass = className !== "" && className === writable(className).trim();
  const ofClass = hasWritableClass ? all.filter(({ widget }) => hasClass(widget, className)) : all;
  const pattern = text === "" ? undefined : patternFor(text, sought, ofClass);
  const rivals = pattern === undefined ? ofClass : matchesOf(pattern, ofClass);
  return {
    ...(hasWritableClass && { className }),
    ...(pattern !== undefined && { pattern }),
    nth: rivals.indexOf(sought) + 1,
    count: rivals.length,
  };
}

interface SearchForm {
  /** It is a window of the program that `EXE.` started. */
  isOfProgram?: boolean;
  /** It gets its number even if it is the only match. */
  isNumbered?: boolean;
  waitSeconds?: number | undefined;
}

/** The letters of a search with their parameters. It has a number only if nothing else tells the match apart. */
export function searchText(
  { className, pattern, nth, count }: Locator,
  { isOfProgram, isNumbered, waitSeconds }: SearchForm,
): string {
  const needsNumber =
    isNumbered || count > 1 || (!isOfProgram && className === undefined && pattern === undefined);
  const parts = Object.entries({
    w: waitSeconds,
    n: needsNumber ? nth : undefined,
    p: isOfProgram ? "#pid#" : undefined,
    c: className && asParameter(className),
    t: pattern && asParameter(pattern),
  }).filter(([, value]) => value !== undefined);
  return [parts.map(([letter]) => letter).join(""), ...parts.map(([, value]) => value)].join("|");
}

/** A search pattern that matches `text`, or its start, and that a script can spell. */
export function loosePattern(text: string): string {
  return writable([...text].slice(0, SHOWN_CHARACTERS).join("")).replace(/^[{\s]|\s$/g, "?");
}

/** Undefined if a script cannot spell the text. */
export function exactPattern(text: string): string | undefined {
  return text === writable(text) ? `{&EXACT:${text}}` : undefined;
}

/** Undefined if no pattern finds `sought`, as when its name is the text of another control. */
function patternFor(text: string, sought: Findable, rivals: Findable[]): string | undefined {
  const patterns = [loosePattern(text), exactPattern(text) ?? []]
    .flat()
    .filter((pattern) => matchesOf(pattern, rivals).includes(sought));
  return patterns.find((pattern) => matchesOf(pattern, rivals).length === 1) ?? patterns.at(-1);
}

/** The rivals that a pattern finds, by the rule of `matching`: by text, or else by name. */
function matchesOf(pattern: string, rivals: Findable[]): Findable[] {
  const matches = matcherFor(pattern);
  const byText = rivals.filter(({ texts }) => texts.some(matches));
  return byText.length > 0 ? byText : rivals.filter(({ names }) => names.some(matches));
}

/** Puts `?` for each unwritable character. In a search pattern, that matches the character it replaces. */
export function writable(text: string): string {
  return text.replace(UNWRITABLE, "?");
}
