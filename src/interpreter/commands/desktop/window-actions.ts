// The commands that act on the located window as a whole, even if the located control in it is disabled or
// gone.
import type { ShowState } from "../../../native/desktop.js";
import { formatRect, isEmpty } from "../../../native/geometry.js";
import { quote, ScriptError } from "../../script-error.js";
import { parseRect } from "./declarations/coordinates.js";
import type { DesktopState } from "./desktop-state.js";
import { act, NotReady, operate, waitFor } from "./search/waiting.js";

/** Both systems keep a window's place in 16 bits. */
const MAX_COORDINATE = 16_000;

export async function closeWindow(state: DesktopState): Promise<void> {
  state.target = state.located().window;
  await operate(state, async ({ window }) => window.requestClose());
}

export async function moveWindow(state: DesktopState, written: string): Promise<void> {
  const wanted = parseRect(written);
  if (isEmpty(wanted) || Object.values(wanted).some((side) => Math.abs(side) > MAX_COORDINATE)) {
    throw new ScriptError(
      `no window fits ${quote(written)}; coordinates are left,top,right,bottom, each within ${MAX_COORDINATE}`,
    );
  }
  const { window } = state.located();
  await waitFor(state, () => window.catchUp());
  await act(state, window, () => window.move(wanted));
  await waitFor(state, async () => {
    const actual = formatRect((await window.bounds()).outer);
    if (actual === formatRect(wanted)) return;
    throw new NotReady(`the window went to ${actual} instead; its program may not allow that size`);
  });
}

export async function showWindow(state: DesktopState, wanted: ShowState): Promise<void> {
  const { window } = state.located();
  await waitFor(state, () => window.catchUp());
  await act(state, window, () => window.show(wanted));
}

export async function handleOf(state: DesktopState): Promise<number> {
  const widget = state.located();
  await widget.bounds();
  if (widget.handle !== undefined) return widget.handle >>> 0;
  throw new ScriptError(
    "the located control has no handle of its own, as no row or tab and no Linux control has; capture it with Source=window",
  );
}
