// Finds what could be writing in a picture, without reading it. Flat colour, shades and lines are none.
import type { Bitmap } from "../../../../native/bitmap.js";
import { heightOf, type Rect, widthOf } from "../../../../native/geometry.js";

/** The least step between two pixels, in any colour, that is an edge. Greyed-out text has more. */
const CONTRAST = 40;
/** A straight edge of this length belongs to a line or frame. */
const LINE_PIXELS = 40;
/** Edges this near each other in a row belong together, as the letters of a word do. */
const LETTER_GAP = 4;
const SMALLEST_LETTER = { width: 4, height: 7 };
/** Edges for each pixel of a mark's width and height. A round corner has fewer. */
const LEAST_DENSITY = 1.4;
const SHORTEST_WORD = 20;

/** Edges that belong together: a letter, a word, an icon or a part of a drawing. */
export interface Mark {
  rect: Rect;
  /** The number of the area that it lies in. */
  owner: number;
  /** Whether it is wider than a letter or an icon. */
  isWord: boolean;
}

/** `owners` has the number of an area for each pixel. Pixels with 0 are left out. */
export function* marksIn(picture: Bitmap, owners: Int32Array): Generator<Mark> {
  const { width, height } = picture;
  const edges = edgesOf(picture, owners);
  const lines = [...longRuns(edges, height, width, width, 1), ...longRuns(edges, width, 1, height, width)];
  for (const at of lines) edges[at] = 0;
  for (let at = edges.indexOf(1); at >= 0; at = edges.indexOf(1, at)) {
    const { rect, count } = takeConnected(edges, width, at);
    const [across, down] = [widthOf(rect), heightOf(rect)];
    if (across < SMALLEST_LETTER.width || down < SMALLEST_LETTER.height) continue;
    if (count < LEAST_DENSITY * (across + down)) continue;
    yield { rect, owner: owners[at] as number, isWord: across >= SHORTEST_WORD && across > 1.5 * down };
  }
}

/** 1 for each pixel that differs from the next to the right or below, in the same area. */
function edgesOf({ width, pixels }: Bitmap, owners: Int32Array): Uint8Array {
  const step = (a: number, b: number): number => Math.abs((pixels[a] as number) - (pixels[b] as number));
  const differs = (a: number, b: number): boolean =>
    owners[a] === owners[b] &&
    Math.max(step(4 * a, 4 * b), step(4 * a + 1, 4 * b + 1), step(4 * a + 2, 4 * b + 2)) >= CONTRAST;
  const edges = new Uint8Array(owners.length);
  for (let at = 0; at < owners.length; at++) {
    if (owners[at] === 0) continue;
    if (((at + 1) % width !== 0 && differs(at, at + 1)) || differs(at, at + width)) edges[at] = 1;
  }
  return edges;
}

/** The pixels of the straight edges along `count` rows or columns, which start `apart` from each other. */
function longRuns(edges: Uint8Array, count: number, apart: number, length: number, stride: number): number[] {
  const found: number[] = [];
  for (let line = 0; line < count; line++) {
    for (let index = 0, run = 0; index <= length; index++) {
      const at = line * apart + index * stride;
      if (index < length && edges[at]) run++;
      else {
        for (let back = run >= LINE_PIXELS ? run : 0; back > 0; back--) found.push(at - back * stride);
        run = 0;
      }
    }
  }
  return found;
}

/** Clears the edges that belong with the one at `start`, and measures them. */
function takeConnected(edges: Uint8Array, width: number, start: number): { rect: Rect; count: number } {
  const rect = { left: width, top: Math.floor(start / width), right: 0, bottom: 0 };
  const open = [start];
  let count = 0;
  edges[start] = 0;
  for (let at = open.pop(); at !== undefined; at = open.pop(), count++) {
    const [x, y] = [at % width, Math.floor(at / width)];
    rect.left = Math.min(rect.left, x);
    rect.right = Math.max(rect.right, x + 1);
    rect.bottom = Math.max(rect.bottom, y + 1);
    for (let row = y - 1; row <= y + 1; row++) {
      for (
        let column = Math.max(0, x - LETTER_GAP);
        column <= Math.min(width - 1, x + LETTER_GAP);
        column++
      ) {
        if (!edges[row * width + column]) continue;
        edges[row * width + column] = 0;
        open.push(row * width + column);
      }
    }
  }
  return { rect, count };
}
