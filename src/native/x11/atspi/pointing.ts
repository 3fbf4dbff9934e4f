// Brings an object under the mouse.
import { setTimeout as sleep } from "node:timers/promises";
import { ANSWER_LIMIT_MS, DesktopFailure } from "../../desktop-failure.js";
import {
  contains,
  formatRect,
  heightOf,
  intersection,
  isEmpty,
  middleOf,
  type Point,
  type Rect,
} from "../../geometry.js";
import { popupsOf } from "../window-info.js";
import { Accessible } from "./accessible.js";
import { LIST_ROLES, MENU_ITEM_ROLES } from "./roles.js";
import { isCoveredByLayer, tellWindowItsPlace } from "./swing.js";
import { isStackPage, isWebContent } from "./visibility.js";

const SCROLL_ANYWHERE = 6;
/** GTK 3 gives a cell that is out of sight a coordinate below this. */
const NOWHERE = -(2 ** 30);
const FRAME_MS = 35;
const HIT_TEST_ROUNDS = 5;
const AT_REST_LIMIT_MS = 2000;
const MAX_SCROLL_ROUNDS = 40;
const MAX_WHEEL_STEPS = 500;

type Part = "middle" | "any part";

/** Scrolls until the object's middle, or for a wide row some part at that height, is in sight. Tells whether it is. */
export async function scrollIntoView(object: Accessible, needs: Part = "middle"): Promise<boolean> {
  if (isWebContent(object)) {
    await object.call("Component.ScrollTo", "u", SCROLL_ANYWHERE);
    return (await object.states()).showing && !(await isCoveredInPage(object));
  }
  if (
    object.toolkit === "gtk3" &&
    object.role === "table cell" &&
    (await object.rawExtents()).top < NOWHERE
  ) {
    // Focusing the cell scrolls to it. That also moves the table's cursor, as the click will.
    await object.call("Component.GrabFocus");
    return (await extentsAtRest(object, true)).top >= NOWHERE;
  }
  const isSwing = object.toolkit === "java";
  if (isSwing) await tellWindowItsPlace(object);
  return (
    (await scrollToPart(object, (extents) => extents, needs)) &&
    !(isSwing && (await isCoveredByLayer(object)))
  );
}

/** Scrolls a Swing list to where a row should be. The row itself has no place while it is out of sight. */
export function scrollToRow(list: Accessible, row: number, rowCount: number): Promise<boolean> {
  const placeOfRow = (extents: Rect): Rect => {
    const topOf = (index: number): number => extents.top + Math.round((heightOf(extents) * index) / rowCount);
    return { ...extents, top: topOf(row), bottom: topOf(row + 1) };
  };
  return scrollToPart(list, placeOfRow, "any part");
}

async function scrollToPart(
  object: Accessible,
  partOf: (extents: Rect) => Rect,
  needs: Part,
): Promise<boolean> {
  const { session, window } = object.context;
  let pixelsPerStep = 0;
  for (let round = 0; round < MAX_SCROLL_ROUNDS; round++) {
    const before = partOf(await extentsAtRest(object, round > 0));
    const clipping = await firstToClip(object, before, needs);
    if (!clipping) return true;
    const [holder, area] = clipping;
    const [from, to] = [middleOf(before), middleOf(area)];
    const isRowList =
      LIST_ROLES.has(holder.role) && holder.role !== "page tab list" && holder.toolkit !== "gtk4";
    if (!isRowList && holder.toolkit !== "java") {
      if (await moveScrollBar(holder, { x: from.x - to.x, y: from.y - to.y }, area)) continue;
      return false;
    }
    // A list of rows publishes no scroll bars, and Swing's cannot be set, so the wheel is used. The first step
    // shows how far one goes.
    const distance = from.y - to.y;
    const steps = Math.min(
      MAX_WHEEL_STEPS,
      pixelsPerStep ? Math.max(1, Math.round(Math.abs(distance) / pixelsPerStep)) : 1,
    );
    const isOnlyBeside = from.y >= area.top && from.y < area.bottom;
    if (isOnlyBeside || !window.isOnTopAt(to)) return false;
    window.scroll(to, Math.sign(distance) * steps);
    await session.waiter.until(
      async () => partOf(await object.extents()).top !== before.top,
      AT_REST_LIMIT_MS,
    );
    pixelsPerStep = Math.abs(partOf(await extentsAtRest(object, true)).top - before.top) / steps;
    if (pixelsPerStep === 0) return false;
  }
  return false;
}

/** The nearest ancestor that cuts the object off, and its area. A popup is cut off by nothing above it. */
async function firstToClip(
  object: Accessible,
  extents: Rect,
  needs: Part,
): Promise<[Accessible, Rect] | undefined> {
  const middle = middleOf(extents);
  for (let inner = object; inner.parent; inner = inner.parent) {
    const holder = inner.parent;
    if (inner.surface || inner.role === "menu" || holder.role === "combo box") return undefined;
    // Only these containers clip. In GTK 3 the extents of others mislead: a page is a child of its tab.
    const clips =
      holder.toolkit === "qt" || holder.role === (holder.toolkit === "java" ? "viewport" : "scroll pane");
    if (!clips || isStackPage(holder)) continue;
    const area = await viewportOf(holder);
    const x = needs === "middle" ? middle.x : middleOf(intersection(extents, area)).x;
    if (!contains(area, { x, y: middle.y })) return [holder, area];
  }
  return undefined;
}

/** The area in which a container shows its contents, without the header of a Qt table. */
async function viewportOf(holder: Accessible): Promise<Rect> {
  const area = await holder.extents();
  if (!/^(table|tree)/.test(holder.role)) return area;
  const header = await (await holder.find("Table.GetColumnHeader", "i", 0))?.extents();
  const isAbove = header && !isEmpty(header) && header.bottom < area.top + heightOf(area) / 2;
  return isAbove ? { ...area, top: Math.max(area.top, header.bottom) } : area;
}

/**
 * Scrolls by setting a scroll bar. The wheel would change any spin box or slider that passes under the
 * pointer.
 */
async function moveScrollBar(holder: Accessible, by: Point, area: Rect): Promise<boolean> {
  const isVertical = Math.abs(by.y) * 2 >= heightOf(area);
  const near = [
    ...(await holder.children()),
    ...(holder.toolkit === "qt" ? ((await holder.parent?.children()) ?? []) : []),
  ];
  for (const candidate of near) {
    const inner =
      candidate.role === "filler" || candidate.role === "scroll bar" ? await candidate.children() : [];
    for (const bar of [candidate, ...inner]) {
      const isBar = [bar.role, candidate.role].includes("scroll bar") && (await bar.has("Value"));
      if (!isBar) continue;
      const { left, right, top, bottom } = await bar.rawExtents();
      const runsDown = bar.toolkit === "qt" ? bottom - top > right - left : (await bar.states()).vertical;
      if (runsDown !== isVertical) continue;
      const before = await bar.get<number>("Value.CurrentValue");
      await bar.context.bus.setValue(bar.reference, before + (isVertical ? by.y : by.x));
      if ((await bar.get<number>("Value.CurrentValue")) !== before) return true;
    }
  }
  return false;
}

/**
 * Whether a dialog or banner of the web page covers the object. A label does not, as it passes its clicks on.
 */
async function isCoveredInPage(object: Accessible): Promise<boolean> {
  const page = object.ancestors.find(({ role }) => role === "document web") as Accessible;
  // Chromium's first answers to a hit test are guesses, until its renderer has caught up, so it is repeated.
  // The page may still be scrolling too, so the place is asked for each time.
  const hitTest = async (): Promise<Accessible | undefined> =>
    page.descendantAt(middleOf(await object.extents()));
  for (let round = 0; round < HIT_TEST_ROUNDS; round++) {
    await hitTest();
    await sleep(FRAME_MS);
    await object.context.window.catchUp();
  }
  const hit = await hitTest();
  if (!hit || object.ancestors.some(({ path }) => path === hit.path)) return false;
  for (const reference of await hit.lineage()) {
    if (reference[1] === object.path) return false;
    if (reference[1] === page.path) break;
    if ((await Accessible.at(object.context, reference)).role === "label") return false;
  }
  return true;
}

/**
 * Points at a menu item, and tells whether a click would pick it: a program that is wrong about the item's place
 * highlights another one. True for all else.
 */
export async function isPickedAt(item: Accessible, point: Point): Promise<boolean> {
  const menu = item.parent;
  if (!MENU_ITEM_ROLES.has(item.role) || !menu || menu.role === "menu bar" || isWebContent(item)) return true;
  const { session, window } = item.context;
  const isLit = async (entry: Accessible): Promise<boolean> =>
    (await entry.states())[item.toolkit === "java" ? "armed" : "selected"];
  let nudge = 0;
  const isRight = async (): Promise<boolean> => {
    // A menu ignores a pointer that has not moved since it opened.
    session.movePointer({ x: point.x + (nudge++ % 2), y: point.y });
    await window.catchUp();
    if (await isLit(item)) return true;
    // Not every toolkit tells of its highlight.
    return item.toolkit !== "java" && !(await Promise.all((await menu.children()).map(isLit))).includes(true);
  };
  return session.waiter.until(isRight, AT_REST_LIMIT_MS);
}

/** Whether an open menu or list covers the object or, as in GTK, would swallow the click to close itself. */
export async function isBlockedByPopup(object: Accessible): Promise<boolean> {
  const { session, window, toolkit } = object.context;
  const popups = popupsOf(session.x, window.pid);
  const line = [object, ...object.ancestors];
  const hasPopups = ({ role }: Accessible): boolean => /^(menu|menu bar|combo box)$/.test(role);
  const isInWindow = line.find(({ surface }) => surface)?.surface === window.handle;
  if (popups.length === 0 || !isInWindow || line.some(hasPopups)) return false;
  if (toolkit.startsWith("gtk")) return session.input.isMouseGrabbed();
  const middle = middleOf(await object.extents());
  return popups.some(({ rect }) => contains(rect, middle));
}

async function extentsAtRest(object: Accessible, mayMove: boolean): Promise<Rect> {
  const { session, window } = object.context;
  if (mayMove) await window.catchUp();
  let extents = await object.extents();
  const rests = async (): Promise<boolean> => {
    const before = extents;
    await sleep(FRAME_MS);
    extents = await object.extents();
    return formatRect(extents) === formatRect(before);
  };
  if (mayMove) await session.waiter.until(rests, AT_REST_LIMIT_MS);
  return extents;
}

/** A real click on the part of a row, tab or menu item that is in sight. */
export async function clickOn(object: Accessible, pointIn: (area: Rect) => Point = middleOf): Promise<void> {
  const { session, window } = object.context;
  let point = { x: 0, y: 0 };
  const isReachable = async (): Promise<boolean> => {
    if (!(await scrollIntoView(object, "any part"))) return false;
    const extents = await extentsAtRest(object, true);
    // A Swing list is as large as all its rows, and its viewport cuts it off.
    const list = object.ancestors.find(({ role, toolkit }) =>
      toolkit === "java" ? role === "viewport" : LIST_ROLES.has(role),
    );
    const inList = list && intersection(extents, await list.extents());
    point = pointIn(inList && !isEmpty(inList) ? inList : extents);
    return !isEmpty(extents) && window.isOnTopAt(point) && isPickedAt(object, point);
  };
  if (!(await session.waiter.until(isReachable, ANSWER_LIMIT_MS))) {
    throw new DesktopFailure(`the ${object.role} is covered or cannot be scrolled into sight; use WIN.Keys`);
  }
  window.click(point, "single");
}
