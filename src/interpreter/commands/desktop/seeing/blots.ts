import type { Rect } from "../../../../native/geometry.js";
import { boxOfPixels, type GreyPicture } from "./ink.js";

/** Connected ink: a letter, a dot, or a few letters that touch. */
export interface Blot extends Rect {
  /** Their indexes in the picture. */
  pixels: number[];
}

/** Fainter pixels connect nothing. */
export const MIN_INK = 36;

export function blotsIn({ width, height, levels }: GreyPicture): Blot[] {
  const isTaken = new Uint8Array(levels.length);
  const blots: Blot[] = [];
  for (let first = 0; first < levels.length; first++) {
    if (isTaken[first] || (levels[first] as number) < MIN_INK) continue;
    const pixels = [first];
    isTaken[first] = 1;
    for (const at of pixels) {
      const [x, y] = [at % width, Math.floor(at / width)];
      for (let row = Math.max(0, y - 1); row <= Math.min(height - 1, y + 1); row++) {
        for (let column = Math.max(0, x - 1); column <= Math.min(width - 1, x + 1); column++) {
          const next = row * width + column;
          if (isTaken[next] || (levels[next] as number) < MIN_INK) continue;
          isTaken[next] = 1;
          pixels.push(next);
        }
      }
    }
    blots.push(blotOf(pixels, width));
  }
  return blots;
}

export function blotOf(pixels: number[], pictureWidth: number): Blot {
  return { ...boxOfPixels(pixels, pictureWidth), pixels };
}
