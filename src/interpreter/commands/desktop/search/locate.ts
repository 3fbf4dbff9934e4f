import type { TopWindow, Widget } from "../../../../native/desktop.js";
import { DesktopFailure, type Unpublished, WidgetGone } from "../../../../native/desktop-failure.js";
import { quote, ScriptError } from "../../../script-error.js";
import type { Search } from "../declarations/search-syntax.js";
import { DEFAULT_WAIT_SECONDS, type DesktopState } from "../desktop-state.js";
import { unpublishedInSight, warningOf } from "./absence.js";
import { type Matches, matching } from "./matching.js";
import { describeNearest } from "./nearest.js";
import { mayBeDrawn } from "./unpublished.js";
import { POLL_MS } from "./waiting.js";

/** Even after a search that did not wait, a window needs a moment to come to the front. */
const MIN_ACTION_WAIT_SECONDS = 1;

/** Where a search looks. */
export interface Scope {
  /** What messages call the things in the scope, such as "window". */
  noun: string;
  search(): Promise<Matches>;
  /** Asked after a miss: what is on the screen, but out of a search's reach. */
  unpublished?(): Promise<Unpublished | undefined>;
}

export function windowScope(state: DesktopState, search: Search): Scope {
  return { noun: "window", search: () => matching(state.desktop.windows(), search) };
}

export function locatedWindow({ window }: DesktopState): TopWindow {
  if (window) return window;
  throw new DesktopFailure("no window is located; locate one with STW. first");
}

export function setLocated(state: DesktopState, found: Widget, searchSeconds: number): void {
  state.window = found.window;
  state.target = found;
  state.waitSeconds = Math.max(searchSeconds, MIN_ACTION_WAIT_SECONDS);
  state.mayBePainting = true;
}

export function controlScope(state: DesktopState, search: Search, isAccessible = false): Scope {
  const window = locatedWindow(state);
  if (search.controlId !== undefined && !state.desktop.hasControlIds) {
    throw new ScriptError("controls have no ids on Linux; use class and number, as in SCW.nc|1|ComboBox");
  }
  return {
    noun: `control in ${describeWindow(window)}`,
    search: async () =>
      isAccessible ? matching(await window.accessibleControls(), search) : searchControls(window, search),
    unpublished: async () =>
      !isAccessible && mayBeDrawn(search) ? unpublishedInSight(state, window) : undefined,
  };
}

async function searchControls(window: TopWindow, search: Search): Promise<Matches> {
  const controls = await window.controls();
  const matches = await matching(controls, search);
  const isEnough = matches.widgets.length === (search.nth ?? 1);
  if (isEnough || search.controlId !== undefined || !window.innerControls) return matches;
  const inner = await window.innerControls(search.className);
  const all = await matching([...controls, ...inner.widgets], search);
  return inner.unseen ? { unseen: inner.unseen, ...all } : all;
}

export async function locateWindow(state: DesktopState, search: Search): Promise<void> {
  state.window = state.target = undefined;
  await locate(state, search, windowScope(state, search));
}

export async function locateControl(
  state: DesktopState,
  search: Search,
  isAccessible = false,
): Promise<void> {
  state.target = undefined;
  await locate(state, search, controlScope(state, search, isAccessible));
}

async function locate(state: DesktopState, search: Search, scope: Scope): Promise<void> {
  const { seconds = DEFAULT_WAIT_SECONDS, nth = 1 } = search;
  const { widgets, searched, ...matches } = await searchUntil(
    state,
    search,
    scope,
    (found) => found.widgets.length === nth,
  );
  const found = widgets[nth - 1];
  if (found) {
    setLocated(state, found, seconds);
    if (search.label !== undefined) state.machine.jump(search.label);
    return;
  }
  const tooFew = widgets.length > 0 ? ` as match ${nth} (there are ${widgets.length})` : "";
  const near =
    search.isProbe || tooFew
      ? ""
      : await describeNearest(
          searched.filter((one) => one !== one.window),
          search,
        );
  const miss = `found no ${scope.noun}${describeCriteria(search)}${tooFew} within ${seconds} s`;
  const unseen = matches.unseen ?? (await scope.unpublished?.());
  if (unseen) {
    const message = `${miss}, but could not read every one: ${unseen.message}${near}`;
    if (!search.isProbe) throw unseen.reworded(message);
    state.machine.warn(warningOf(unseen), message);
  } else if (!search.isProbe) throw new DesktopFailure(`${miss}${near}; mrl inspect shows what is open`);
}

/** Searches again and again, and gives the first matches that are enough, or else the last. */
export async function searchUntil(
  state: DesktopState,
  search: Search,
  scope: Scope,
  isEnough: (matches: Matches) => boolean,
): Promise<Matches> {
  const deadline = performance.now() + (search.seconds ?? DEFAULT_WAIT_SECONDS) * 1000;
  for (;;) {
    const isLastTry = performance.now() >= deadline;
    try {
      const matches = await scope.search();
      if (isLastTry || isEnough(matches)) return matches;
    } catch (error) {
      // A program that is starting or busy may yet answer. If it never does, its failure is reported, not a
      // miss.
      const mayPass = error instanceof DesktopFailure && !(error instanceof WidgetGone);
      if (!mayPass || performance.now() >= deadline) throw error;
    }
    await state.machine.sleep(POLL_MS);
  }
}

export function describeWindow(window: TopWindow): string {
  return quote(window.title || window.classNames[0]);
}

export function describeCriteria({ className, pattern, pid, controlId }: Search): string {
  const wanted = [
    className !== undefined && `class ${quote(className)}`,
    pattern !== undefined && `text ${quote(pattern)}`,
    pid !== undefined && `process id ${pid}`,
    controlId !== undefined && `id ${controlId}`,
  ].filter(Boolean);
  return wanted.length > 0 ? ` with ${wanted.join(" and ")}` : "";
}
