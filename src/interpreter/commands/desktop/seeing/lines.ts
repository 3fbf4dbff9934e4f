import { heightOf, intersection, type Rect } from "../../../../native/geometry.js";

/** Puts things on the screen in the order of reading: lines from the top, each from the left. */
export function linesOf<T extends { rect: Rect }>(things: T[]): T[][] {
  const lines: T[][] = [];
  for (const thing of things.toSorted(({ rect: a }, { rect: b }) => a.top + a.bottom - b.top - b.bottom)) {
    const isLevel = ({ rect }: T): boolean =>
      heightOf(intersection(rect, thing.rect)) > Math.min(heightOf(rect), heightOf(thing.rect)) / 2;
    const line = lines.at(-1);
    if (line?.every(isLevel)) line.push(thing);
    else lines.push([thing]);
  }
  return lines.map((line) => line.sort((a, b) => a.rect.left - b.rect.left));
}
