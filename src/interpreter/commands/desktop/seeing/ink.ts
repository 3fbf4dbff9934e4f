// Separates what is written in a window from its surfaces and borders, whatever their colours.
import type { Bitmap } from "../../../../native/bitmap.js";
import type { Rect } from "../../../../native/geometry.js";

/** One byte for each pixel. */
export interface GreyPicture {
  readonly width: number;
  readonly height: number;
  readonly levels: Uint8Array;
}

export interface Ink extends GreyPicture {
  /** Whether a border, or the edge of a surface, runs through this stretch of a row. */
  isDivided(y: number, left: number, right: number): boolean;
}

/** Neighbours that differ by no more than this have one colour, so that a gradient is one surface. */
const SAME_COLOUR = 4;
/** A patch of one colour that is this wide or high is no letter of an ordinary size. */
const MIN_SURFACE = 22;
/** Within such a patch, a straight run of this length is no part of a letter that touches it. */
const MIN_RUN = 14;
export const MAX_LETTER_HEIGHT = 120;
const MIN_EDGE_CONTRAST = 24;
const MIN_STEM_CONTRAST = 80;
/** How far from a pixel its background is looked for. */
const REACH = 60;

/** How far each pixel is from the colour behind it. Surfaces and lines give 0. */
export function inkOf(picture: Bitmap): Ink {
  const { width, height, pixels } = picture;
  const isBackground = backgroundOf(picture);
  const levels = new Uint8Array(width * height);
  const around: number[] = [];
  const look = (from: number, step: number, room: number): void => {
    for (let count = Math.min(room, REACH), at = from + step; count > 0; count--, at += step) {
      if (isBackground[at]) return void around.push(at);
    }
  };
  for (let at = 0; at < levels.length; at++) {
    if (isBackground[at]) continue;
    const [x, y] = [at % width, Math.floor(at / width)];
    around.length = 0;
    look(at, -1, x);
    look(at, 1, width - 1 - x);
    look(at, -width, y);
    look(at, width, height - 1 - y);
    levels[at] = distance(pixels, at, mostTypical(pixels, around) ?? at);
  }
  eraseDottedLines(levels, 1);
  eraseDottedLines(levels, width);
  const isDivided = (y: number, left: number, right: number): boolean => {
    for (let at = y * width + left + 1; at < y * width + right; at++) {
      if (isBackground[at] && isBackground[at - 1] && distance(pixels, at, at - 1) > MIN_EDGE_CONTRAST)
        return true;
    }
    return false;
  };
  return { width, height, levels, isDivided };
}

/** The mean difference of two pixels' channels, which evens out the coloured edges of smoothed text. */
function distance(pixels: Buffer, a: number, b: number): number {
  const blue = Math.abs((pixels[4 * a] as number) - (pixels[4 * b] as number));
  const green = Math.abs((pixels[4 * a + 1] as number) - (pixels[4 * b + 1] as number));
  const red = Math.abs((pixels[4 * a + 2] as number) - (pixels[4 * b + 2] as number));
  return ((blue + green + red) / 3) | 0;
}

/** The pixel that is most like the others: beside a border, that is not the border. */
function mostTypical(pixels: Buffer, candidates: number[]): number | undefined {
  let best: number | undefined;
  let least = Number.POSITIVE_INFINITY;
  for (const candidate of candidates) {
    let sum = 0;
    for (const other of candidates) sum += distance(pixels, candidate, other);
    if (sum === 0) return candidate;
    if (sum < least) [best, least] = [candidate, sum];
  }
  return best;
}

function backgroundOf(picture: Bitmap): Uint8Array {
  const { width, height, pixels } = picture;
  const size = width * height;
  const [joinsLeft, joinsUp] = [new Uint8Array(size + 1), new Uint8Array(size + width)];
  for (let at = 0; at < size; at++) {
    if (at % width > 0 && distance(pixels, at, at - 1) <= SAME_COLOUR) joinsLeft[at] = 1;
    if (at >= width && distance(pixels, at, at - width) <= SAME_COLOUR) joinsUp[at] = 1;
  }
  const isSurface = surfacesOf(picture, joinsLeft, joinsUp);
  const isBackground = new Uint8Array(size);
  for (const [joins, step] of [[joinsUp, width] as const, [joinsLeft, 1] as const]) {
    for (let start = 0; start < size; start++) {
      if (joins[start] || !isSurface[start]) continue;
      let end = start + step;
      while (joins[end]) end += step;
      // A stub that leaves an upright line, as before the title of a frame, would be read as a minus.
      const isStub = isBackground[start] || isBackground[end - step];
      if (isStub || end - start >= MIN_RUN * step)
        for (let at = start; at < end; at += step) isBackground[at] = 1;
    }
  }
  return isBackground;
}

/** Marks the patches of one colour that are no letters. */
function surfacesOf(picture: Bitmap, joinsLeft: Uint8Array, joinsUp: Uint8Array): Uint8Array {
  const { width, height } = picture;
  const size = width * height;
  const [isSurface, isVisited, patch] = [new Uint8Array(size), new Uint8Array(size), new Int32Array(size)];
  let area = 0;
  let outline = 0;
  const visit = (isJoined: number | undefined, at: number): void => {
    if (!isJoined) outline++;
    else if (!isVisited[at]) {
      isVisited[at] = 1;
      patch[area++] = at;
    }
  };
  for (let first = 0; first < size; first++) {
    if (isVisited[first]) continue;
    area = outline = 0;
    visit(1, first);
    for (let index = 0; index < area; index++) {
      const at = patch[index] as number;
      visit(joinsLeft[at], at - 1);
      visit(joinsLeft[at + 1], at + 1);
      visit(joinsUp[at], at - width);
      visit(joinsUp[at + width], at + width);
    }
    if (area < MIN_RUN || !isSurfacePatch(picture, patch.subarray(0, area), outline)) continue;
    for (let index = 0; index < area; index++) isSurface[patch[index] as number] = 1;
  }
  return isSurface;
}

/** The rectangle around pixels that are given by their indexes. */
export function boxOfPixels(pixels: ArrayLike<number>, width: number): Rect {
  let [left, right, first, last] = [width, 0, Number.POSITIVE_INFINITY, 0];
  for (let index = 0; index < pixels.length; index++) {
    const at = pixels[index] as number;
    left = Math.min(left, at % width);
    right = Math.max(right, at % width);
    first = Math.min(first, at);
    last = Math.max(last, at);
  }
  return { left, top: Math.floor(first / width), right: right + 1, bottom: Math.floor(last / width) + 1 };
}

function isSurfacePatch({ width, pixels }: Bitmap, patch: Int32Array, outline: number): boolean {
  const { left, top, right, bottom } = boxOfPixels(patch, width);
  const [across, down] = [right - left, bottom - top];
  const isLarge = Math.max(across, down) >= MIN_SURFACE;
  const middle = patch[patch.length >> 1] as number;
  // The smoothed edge of a large letter's stem has the stem on one side. A line has none.
  if (across === 1)
    return (
      isLarge && !(down <= MAX_LETTER_HEIGHT && distance(pixels, middle - 1, middle + 1) > MIN_STEM_CONTRAST)
    );
  if (isLarge && !isLargeLetter(across, down, patch.length, outline)) return true;
  // The frame of a short label, and the face within it, have the size of a letter, but fill the edges of their box.
  const isOnEdge = (at: number): boolean =>
    [left, right - 1].includes(at % width) || [top, bottom - 1].includes(Math.floor(at / width));
  return (
    down >= MIN_RUN && across >= down / 2 && patch.filter(isOnEdge).length >= 0.85 * 2 * (across + down - 2)
  );
}

/** A letter's strokes grow with it, unlike a border's, and leave much of its box empty, unlike a button's face. */
function isLargeLetter(width: number, height: number, area: number, outline: number): boolean {
  const stroke = (2 * area) / outline;
  if (height > MAX_LETTER_HEIGHT || width > 1.6 * height || stroke >= height / 4) return false;
  const isStem = width < height / 3 && area > (width * height) / 2;
  return isStem || (stroke >= Math.max(1.5, height / 20) && area < 0.7 * width * height);
}

/** Erases the dotted frames that show the keyboard focus. `step` leads to the next pixel along a line. */
function eraseDottedLines(levels: Uint8Array, step: number): void {
  for (let start = 0; start < levels.length; start++) {
    if (!levels[start]) continue;
    let end = start;
    while (levels[end] === levels[start] && levels[end + step] === 0) end += 2 * step;
    if (end - start >= MIN_RUN * step) for (let at = start; at < end; at += 2 * step) levels[at] = 0;
  }
}
