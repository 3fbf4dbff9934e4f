import {
  exactPattern,
  type Findable,
  findable,
  type Locator,
  lastingTextOf,
  locatorFor,
  searchText,
} from "../interpreter/commands/desktop/search/locator.js";
import { hasClass, ignoreUnreadable } from "../interpreter/commands/desktop/search/matching.js";
import type { Widget } from "../native/desktop.js";
import type { ItemTarget, SeenControl, WindowView } from "../native/watching/user-input.js";
import type { Target } from "./steps.js";

export const isOneOf = (widget: Widget, ...classNames: string[]): boolean =>
  classNames.some((className) => hasClass(widget, className));

export const textOf = (widget: Widget): Promise<string | undefined> => widget.text().catch(ignoreUnreadable);

/** `control` is one of the view's. */
export async function controlTarget(control: SeenControl, view: WindowView): Promise<Target> {
  const all = await Promise.all(view.controls.map(findable));
  const sought = all[view.controls.indexOf(control)] as Findable;
  // Its role, such as "password text", may tell it from the others of its class.
  const locators = control.classNames.map((name) => locatorFor(sought, all, lastingTextOf(sought), name));
  const locator = locators.find(({ count }) => count === 1) ?? (locators[0] as Locator);
  return {
    line: (waitSeconds) => `SCW.${searchText(locator, { waitSeconds })}`,
    identity: control.identity,
  };
}

/** On Windows a row is no control of the view, yet a search finds it. Undefined if its text does not tell it apart. */
export async function rowTarget(
  { holder, path }: ItemTarget,
  { window }: WindowView,
): Promise<Target | undefined> {
  const text = path.at(-1);
  if (!text || !window.innerControls || !isOneOf(holder, "list", "list box", "tree")) return undefined;
  const [className, pattern] = [isOneOf(holder, "tree") ? "tree item" : "list item", exactPattern(text)];
  const rows = (await window.innerControls(className).catch(ignoreUnreadable))?.widgets ?? [];
  if ((await Promise.all(rows.map(textOf))).filter((other) => other === text).length > 1) return undefined;
  return {
    line: (waitSeconds) => `SCW.${searchText({ className, pattern, nth: 1, count: 1 }, { waitSeconds })}`,
  };
}
