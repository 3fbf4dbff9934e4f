import type { TopWindow, Widget } from "../../../native/desktop.js";
import { DesktopFailure, NotResponding, WidgetGone } from "../../../native/desktop-failure.js";
import { quote, ScriptError } from "../../runtime/outcome.js";
import type { DesktopState } from "./desktop-state.js";
import { matcherFor } from "./search-pattern.js";
import type { Search } from "./search-syntax.js";

const DEFAULT_WAIT_SECONDS = 10;
const POLL_MS = 50;

export async function locateWindow(state: DesktopState, search: Search): Promise<void> {
  state.window = undefined;
  await locate(state, search, "window", async () => state.desktop.windows());
}

export async function locateControl(state: DesktopState, search: Search): Promise<void> {
  const { window } = state;
  state.target = undefined;
  if (!window) throw new DesktopFailure("no window is located; locate one with STW. first");
  if (search.controlId !== undefined && !state.desktop.hasControlIds) {
    throw new ScriptError("controls have no ids on Linux; use class and number, as in SCW.nc|1|ComboBox");
  }
  await locate(state, search, `control in ${describeWindow(window)}`, () => window.controls());
}

async function locate(
  state: DesktopState,
  search: Search,
  what: string,
  list: () => Promise<Widget[]>,
): Promise<void> {
  const { seconds = DEFAULT_WAIT_SECONDS, nth = 1 } = search;
  const deadline = performance.now() + seconds * 1000;
  state.target = undefined;
  for (;;) {
    const isLastTry = performance.now() >= deadline;
    let matches: Widget[] = [];
    try {
      matches = await matching(await list(), search);
    } catch (error) {
      // A program that is starting or busy may yet answer. If it does not, that is no mere miss.
      const mayPass = error instanceof DesktopFailure && !(error instanceof WidgetGone);
      if (!mayPass || performance.now() >= deadline) throw error;
    }
    const found = matches[nth - 1];
    if (found) {
      state.window = found.window;
      state.target = found;
      state.mayBePainting = true;
      if (search.label !== undefined) state.machine.jump(search.label);
      return;
    }
    if (isLastTry && search.isProbe) return;
    if (isLastTry) throw new DesktopFailure(describeMiss(what, search, seconds, matches.length));
    await state.machine.sleep(POLL_MS);
  }
}

/** Stops at the n-th match, as reading a text means asking the program. */
async function matching(widgets: Widget[], search: Search): Promise<Widget[]> {
  const { className, pattern, pid, controlId, nth = 1 } = search;
  const matchesPattern = pattern === undefined ? undefined : matcherFor(pattern);
  const matches = [];
  for (const widget of widgets) {
    if (className !== undefined && !hasClass(widget, className)) continue;
    if (pid !== undefined && widget.window.pid !== pid) continue;
    if (controlId !== undefined && widget.controlId !== controlId) continue;
    if (matchesPattern && !(await textsOf(widget)).some(matchesPattern)) continue;
    if (matches.push(widget) === nth) break;
  }
  return matches;
}

export function hasClass(widget: Widget, className: string): boolean {
  return widget.classNames.some((name) => name.toLowerCase() === className.toLowerCase());
}

export function isCaption(widget: Widget): boolean {
  return hasClass(widget, "Button") || hasClass(widget, "Static");
}

/** The text, and for a caption also what the user sees: Windows shows "Save &As" as "Save As". */
export async function textsOf(widget: Widget): Promise<string[]> {
  try {
    const text = await widget.text();
    return isCaption(widget) && widget.handle !== undefined ? [text, text.replace(/&(.)/gs, "$1")] : [text];
  } catch (error) {
    // One control that has closed, or keeps its text secret, does not spoil the search for another.
    if (error instanceof DesktopFailure && !(error instanceof NotResponding)) return [];
    throw error;
  }
}

function describeWindow(window: TopWindow): string {
  return quote(window.title || window.classNames[0]);
}

function describeMiss(what: string, search: Search, seconds: number, matchCount: number): string {
  const { className, pattern, pid, controlId, nth } = search;
  const wanted = [
    className !== undefined && `class ${quote(className)}`,
    pattern !== undefined && `text ${quote(pattern)}`,
    pid !== undefined && `process id ${pid}`,
    controlId !== undefined && `id ${controlId}`,
  ].filter(Boolean);
  const criteria = wanted.length > 0 ? ` with ${wanted.join(" and ")}` : "";
  const tooFew = matchCount > 0 ? ` as match ${nth} (there are ${matchCount})` : "";
  return `found no ${what}${criteria}${tooFew} within ${seconds} s; mrl inspect shows what is open`;
}
