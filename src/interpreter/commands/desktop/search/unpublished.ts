// Looks at a window for writing that none of its controls accounts for. While there is some, a search that
// finds nothing proves nothing.
import type { Bitmap } from "../../../../native/bitmap.js";
import { Unpublished } from "../../../../native/desktop-failure.js";
import {
  formatRect,
  grown,
  heightOf,
  intersection,
  isEmpty,
  type Rect,
  widthOf,
} from "../../../../native/geometry.js";
import type { Area, Layout } from "../../../../native/layout.js";
import type { Search } from "../declarations/search-syntax.js";
import { marksIn } from "./marks.js";

/** The classes of text and rows, which is what programs draw themselves. */
const DRAWN_CLASSES =
  /^(static|label|paragraph|heading|list|list box|tree|table|(list|tree) item|table (cell|row)|page tab|status ?bar( part)?)$/i;
/** Focus rings and shadows reach this far out of their controls. */
const RIM_PIXELS = 3;
/** The size of the handle in a window's lower right corner. */
const GRIP_PIXELS = 24;
/** A smaller area has room for an icon or a handle, but not for a text. */
const SMALLEST_TEXT_AREA = { width: 33, height: 12 };
const CURE = "look for a text there with SEE., or add the class of a control, as in ct|Button|OK";

/** Whether what a search is for could be drawn by the program, without being a control. */
export function mayBeDrawn({ className, controlId }: Search): boolean {
  return controlId === undefined && (className === undefined || DRAWN_CLASSES.test(className));
}

export interface Drawn {
  area: Area;
  /** Another window hides a part of it, so that there may be writing or not. */
  isCovered: boolean;
}

/** The areas that show what they do not publish. */
export async function drawnAreas(
  layout: Layout,
  screen: Rect,
  capture: (place: Rect) => Promise<Bitmap> | Bitmap,
): Promise<Drawn[]> {
  const place = layout.areas[0] && intersection(layout.areas[0].rect, screen);
  return !place || isEmpty(place) ? [] : drawnInPicture(layout, await capture(place), place);
}

function drawnInPicture(layout: Layout, picture: Bitmap, place: Rect): Drawn[] {
  const { areas, windowsInFront, popupsInFront } = layout;
  const owners = new Int32Array(picture.width * picture.height);
  function* rowsOf(rect: Rect): Generator<Int32Array> {
    const part = intersection(rect, place);
    for (let y = part.top; y < part.bottom && !isEmpty(part); y++) {
      const start = (y - place.top) * picture.width + part.left - place.left;
      yield owners.subarray(start, start + widthOf(part));
    }
  }
  const assign = (rect: Rect, owner: number): void => {
    for (const row of rowsOf(rect)) row.fill(owner);
  };
  areas.forEach(({ rect, kind }, index) => {
    if (kind !== "read") assign(rect, index + 1);
    else if (!isEmpty(rect)) assign(grown(rect, RIM_PIXELS), 0);
  });
  const { right, bottom } = (areas[0] as Area).rect;
  const grip = { left: right - GRIP_PIXELS, top: bottom - GRIP_PIXELS, right, bottom };
  for (const rect of [grip, ...popupsInFront]) assign(rect, 0);
  const covered = new Set<number>();
  for (const rect of windowsInFront) {
    for (const row of rowsOf(rect)) for (const owner of new Set(row)) covered.add(owner);
    assign(rect, 0);
  }
  const isEmptyArea = (owner: number): boolean => hasRoomForText(areas[owner - 1]);
  const written = new Set<number>();
  // Between other controls, single marks are arrows, handles and icons.
  for (const { owner, isWord } of marksIn(picture, owners))
    if (isWord || isEmptyArea(owner)) written.add(owner);
  return [...new Set([...written, ...[...covered].filter(isEmptyArea)])].map((owner) => ({
    area: areas[owner - 1] as Area,
    isCovered: !written.has(owner),
  }));
}

function hasRoomForText(area: Area | undefined): boolean {
  if (area?.kind !== "empty") return false;
  return widthOf(area.rect) >= SMALLEST_TEXT_AREA.width && heightOf(area.rect) >= SMALLEST_TEXT_AREA.height;
}

export function describeDrawn({ area, isCovered }: Drawn): Unpublished {
  const place = `the ${area.noun} at ${formatRect(area.rect)}`;
  return new Unpublished(
    isCovered
      ? `${place} publishes nothing, and another window hides what it shows; close or move that window`
      : `${place} shows something that its program does not publish; ${CURE}`,
  );
}
