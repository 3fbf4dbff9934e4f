// Decides which windows or controls match a search.
import type { Widget } from "../../../../native/desktop.js";
import { CannotSee, DesktopFailure, NotResponding } from "../../../../native/desktop-failure.js";
import { quote } from "../../../script-error.js";
import type { Search } from "../declarations/search-syntax.js";
import { assertNoFormattedNumber, mayBeFormattedNumber } from "./formatted-numbers.js";
import { matcherFor } from "./search-pattern.js";

export interface Matches {
  /** The matches, but no more than the search's `n`, as reading each text means asking the program. */
  widgets: Widget[];
  /** All that the search went through. */
  searched: Widget[];
  /** Set if something could not be read, so that there may be more matches. */
  unseen?: CannotSee;
}

/**
 * A pattern is tried on texts, and on names only if no text matches: a label comes before its field. What else
 * the controls show comes last.
 */
export async function matching(widgets: Widget[], search: Search): Promise<Matches> {
  const { className, pattern, pid, controlId, nth = 1 } = search;
  const candidates = widgets.filter(
    (widget) =>
      (className === undefined || hasClass(widget, className)) &&
      (pid === undefined || widget.window.pid === pid) &&
      (controlId === undefined || widget.controlId === controlId),
  );
  const blindSpot = widgets.find((widget) => widget.blindSpot)?.blindSpot;
  const matches: Matches = { widgets: [], searched: widgets };
  if (blindSpot) matches.unseen = new CannotSee(blindSpot);
  if (pattern === undefined) return { ...matches, widgets: candidates.slice(0, nth) };
  const matchesPattern = matcherFor(pattern);
  const foremost = (widget: Widget): Promise<string[]> =>
    widget.isFoundByName && className === undefined ? namesOf(widget) : textsOf(widget);
  const noteUnreadable = async (widget: Widget, error: unknown): Promise<string[]> => {
    ignoreUnreadable(error);
    if (error instanceof CannotSee) matches.unseen ??= await withItsName(widget, widgets, error);
    return [];
  };
  for (const read of [foremost, namesOf, otherTextsOf]) {
    for (const widget of candidates) {
      const texts = await read(widget).catch((error) => noteUnreadable(widget, error));
      if (texts.some(matchesPattern) && matches.widgets.push(widget) === nth) break;
    }
    if (matches.widgets.length > 0) break;
  }
  if (matches.widgets.length === nth || !mayBeFormattedNumber(pattern)) return matches;
  for (const widget of candidates) {
    if (matches.unseen) break;
    await assertNoFormattedNumber(widget).catch((error) => noteUnreadable(widget, error));
  }
  return matches;
}

/** Says which control it is that cannot be read. */
async function withItsName(widget: Widget, all: Widget[], error: CannotSee): Promise<CannotSee> {
  const [className] = widget.classNames;
  const name = await widget.name().catch(ignoreUnreadable);
  const nth = all.filter((other) => hasClass(other, className)).indexOf(widget) + 1;
  const which = name ? quote(name) : `number ${nth}`;
  return error.reworded(`the ${className} ${which} cannot be read: ${error.message}`);
}

async function otherTextsOf(widget: Widget): Promise<string[]> {
  return (await widget.otherTexts?.()) ?? [];
}

/** Swallows the failure of a control that has closed or hides its text, so that the search can go on. */
export function ignoreUnreadable(error: unknown): undefined {
  if (error instanceof DesktopFailure && !(error instanceof NotResponding)) return undefined;
  throw error;
}

export function hasClass(widget: Widget, className: string): boolean {
  return widget.classNames.some((name) => name.toLowerCase() === className.toLowerCase());
}

export function isCaption(widget: Widget): boolean {
  return hasClass(widget, "Button") || hasClass(widget, "Static");
}

/** The text, and for a caption also what the user sees: Windows shows "Save &As" as "Save As". */
export async function textsOf(widget: Widget): Promise<string[]> {
  const text = await widget.text();
  return isCaption(widget) && widget.handle !== undefined ? [text, text.replace(/&(.)/gs, "$1")] : [text];
}

export async function namesOf(widget: Widget): Promise<string[]> {
  const name = await widget.name();
  return name ? [name] : [];
}
