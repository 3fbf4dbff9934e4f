// Finds a small picture in a large one.
//
// Similarity is 1 less the squared differences of all channels, as a share of twice the small picture's own
// variance. So a plain background earns nothing, and another colour counts. A picture that is larger than a button
// is cut into tiles and is as similar as its worst one, so that a changed word is not lost in the rest.
//
// Nearly every place is ruled out by a few probes: the darkest and the lightest pixels from all over one tile.
import type { Bitmap } from "../../../../native/bitmap.js";
import { heightOf, intersection, isEmpty, type Rect, rectAt, widthOf } from "../../../../native/geometry.js";
import { linesOf } from "./lines.js";

export interface ImageMatch {
  rect: Rect;
  similarity: number;
}

/** A picture that fits more places than this is no help in finding one. */
const MAX_PLACES = 5000;
const TILE_WIDTH = 128;
const TILE_HEIGHT = 48;
const PROBED_COLUMNS = 6;
const PROBED_ROWS = 3;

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
  const tiles = tilesOf(small);
  const probes = probesOf(tiles[0] as Tile, large.width, similar);
  const places: ImageMatch[] = [];
  for (let y = 0; y + small.height <= large.height && places.length < MAX_PLACES; y++) {
    checkInterruption();
    for (let x = 0; x + small.width <= large.width; x++) {
      if (isRuledOut(large.pixels, 4 * (y * large.width + x), probes)) continue;
      const similarity = similarityAt(large, tiles, x, y, similar);
      if (similarity >= similar) places.push({ rect: rectAt(x, y, small.width, small.height), similarity });
    }
  }
  return linesOf(withoutOverlaps(places)).flat();
}

interface Tile {
  left: number;
  top: number;
  picture: Bitmap;
  /** The summed squared differences at which its similarity is 0. */
  scale: number;
}

/** The start and the length of each of `count` nearly equal parts, without empty ones. */
function cuts(size: number, count: number): [number, number][] {
  const cut = (index: number): number => Math.round((index * size) / count);
  const parts = Array.from({ length: count }, (_, index): [number, number] => [
    cut(index),
    cut(index + 1) - cut(index),
  ]);
  return parts.filter(([, length]) => length > 0);
}

/** The tiles with the most contrast come first. A plain one is given the contrast of the whole picture. */
function tilesOf(small: Bitmap): Tile[] {
  const variancePerPixel = varianceOf(small) / (small.width * small.height);
  const tiles = cuts(small.height, Math.ceil(small.height / TILE_HEIGHT)).flatMap(([top, height]) =>
    cuts(small.width, Math.ceil(small.width / TILE_WIDTH)).map(([left, width]): Tile => {
      const rowAt = (start: number): Buffer => small.pixels.subarray(4 * start, 4 * (start + width));
      const rows = Array.from({ length: height }, (_, row) => rowAt((top + row) * small.width + left));
      const picture = { width, height, pixels: Buffer.concat(rows) };
      return {
        left,
        top,
        picture,
        scale: 2 * Math.max(varianceOf(picture), variancePerPixel * width * height),
      };
    }),
  );
  return tiles.sort((a, b) => b.scale - a.scale);
}

/** It gives up once that is below `least`. */
function similarityAt(large: Bitmap, tiles: Tile[], x: number, y: number, least: number): number {
  let similarity = 1;
  for (const { left, top, picture, scale } of tiles) {
    const difference = differenceAt(large, picture, x + left, y + top, (1 - least) * scale);
    similarity = Math.min(similarity, 1 - difference / scale);
    if (similarity < least) break;
  }
  return similarity;
}

interface Probes {
  /** Four numbers for each: its offset in the large picture's bytes, and its three channels. */
  values: Int32Array;
  /** The summed squared differences past which a place is no match. */
  allowed: number;
}

function probesOf({ left, top, picture, scale }: Tile, largeWidth: number, similar: number): Probes {
  const { width, height, pixels } = picture;
  const colourOf = (at: number): number[] => [...pixels.subarray(4 * at, 4 * at + 3)];
  const brightnessOf = (at: number): number => colourOf(at).reduce((sum, level) => sum + level);
  const extremes = cuts(height, PROBED_ROWS).flatMap(([y, rows]) =>
    cuts(width, PROBED_COLUMNS).flatMap(([x, columns]) => {
      const cell = Array.from(
        { length: rows * columns },
        (_, index) => (y + Math.floor(index / columns)) * width + x + (index % columns),
      );
      const levels = cell.map(brightnessOf);
      return [...new Set([Math.min(...levels), Math.max(...levels)])].map(
        (level) => cell[levels.indexOf(level)] as number,
      );
    }),
  );
  const mean = extremes.reduce((sum, at) => sum + brightnessOf(at), 0) / extremes.length;
  const chosen = extremes.sort((a, b) => Math.abs(brightnessOf(b) - mean) - Math.abs(brightnessOf(a) - mean));
  const contrast = varianceOf({
    width: chosen.length,
    height: 1,
    pixels: Buffer.from(chosen.flatMap((at) => [...colourOf(at), 0])),
  });
  const offsetOf = (at: number): number =>
    4 * ((top + Math.floor(at / width)) * largeWidth + left + (at % width));
  // The probes of an unrelated place differ by their whole contrast or more. A match's may differ by several times
  // the share of its other pixels, as a blur changes the extremes most.
  const share = Math.max(0.4, 6 * (1 - similar));
  return {
    values: Int32Array.from(chosen.flatMap((at) => [offsetOf(at), ...colourOf(at)])),
    allowed: Math.min((1 - similar) * scale, share * contrast || Number.POSITIVE_INFINITY),
  };
}

function isRuledOut(pixels: Buffer, corner: number, { values, allowed }: Probes): boolean {
  for (let index = 0, sum = 0; index < values.length; index += 4) {
    const at = corner + (values[index] as number);
    const blue = (pixels[at] as number) - (values[index + 1] as number);
    const green = (pixels[at + 1] as number) - (values[index + 2] as number);
    const red = (pixels[at + 2] as number) - (values[index + 3] as number);
    sum += blue * blue + green * green + red * red;
    if (sum > allowed) return true;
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
