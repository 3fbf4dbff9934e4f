import type { Bitmap } from "../../../../native/bitmap.js";
import type { Widget } from "../../../../native/desktop.js";
import {
  contains,
  intersection,
  isEmpty,
  middleOf,
  type Point,
  type Rect,
  union,
} from "../../../../native/geometry.js";
import type { DesktopState } from "../desktop-state.js";
import { pictureOfWidget } from "../pictures/picture.js";
import { NotReady } from "../search/waiting.js";

/** A picture of a window or a control. */
export interface View {
  picture: Bitmap;
  /** Where the picture's corner is on the screen. */
  origin: Point;
  /** Whether what is pictured there belongs to the window, and not to one that covers it. */
  owns(found: { rect: Rect }): boolean;
}

/** A window is pictured with its open menus. */
export async function viewOf(state: DesktopState, widget: Widget): Promise<View> {
  const { window } = widget;
  const screen = state.desktop.screen();
  let [area, surfaces] = [screen, [screen]];
  // Half a painted text might match, and a hung program would show what is no longer true.
  state.mayBePainting = true;
  const picture = await pictureOfWidget(state, widget, ({ client }) => {
    surfaces = (widget === window ? window.surfaces() : [client])
      .map((each) => intersection(each, screen))
      .filter((each) => !isEmpty(each));
    if (surfaces.length === 0) throw new NotReady("the located window or control is off the screen");
    area = surfaces.reduce(union);
    return area;
  });
  const isOwn = (point: Point): boolean =>
    surfaces.some((each) => contains(each, point)) && window.isOnTopAt(point);
  return { picture, origin: { x: area.left, y: area.top }, owns: ({ rect }) => isOwn(middleOf(rect)) };
}
