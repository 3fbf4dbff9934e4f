// Finds a small picture in a large one.
//
// Similarity is 1 less the squared differences of all channels, as a share of twice the small picture's own
// variance. So a plain background earns nothing, and another colour counts. Nearly every place is ruled out by
// sums over blocks, which cost the same for any size: the difference of two blocks' sums bounds that of their pixels.
import type { Bitmap } from "../../../../native/bitmap.js";
import { heightOf, intersection, isEmpty, type Rect, rectAt, widthOf } from "../../../../native/geometry.js";
import { linesOf } from "./lines.js";

export interface ImageMatch {
  rect: Rect;
  similarity: number;
}

/** A picture that fits more places than this is no help in finding one. */
const MAX_PLACES = 5000;
const MIN_BLOCK = 2;
const MAX_BLOCKS = 1024;

/** Sums over any rectangle of a picture's brightness, which is that of its three channels together. */
class Sums {
  readonly stride: number;
  readonly plain: Float64Array;
  readonly squared: Float64Array;

  constructor({ width, height, pixels }: Bitmap) {
    const stride = width + 1;
    const [plain, squared] = [
      new Float64Array(stride * (height + 1)),
      new Float64Array(stride * (height + 1)),
    ];
    for (let y = 0, from = 0; y < height; y++) {
      for (let x = 0, at = (y + 1) * stride + 1, sum = 0, squares = 0; x < width; x++, at++, from += 4) {
        const brightness =
          (pixels[from] as number) + (pixels[from + 1] as number) + (pixels[from + 2] as number);
        sum += brightness;
        squares += brightness * brightness;
        plain[at] = (plain[at - stride] as number) + sum;
        squared[at] = (squared[at - stride] as number) + squares;
      }
    }
    [this.stride, this.plain, this.squared] = [stride, plain, squared];
  }
}

/** The sum over a block, whose `down` is its height times the table's stride. */
function sumAt(table: Float64Array, corner: number, across: number, down: number): number {
  const upper = (table[corner + across] as number) - (table[corner] as number);
  return (table[corner + down + across] as number) - (table[corner + down] as number) - upper;
}

/** A part of the small picture, with its place in the terms of the large one's tables. */
interface Block {
  offset: number;
  across: number;
  down: number;
  area: number;
  sum: number;
  /** The root of the summed squared deviations from the block's mean. */
  spread: number;
}

const spreadOf = (sum: number, squares: number, area: number): number =>
  Math.sqrt(Math.max(0, squares - (sum * sum) / area));

/** Ever finer grids over the small picture. The blocks that tell most come first. */
function gridsOf(small: Bitmap, stride: number): Block[][] {
  const own = new Sums(small);
  const grids: Block[][] = [];
  const countFor = (size: number): number => Math.ceil(small.width / size) * Math.ceil(small.height / size);
  for (
    let size = Math.max(small.width, small.height);
    size >= MIN_BLOCK && countFor(size) <= MAX_BLOCKS;
    size >>= 2
  ) {
    const grid: Block[] = [];
    for (let top = 0; top < small.height; top += size) {
      for (let left = 0; left < small.width; left += size) {
        const [across, rows] = [Math.min(size, small.width - left), Math.min(size, small.height - top)];
        const over = (table: Float64Array): number =>
          sumAt(table, top * own.stride + left, across, rows * own.stride);
        const [area, sum] = [across * rows, over(own.plain)];
        const spread = spreadOf(sum, over(own.squared), area);
        grid.push({ offset: top * stride + left, across, down: rows * stride, area, sum, spread });
      }
    }
    grids.push(grid.sort((a, b) => b.spread - a.spread));
  }
  return grids;
}

/** The summed squared deviations of each channel from its mean. It is 0 for a picture of one colour. */
export function varianceOf({ width, height, pixels }: Bitmap): number {
  let variance = 0;
  for (let channel = 0; channel < 3; channel++) {
    let [sum, squares] = [0, 0];
    for (let at = channel; at < pixels.length; at += 4) {
      const deviation = (pixels[at] as number) - (pixels[channel] as number);
      sum += deviation;
      squares += deviation ** 2;
    }
    variance += squares - (sum * sum) / (width * height);
  }
  return variance;
}

/** The places that are at least `similar`, in the order of reading. Of two that overlap by half, the better counts. */
export function imageMatches(
  large: Bitmap,
  small: Bitmap,
  similar: number,
  checkInterruption: () => void,
): ImageMatch[] {
  const sums = new Sums(large);
  const grids = gridsOf(small, sums.stride);
  const scale = 2 * varianceOf(small);
  const allowed = (1 - similar) * scale;
  // A difference in brightness is spread over three channels at best. The 1 is for rounding.
  const allowedInBrightness = 3 * allowed + 1;
  const places: ImageMatch[] = [];
  for (let y = 0; y + small.height <= large.height && places.length < MAX_PLACES; y++) {
    checkInterruption();
    for (let x = 0; x + small.width <= large.width; x++) {
      if (isRuledOut(sums, y * sums.stride + x, grids, allowedInBrightness)) continue;
      const difference = differenceAt(large, small, x, y, allowed);
      if (difference > allowed) continue;
      places.push({ rect: rectAt(x, y, small.width, small.height), similarity: 1 - difference / scale });
    }
  }
  return linesOf(withoutOverlaps(places)).flat();
}

function isRuledOut({ plain, squared }: Sums, corner: number, grids: Block[][], allowed: number): boolean {
  for (const grid of grids) {
    let least = 0;
    for (const { offset, across, down, area, sum, spread } of grid) {
      const there = sumAt(plain, corner + offset, across, down);
      least += ((there - sum) * (there - sum)) / area;
      if (least > allowed) return true;
      const inSpread = spreadOf(there, sumAt(squared, corner + offset, across, down), area) - spread;
      least += inSpread * inSpread;
      if (least > allowed) return true;
    }
  }
  return false;
}

/** The summed squared differences, or a part of them that is already past `allowed`. */
function differenceAt(large: Bitmap, small: Bitmap, x: number, y: number, allowed: number): number {
  let sum = 0;
  for (let row = 0, from = 0; row < small.height && sum <= allowed; row++) {
    const start = ((y + row) * large.width + x) * 4;
    for (let at = start; at < start + small.width * 4; at++) {
      const difference = (large.pixels[at] as number) - (small.pixels[from++] as number);
      sum += difference * difference;
    }
  }
  return sum;
}

function withoutOverlaps(places: ImageMatch[]): ImageMatch[] {
  const areaOf = (rect: Rect): number => (isEmpty(rect) ? 0 : widthOf(rect) * heightOf(rect));
  const kept: ImageMatch[] = [];
  for (const place of places.sort((a, b) => b.similarity - a.similarity)) {
    if (kept.every(({ rect }) => areaOf(intersection(rect, place.rect)) < areaOf(rect) / 2)) kept.push(place);
  }
  return kept;
}
