import {
  type Findable,
  findable,
  type Locator,
  lastingTextOf,
  locatorFor,
  searchText,
} from "../interpreter/commands/desktop/search/locator.js";
import { hasClass, ignoreUnreadable } from "../interpreter/commands/desktop/search/matching.js";
import type { Widget } from "../native/desktop.js";
import type { SeenControl, WindowView } from "../native/watching/user-input.js";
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
