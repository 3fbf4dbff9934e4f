// Takes pictures of the screen and of windows.
import { type Bitmap, encodePng, opaqueBitmap } from "../../../../native/bitmap.js";
import { hasCaughtUp } from "../../../../native/catching-up.js";
import type { Bounds, Desktop, TopWindow, Widget } from "../../../../native/desktop.js";
import { DesktopFailure } from "../../../../native/desktop-failure.js";
import {
  formatRect,
  heightOf,
  intersection,
  isEmpty,
  pointsIn,
  type Rect,
  widthOf,
} from "../../../../native/geometry.js";
import type { DesktopState } from "../desktop-state.js";

/** A picture of this size takes 200 MB, which still fits into a variable. */
const MAX_PIXELS = 50_000_000;
const SETTLE_STEP_MS = 40;
const SETTLE_STEPS = 15;

/** A picture of an area. Parts off the screen are black. */
function pictureOfArea(desktop: Desktop, area: Rect): Bitmap {
  const [width, height] = [widthOf(area), heightOf(area)];
  if (isEmpty(area)) {
    throw new DesktopFailure(
      `the rectangle ${formatRect(area)} is empty; coordinates are left,top,right,bottom, not a width and height`,
    );
  }
  if (!(width * height <= MAX_PIXELS)) {
    throw new DesktopFailure(
      `${width}x${height} is past the limit of 50 million pixels; capture a smaller area`,
    );
  }
  const visible = intersection(area, desktop.screen());
  if (widthOf(visible) === width && heightOf(visible) === height) return desktop.capture(area);
  const pixels = Buffer.alloc(width * height * 4);
  if (!isEmpty(visible)) {
    const part = desktop.capture(visible);
    const rowBytes = part.width * 4;
    for (let row = 0; row < part.height; row++) {
      const to = ((visible.top - area.top + row) * width + visible.left - area.left) * 4;
      part.pixels.copy(pixels, to, row * rowBytes, (row + 1) * rowBytes);
    }
  }
  return opaqueBitmap(width, height, pixels);
}

/**
 * A picture of the screen as it is. The located window gets time to paint, but is not brought to the front.
 */
export function pictureOfScreen(state: DesktopState, area: Rect): Promise<Bitmap> {
  let { window } = state;
  return settled(state, async () => {
    if (window && state.mayBePainting && !(await hasCaughtUp(window))) window = undefined;
    return pictureOfArea(state.desktop, area);
  });
}

/** Pixels come from the screen, so the window is brought to the front first. */
export async function pictureOfWidget(
  state: DesktopState,
  widget: Widget,
  areaOf: (bounds: Bounds) => Rect,
): Promise<Bitmap> {
  const { window } = widget;
  const activation = await window.activate();
  if (activation === "refused" && !(await isInSight(window))) {
    throw new DesktopFailure("the window is hidden and does not come to the front; close what covers it");
  }
  if (activation !== "was active") state.mayBePainting = true;
  return settled(state, async () => {
    if (state.mayBePainting) await window.catchUp();
    return pictureOfArea(state.desktop, areaOf(await widget.bounds()));
  });
}

async function isInSight(window: TopWindow): Promise<boolean> {
  const { client } = await window.bounds();
  return pointsIn(client).some((point) => window.isOnTopAt(point));
}

/** If something may be painting, takes pictures until two in a row are equal, or else gives the last. */
async function settled(state: DesktopState, take: () => Promise<Bitmap>): Promise<Bitmap> {
  let picture = await take();
  for (let step = 0; state.mayBePainting && step < SETTLE_STEPS; step++) {
    const previous = picture;
    await state.machine.sleep(SETTLE_STEP_MS);
    picture = await take();
    if (picture.pixels.equals(previous.pixels)) break;
  }
  state.mayBePainting = false;
  return picture;
}

/**
 * Moves the pointer to the screen's edge, so that it highlights no control. A corner might trigger an action.
 */
export function parkPointer(state: DesktopState): void {
  const { top, right, bottom } = state.desktop.screen();
  state.desktop.movePointer({ x: right - 1, y: (top + bottom) >> 1 });
  state.mayBePainting = true;
}

/** Keeps a picture with the script's result, and gives it as a PNG. */
export function attachPicture({ machine }: DesktopState, name: string, picture: Bitmap): Buffer {
  const data = encodePng(picture);
  machine.host.attach({ name, mediaType: "image/png", data });
  machine.allocated(picture.pixels.length);
  return data;
}
