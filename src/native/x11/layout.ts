import type { TopWindow } from "../desktop.js";
import { ignoreGone } from "../desktop-failure.js";
import type { Layout } from "../layout.js";
import { areasOf } from "./atspi/areas.js";
import type { Session } from "./session.js";
import { childWindows, frameOf, isPopup, isViewable, rectOf } from "./window-info.js";
import * as xcb from "./xcb.js";

const INPUT_ONLY = 2;

export async function layoutOf(session: Session, window: TopWindow): Promise<Layout> {
  const { x } = session;
  const areas = isViewable(x, window.handle) ? await areasOf(session, window) : [];
  const layout: Layout = { areas, windowsInFront: [], popupsInFront: [] };
  const stack = childWindows(x, x.root);
  for (const other of stack.slice(stack.indexOf(frameOf(x, window.handle)) + 1)) {
    try {
      if (!isViewable(x, other) || x.ask(xcb.getWindowAttributes, other).readUInt16LE(12) === INPUT_ONLY)
        continue;
      layout[isPopup(x, other) ? "popupsInFront" : "windowsInFront"].push(rectOf(x, other));
    } catch (error) {
      ignoreGone(error);
    }
  }
  return layout;
}
