// Names the controls that a search has only just missed.
import type { Widget } from "../../../../native/desktop.js";
import { DesktopFailure, NotResponding } from "../../../../native/desktop-failure.js";
import { editDistance, nearest } from "../../../../text/suggest.js";
import { quote } from "../../../script-error.js";
import type { Search } from "../declarations/search-syntax.js";
import { hasClass, namesOf, textsOf } from "./matching.js";
import { exactTextOf } from "./search-pattern.js";

const NAMED_CONTROLS = 3;
/** A longer text is a document, in which some word is near to anything. */
const LONGEST_TEXT = 200;

interface Candidate {
  widget: Widget;
  text: string;
  edits: number;
}

/** A clause that begins with a semicolon, or nothing if no control is near. */
export async function describeNearest(widgets: Widget[], { className, pattern }: Search): Promise<string> {
  const isOfClass = (widget: Widget): boolean => className === undefined || hasClass(widget, className);
  if (pattern === undefined) {
    const classes = widgets.some(isOfClass) ? [] : widgets.flatMap(({ classNames }) => classNames);
    const near = nearest(className ?? "", classes);
    return near === undefined ? "" : `; the nearest class is ${quote(near)}`;
  }
  const wanted = (exactTextOf(pattern) ?? pattern.replaceAll("*", "")).toLowerCase();
  const candidates = await candidatesFor(wanted, widgets);
  const near = candidates.filter(({ edits }) => edits <= wanted.length / 2);
  const ranked = near.length > 0 ? near : candidates.filter(({ widget }) => isOfClass(widget));
  ranked.sort((a, b) => a.edits - b.edits || Number(isOfClass(b.widget)) - Number(isOfClass(a.widget)));
  const named = [...new Set(ranked.map(({ widget, text }) => `${widget.classNames[0]} ${quote(text)}`))];
  if (named.length === 0) return "";
  return `; the nearest ${named.length === 1 ? "is" : "are"} ${named.slice(0, NAMED_CONTROLS).join(", ")}`;
}

async function candidatesFor(wanted: string, widgets: Widget[]): Promise<Candidate[]> {
  const candidates: Candidate[] = [];
  for (const widget of widgets) {
    const texts = await allTextsOf(widget);
    if (!texts) break;
    const own = texts
      .filter((text) => text.trim() !== "" && text.length <= LONGEST_TEXT)
      .map((text) => ({ widget, text, edits: editsToPart(wanted, text.toLowerCase()) }));
    candidates.push(...own.sort((a, b) => a.edits - b.edits).slice(0, 1));
  }
  return candidates;
}

/** Undefined if the program has stopped answering. */
async function allTextsOf(widget: Widget): Promise<string[] | undefined> {
  try {
    return [...(await namesOf(widget)), ...(await textsOf(widget)).slice(-1)];
  } catch (error) {
    if (!(error instanceof DesktopFailure)) throw error;
    return error instanceof NotResponding ? undefined : [];
  }
}

/** A pattern matches a part of a text, so it is compared with each run of as many words. */
function editsToPart(wanted: string, text: string): number {
  const [words, count] = [text.split(/\s+/), wanted.split(/\s+/).length];
  const parts = words.map((_, start) => words.slice(start, start + count).join(" "));
  return text.includes(wanted) ? 0 : Math.min(...[text, ...parts].map((part) => editDistance(wanted, part)));
}
