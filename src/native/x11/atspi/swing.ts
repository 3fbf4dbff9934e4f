// What input to a Swing window needs.

import type { TopWindow } from "../../desktop.js";
import { ignoreGone } from "../../desktop-failure.js";
import { contains, formatRect, heightOf, middleOf, widthOf } from "../../geometry.js";
import { EFFECT_LIMIT_MS } from "../../read-back.js";
import type { Session } from "../session.js";
import { rectOf } from "../window-info.js";
import * as xcb from "../xcb.js";
import { Accessible } from "./accessible.js";
import type { Reference } from "./bus.js";

const CONFIGURE_NOTIFY = 22;
const STRUCTURE_NOTIFY = 1 << 17;

/**
 * Java misses a move of its window if the size changed too, and its menus then miss the mouse. This sends it the
 * event by which a window manager tells of a plain move.
 */
export async function tellWindowItsPlace({ outermostPane: pane, context }: Accessible): Promise<void> {
  const knowsIt = async (): Promise<boolean> =>
    !pane || formatRect(await pane.rawExtents()) === formatRect(await pane.extents());
  if (await knowsIt()) return;
  const { session, window } = context;
  const rect = rectOf(session.x, window.handle);
  const [place, size] = [(rect.top << 16) | (rect.left & 0xffff), (heightOf(rect) << 16) | widthOf(rect)];
  const event = xcb.words(CONFIGURE_NOTIFY, window.handle, window.handle, 0, place, size, 0, 0);
  session.x.tell(xcb.sendEvent, 0, window.handle, STRUCTURE_NOTIFY, event);
  session.x.sync();
  await session.waiter.until(knowsIt, EFFECT_LIMIT_MS);
}

/**
 * Swing draws menus and inner windows in layers of their window, where X does not see them. It lists them from the
 * front. Its own hit test names objects that are elsewhere.
 */
export async function isCoveredByLayer(object: Accessible): Promise<boolean> {
  if (object.ancestors.some(({ role }) => role === "popup menu")) return false;
  const middle = middleOf(await object.rawExtents());
  const covers = async (layer: Accessible): Promise<boolean> =>
    contains(await layer.rawExtents(), middle) &&
    (layer.role === "internal frame" || (await layer.children()).some(({ role }) => role === "popup menu"));
  for (const { parent, path } of [object, ...object.ancestors]) {
    if (parent?.role !== "layered pane" && parent?.role !== "desktop pane") continue;
    for (const layer of await parent.children()) {
      if (layer.path === path) break;
      if (await covers(layer).catch(ignoreGone)) return true;
    }
  }
  return false;
}

/** The titles of the modal dialogs that the window's program shows. None if it publishes nothing. */
export async function modalTitles(session: Session, window: TopWindow): Promise<string[]> {
  // Keys and clicks at a point have to work without AT-SPI.
  const bus = await session.accessibility().catch(() => undefined);
  if (!bus || window.pid === undefined) return [];
  const titleIfModal = async (reference: Reference): Promise<string | undefined> => {
    const root = await Accessible.at({ session, bus, toolkit: "java", window }, reference);
    return (await root.states()).modal ? root.rawName() : undefined;
  };
  const roots = await Promise.all(
    (await bus.applicationsOf(window.pid)).map((program) => bus.children(program)),
  );
  const titles = await Promise.all(roots.flat().map((root) => titleIfModal(root).catch(ignoreGone)));
  return titles.filter((title) => title !== undefined);
}
