// Finds the accessible objects of an X window. It walks the tree, as not every toolkit has AT-SPI's search.
import type { TopWindow } from "../../desktop.js";
import { CannotSee, ignoreGone } from "../../desktop-failure.js";
import { heightOf, type Rect, widthOf } from "../../geometry.js";
import { namedKey } from "../../keys.js";
import type { Session } from "../session.js";
import { boundsOf, isViewable, type Popup, popupsOf, titleOf } from "../window-info.js";
import { Accessible, type Context, type States } from "./accessible.js";
import type { Reference } from "./bus.js";
import { cellsOnScreen } from "./cells-on-screen.js";
import { notPublished } from "./not-published.js";
import { isShown, isWebContent, withoutHiddenPages } from "./visibility.js";

/** Toolkits differ in whether a window's extents include its frame and shadow. */
const SAME_PLACE_PIXELS = 48;
/** A table makes its children on demand, and may have millions. Past this, only those on the screen count. */
const MAX_MADE_CHILDREN = 500;
const MENU_EVENT_LIMIT_MS = 300;
const GTK4_OPAQUE_TYPES = /^Gtk(Tree|Icon)View$/;

export interface Found {
  object: Accessible;
  /** Set if the object's contents are missing from the tree, and says why. */
  blindSpot?: string;
}

/** All that is shown in the window and in its open popups, parents first. */
export async function shownObjects(
  session: Session,
  window: TopWindow,
  { skipsLargeTables = false } = {},
): Promise<Found[]> {
  const [root, others] = await rootsOf(session, window);
  const popups = popupsOf(session.x, window.pid);
  const found = (await walk(root, await root.states(), popups, skipsLargeTables)).slice(1);
  if (found.length === 0) {
    if (!isViewable(session.x, window.handle)) {
      throw new CannotSee("the window is minimized and shows no controls; restore it with WIN.Show|normal");
    }
    if ((await root.childReferences()).length === 0) throw notPublished(session.x, window);
  }
  for (const popup of popups) {
    const known = new Set(found.map(({ object }) => object.path));
    const inPopup = await popupContents(root.context, popup, found, others);
    found.push(...inPopup.filter(({ object }) => !known.has(object.path)));
  }
  return found;
}

/**
 * The window's root object, and the other shown roots of its process. AT-SPI knows nothing of X windows, so
 * they are matched by title, then by place.
 */
async function rootsOf(session: Session, window: TopWindow): Promise<[Accessible, Accessible[]]> {
  const bus = await session.accessibility();
  const [title, { outer }] = [titleOf(session.x, window.handle), boundsOf(session.x, window.handle)];
  const candidates = [];
  for (const application of window.pid === undefined ? [] : await bus.applicationsOf(window.pid)) {
    const context: Context = { session, bus, toolkit: await bus.toolkitOf(application), window };
    for (const reference of await bus.children(application)) {
      try {
        const object = await Accessible.at(context, reference);
        const otherTitle = Number((await object.rawName()) !== title);
        const isHidden = Number(!(await object.states()).showing);
        candidates.push({ object, otherTitle, isHidden, away: await distanceTo(object, outer) });
      } catch (error) {
        ignoreGone(error);
      }
    }
  }
  candidates.sort((a, b) => a.otherTitle - b.otherTitle || a.isHidden - b.isHidden || a.away - b.away);
  const [best, ...others] = candidates;
  // A new window may be on the screen before it is on the bus. Another window must not be taken for it.
  if (!best || (best.otherTitle && best.away > SAME_PLACE_PIXELS)) throw notPublished(session.x, window);
  best.object.surface = window.handle;
  return [best.object, others.flatMap(({ object, isHidden }) => (isHidden ? [] : object))];
}

async function distanceTo(object: Accessible, rect: Rect): Promise<number> {
  // Java gives a window no place or a wrong one, but is right about the pane that fills it.
  const [pane] = object.toolkit === "java" ? await object.children() : [];
  const own = await (pane ?? object).rawExtents();
  const sizes = [widthOf(own) - widthOf(rect), heightOf(own) - heightOf(rect)];
  const places = object.toolkit === "gtk4" ? [] : [own.left - rect.left, own.top - rect.top];
  return Math.max(...[...sizes, ...places].map(Math.abs));
}

async function walk(
  object: Accessible,
  states: States,
  popups: Popup[],
  skipsLargeTables = false,
): Promise<Found[]> {
  const { children, blindSpot } = await childrenToVisit(object, states, skipsLargeTables);
  const visit = async (child: Accessible): Promise<Found[]> => {
    const states = await child.states();
    if (!(await isShown(child, states))) return [];
    if (child.toolkit === "gtk4" && popups.length > 0) await notePopup(child, popups);
    return walk(child, states, popups, skipsLargeTables);
  };
  const branches = await Promise.all(children.map((child) => visit(child).catch(ignoreGone)));
  return [blindSpot ? { object, blindSpot } : { object }, ...branches.flatMap((branch) => branch ?? [])];
}

async function childrenToVisit(
  object: Accessible,
  states: States,
  skipsLargeTables: boolean,
): Promise<{ children: Accessible[]; blindSpot?: string }> {
  if (states.managesDescendants && (await object.get<number>("Accessible.ChildCount")) > MAX_MADE_CHILDREN) {
    const children = skipsLargeTables ? [] : await cellsOnScreen(object);
    if (children) return { children };
    return { children: [], blindSpot: `a large ${object.role} does not tell which of its items it shows` };
  }
  // The selected item of a closed <select> claims to be showing.
  if (object.role === "combo box" && isWebContent(object) && !states.expanded) return { children: [] };
  // Swing also lists the items of an open menu below its popup, which alone tells where they are.
  if (object.role === "menu" && object.toolkit === "java") return { children: [] };
  const references = await object.childReferences();
  const made = references.map((child) => Accessible.at(object.context, child, object).catch(ignoreGone));
  const children = await withoutHiddenPages(
    object,
    (await Promise.all(made)).flatMap((child) => child ?? []),
  );
  if (object.role === "document web" && states.busy)
    return { children, blindSpot: "the page is still loading" };
  if (object.toolkit === "gtk4" && object.role === "filler" && object.parent?.role === "scroll pane") {
    const type = await object.rawName();
    if (GTK4_OPAQUE_TYPES.test(type))
      return { children, blindSpot: `GTK 4 does not publish the items of a ${type}` };
  }
  return { children };
}

/**
 * Notes which popup an object fills, by its size: GTK 4 puts a popover among its window's controls,
 * misplaced.
 */
async function notePopup(object: Accessible, popups: Popup[]): Promise<void> {
  if (!(await object.has("Component"))) return;
  for (const { handle, rect } of popups) {
    if (object.parent?.surface !== handle && (await distanceTo(object, rect)) === 0) object.surface = handle;
  }
}

/** The objects in a popup. GTK 3 and Chromium publish a context menu as a top window; Qt only in an event. */
async function popupContents(
  context: Context,
  popup: Popup,
  found: Found[],
  otherRoots: Accessible[],
): Promise<Found[]> {
  const fills = async (object: Accessible): Promise<boolean> =>
    ((await distanceTo(object, popup.rect).catch(ignoreGone)) ?? Infinity) <= SAME_PLACE_PIXELS;
  const contents = async (root: Accessible): Promise<Found[]> =>
    (await root
      .states()
      .then((states) => walk(root, states, []))
      .catch(ignoreGone)) ?? [];
  for (const root of otherRoots) if (await fills(root)) return (await contents(root)).slice(1);
  if (context.toolkit !== "qt" || !popup.isMenu) return [];
  for (const { object } of found) {
    if (/^(menu|list)$/.test(object.role) && (await fills(object))) return [];
  }
  let menu: Accessible | undefined;
  const isAnnounced = async (): Promise<boolean> => {
    for (const reference of context.bus.announced()) {
      menu = await menuAround(context, reference).catch(ignoreGone);
      if (menu && (await menu.states()).showing && (await fills(menu))) return true;
    }
    return false;
  };
  const { waiter } = context.session;
  if (!(await waiter.until(isAnnounced, MENU_EVENT_LIMIT_MS))) {
    // The menu opened before we listened. Moving its highlight makes it send another event.
    await context.window.press([namedKey("down")]);
    if (!(await waiter.until(isAnnounced, MENU_EVENT_LIMIT_MS))) return [];
  }
  return menu ? contents(menu) : [];
}

async function menuAround(context: Context, reference: Reference): Promise<Accessible | undefined> {
  let object = await Accessible.at(context, reference);
  if (object.role === "menu item")
    object = await Accessible.at(context, await object.get("Accessible.Parent"));
  return object.role === "menu" ? object : undefined;
}
