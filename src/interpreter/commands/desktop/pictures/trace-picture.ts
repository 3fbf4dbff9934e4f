// The picture that a trace keeps of a desktop command.
import { type Bitmap, encodePng } from "../../../../native/bitmap.js";
import type { Widget } from "../../../../native/desktop.js";
import { DesktopFailure, NotResponding } from "../../../../native/desktop-failure.js";
import {
  grown,
  heightOf,
  intersection,
  isEmpty,
  type Point,
  type Rect,
  union,
  widthOf,
} from "../../../../native/geometry.js";
import type { DesktopState } from "../desktop-state.js";

const MARGIN = 40;
/** A larger picture is halved until it fits. */
const MAX_WIDTH = 1400;
const LINE_WIDTH = 3;
const THIN_LINE_WIDTH = 2;
const DOT_RADIUS = 6;
/** Blue, green, red and alpha: a magenta that few programs use. */
const MARK = Buffer.from([0x90, 0x00, 0xff, 0xff]);

interface View {
  /** Where the mouse is about to press. */
  point?: Point | undefined;
  /** Why the command is about to fail. */
  failure?: unknown;
}

/**
 * Gives the trace the located window as it is now, with a frame around the target and a dot where the mouse
 * will press. With nothing located, or after a failure, it shows the whole screen. One command gets one picture.
 */
export async function tracePicture(state: DesktopState, view: View = {}): Promise<void> {
  const { trace } = state.machine;
  if (!trace || (state.isPictured && !view.failure)) return;
  state.isPictured = true;
  const screen = state.desktop.screen();
  // A program that has just failed to answer is not asked where the target is.
  const target = view.failure instanceof NotResponding ? undefined : await placeOf(state.target);
  const window = view.failure ? undefined : await placeOf(state.window);
  const around = window && intersection(grown(target ? union(window, target) : window, MARGIN), screen);
  const area = around && !isEmpty(around) ? around : screen;
  const picture = state.desktop.capture(area);
  const fill = (rect: Rect): void => fillRect(picture, area, rect);
  const frame = (inner: Rect, lineWidth: number): void => {
    const outer = grown(inner, lineWidth);
    fill({ ...outer, bottom: inner.top });
    fill({ ...outer, top: inner.bottom });
    fill({ ...outer, right: inner.left });
    fill({ ...outer, left: inner.right });
  };
  for (const found of state.marked.splice(0)) frame(found, THIN_LINE_WIDTH);
  if (target) frame(target, LINE_WIDTH);
  if (view.point) {
    const { x, y } = view.point;
    for (let dy = -DOT_RADIUS; dy <= DOT_RADIUS; dy++) {
      const dx = Math.round(Math.sqrt(DOT_RADIUS ** 2 - dy ** 2));
      fill({ left: x - dx, right: x + dx, top: y + dy, bottom: y + dy + 1 });
    }
  }
  let small = picture;
  while (small.width > MAX_WIDTH) small = halved(small);
  trace.picture(encodePng(small));
}

async function placeOf(widget: Widget | undefined): Promise<Rect | undefined> {
  try {
    return (await widget?.bounds())?.outer;
  } catch (error) {
    if (error instanceof DesktopFailure) return undefined;
    throw error;
  }
}

/** Paints `rect` in the colour of the marks, on a picture that shows `area` of the screen. */
function fillRect({ pixels }: Bitmap, area: Rect, rect: Rect): void {
  const part = intersection(rect, area);
  for (let row = 0; !isEmpty(part) && row < heightOf(part); row++) {
    const start = ((part.top - area.top + row) * widthOf(area) + part.left - area.left) * 4;
    pixels.fill(MARK, start, start + widthOf(part) * 4);
  }
}

function halved(large: Bitmap): Bitmap {
  const [width, height, stride] = [large.width >> 1, Math.max(1, large.height >> 1), large.width * 4];
  const pixels = Buffer.alloc(width * height * 4);
  const at = (index: number): number => large.pixels[index] ?? 0;
  for (let y = 0, to = 0; y < height; y++) {
    for (let byte = 0; byte < width * 4; byte++) {
      const from = 2 * y * stride + (byte >> 2) * 8 + (byte & 3);
      pixels[to++] = (at(from) + at(from + 4) + at(from + stride) + at(from + stride + 4)) >> 2;
    }
  }
  return { width, height, pixels };
}
