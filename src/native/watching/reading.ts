// One reading of a window, and what lay at a point in it.
import type { Desktop, TopWindow } from "../desktop.js";
import { CannotSee, NotResponding } from "../desktop-failure.js";
import {
  contains,
  heightOf,
  intersection,
  isEmpty,
  type Point,
  type Rect,
  union,
  widthOf,
} from "../geometry.js";
import type { Contents, Observer, Place } from "./observer.js";
import type { UserInput, WindowView } from "./user-input.js";

const NO_CONTENTS: Contents = { controls: [], menuEntries: [], items: [], focus: undefined };

export interface Reading {
  readonly view: WindowView;
  readonly contents: Contents;
  /** The program's open menus and drop-down lists. */
  readonly popups: readonly Rect[];
}

export async function readWindow(desktop: Desktop, observer: Observer, window: TopWindow): Promise<Reading> {
  const [bounds, surfaces] = [await window.bounds(), window.surfaces()];
  const popups = surfaces.slice(1);
  const contents = await observer.contentsOf(window).catch((error) => {
    if (error instanceof CannotSee && !(error instanceof NotResponding)) return NO_CONTENTS;
    throw error;
  });
  const area = intersection(popups.reduce(union, bounds.outer), desktop.screen());
  const picture = isEmpty(area) ? undefined : { area, bitmap: desktop.capture(area) };
  const controls = contents.controls.map(({ target }) => target);
  return { view: { window, bounds, surfaces, controls, picture }, contents, popups };
}

/** For a window that got input before it could be read. */
export async function unreadWindow(window: TopWindow): Promise<Reading> {
  const [bounds, surfaces] = [await window.bounds(), window.surfaces()];
  const view = { window, bounds, surfaces, controls: [], picture: undefined };
  return { view, contents: NO_CONTENTS, popups: [] };
}

export async function targetsAt(
  { contents, popups }: Reading,
  point: Point,
): Promise<Pick<UserInput, "isInPopup" | "control" | "menuEntry" | "item">> {
  const { controls, menuEntries, items } = contents;
  const isHit = ({ rect }: Place<unknown>): boolean => contains(rect, point);
  // Some menus are drawn inside their window, and some popups publish nothing.
  const layers = [...controls, ...menuEntries, ...items].filter(isHit).map(({ layer }) => layer);
  const topLayer = Math.max(Number(popups.some((rect) => contains(rect, point))), ...layers);
  const size = ({ rect }: Place<unknown>): number => widthOf(rect) * heightOf(rect);
  const innermost = <T>(places: Place<T>[]): T | undefined =>
    places
      .filter((place) => place.layer === topLayer && isHit(place))
      .sort((a, b) => size(b) - size(a))
      .at(-1)?.target;
  return {
    isInPopup: topLayer > 0,
    control: innermost(controls),
    menuEntry: innermost(menuEntries),
    item: await innermost(items)?.(),
  };
}

/** Where a key went, by the readings before and after it. One password field among them is enough. */
export function focusBy(witnesses: (Reading | undefined)[]): Pick<UserInput, "focused" | "isPassword"> {
  const seen = witnesses.flatMap((reading) => reading?.contents.focus ?? []);
  const password = seen.find(({ control }) => control.isPassword);
  if (password) return { focused: password.control, isPassword: true };
  const plain = seen.flatMap(({ control, mayHideInput }) => (mayHideInput ? [] : control.identity));
  const isKnown = seen.length > 0 && seen.every(({ control }) => plain.includes(control.identity));
  return { focused: seen[0]?.control, isPassword: isKnown ? false : "unknown" };
}
