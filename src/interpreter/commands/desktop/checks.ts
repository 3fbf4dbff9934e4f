// The desktop checks, which wait until they hold. They never set the timeout flag: if one cannot look, it is
// an error that ITO. cannot excuse.
import { CannotSee, DesktopFailure, Unpublished } from "../../../native/desktop-failure.js";
import { isDecimal, toText } from "../../runtime/values/values.js";
import { ScriptError } from "../../script-error.js";
import type { Property } from "./declarations/property-syntax.js";
import type { Search } from "./declarations/search-syntax.js";
import { DEFAULT_WAIT_SECONDS, type DesktopState } from "./desktop-state.js";
import { readProperty } from "./properties.js";
import { assertShowsNothing, FADE_SECONDS, WholeWindowLook } from "./search/absence.js";
import {
  controlScope,
  describeCriteria,
  describeWindow,
  type Scope,
  searchUntil,
  windowScope,
} from "./search/locate.js";
import { type Matches, matching } from "./search/matching.js";
import { mayBeDrawn } from "./search/unpublished.js";
import { NotReady, waitFor } from "./search/waiting.js";

export async function checkProperty(
  state: DesktopState,
  property: Property,
  expected: string,
  message: string | undefined,
): Promise<void> {
  let actual = "";
  try {
    await waitFor(state, async () => {
      actual = toText(await readProperty(state.located(), property));
      const areNumbers = property === "value" && isDecimal(actual) && isDecimal(expected);
      if (areNumbers ? Number(actual) !== Number(expected) : actual !== expected) throw new NotReady();
    });
    if (actual === "" && property !== "name") await assertShowsNothing(state, state.located());
  } catch (error) {
    if (!(error instanceof NotReady)) failOrGiveUp(state, error);
    const cause = `the property "${property}" still differs after ${state.waitSeconds} s`;
    state.machine.fail(message || cause, { expected, actual });
  }
}

export async function checkNoWindow(state: DesktopState, search: Search, message?: string): Promise<void> {
  await checkAbsent(state, search, windowScope(state, search), message);
  if (search.pid === undefined) return;
  const anonymous = state.desktop.windows().filter(({ pid }) => pid === undefined);
  const [window] = (await matching(anonymous, { ...search, pid: undefined, nth: 1 })).widgets;
  if (!window) return;
  throw new ScriptError(
    `cannot tell: the window ${describeWindow(window.window)} does not say which process it belongs to; add the letter t or c`,
  );
}

export async function checkNoControl(state: DesktopState, search: Search, message?: string): Promise<void> {
  if (!state.window) throw new ScriptError("no window is located; locate one with STW. first");
  const controls = controlScope(state, search);
  const look = new WholeWindowLook(state, state.window);
  async function searchAndLook(): Promise<Matches> {
    const matches = await controls.search();
    if (!isAbsent(matches, search) || !mayBeDrawn(search)) return matches;
    const unseen = await look.unpublished();
    return unseen ? { ...matches, unseen } : matches;
  }
  try {
    await checkAbsent(state, search, { ...controls, search: searchAndLook }, message);
  } finally {
    await look.finish();
  }
}

function isAbsent({ widgets, unseen }: Matches, { nth = 1 }: Search): boolean {
  return widgets.length < nth && !unseen;
}

async function checkAbsent(
  state: DesktopState,
  search: Search,
  scope: Scope,
  message?: string,
): Promise<void> {
  const { nth = 1, seconds = DEFAULT_WAIT_SECONDS } = search;
  const searchFor = (seconds: number): Promise<Matches> =>
    searchUntil(state, { ...search, seconds }, scope, (found) => isAbsent(found, search)).catch((error) =>
      failOrGiveUp(state, error),
    );
  let matches = await searchFor(seconds);
  if (matches.unseen instanceof Unpublished && matches.widgets.length < nth)
    matches = await searchFor(FADE_SECONDS);
  if (isAbsent(matches, search)) return;
  if (matches.widgets.length < nth) failOrGiveUp(state, matches.unseen);
  state.machine.fail(
    message || `there is still a ${scope.noun}${describeCriteria(search)} after ${seconds} s`,
  );
}

function failOrGiveUp(state: DesktopState, error: unknown): never {
  if (error instanceof CannotSee) throw new ScriptError(`cannot tell: ${error.message}`);
  if (error instanceof DesktopFailure) state.machine.fail(error.message);
  throw error;
}
