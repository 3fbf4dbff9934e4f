// Makes the file that tesseract reads: a TIFF with one enlarged phrase on each page.
import type { GreyPicture } from "./ink.js";

/** Enlarges or shrinks a picture smoothly, and gives it a white margin. */
export function pageOf(source: GreyPicture, scale: number, margin: number): GreyPicture {
  const sizeFor = (size: number): number => Math.ceil(size * scale) + 2 * margin;
  const [width, height] = [sizeFor(source.width), sizeFor(source.height)];
  const level = (x: number, y: number): number =>
    x < 0 || x >= source.width ? 255 : (source.levels[y * source.width + x] ?? 255);
  const inSource = (place: number): number => (place - margin + 0.5) / scale - 0.5;
  const levels = new Uint8Array(width * height);
  for (let row = 0; row < height; row++) {
    const y = Math.floor(inSource(row));
    const down = inSource(row) - y;
    for (let column = 0; column < width; column++) {
      const x = Math.floor(inSource(column));
      const across = inSource(column) - x;
      const upper = level(x, y) * (1 - across) + level(x + 1, y) * across;
      const lower = level(x, y + 1) * (1 - across) + level(x + 1, y + 1) * across;
      levels[row * width + column] = Math.round(upper * (1 - down) + lower * down);
    }
  }
  return { width, height, levels };
}

const TAGS = { width: 256, height: 257, bitsPerSample: 258, blackIsZero: 262, start: 273, length: 279 };
const DIRECTORY_BYTES = 2 + 12 * Object.keys(TAGS).length + 4;
const LONG = 4;

/** Each page is a directory of tags, which ends with the place of the next, and then its pixels. */
export function encodeTiff(pages: GreyPicture[]): Buffer {
  const parts: Uint8Array[] = [Buffer.from("II*\0\x08\0\0\0", "latin1")];
  let offset = 8;
  for (const [index, { width, height, levels }] of pages.entries()) {
    const start = offset + DIRECTORY_BYTES;
    const values = { width, height, bitsPerSample: 8, blackIsZero: 1, start, length: levels.length };
    const directory = Buffer.alloc(DIRECTORY_BYTES);
    let at = directory.writeUInt16LE(Object.keys(TAGS).length);
    for (const [name, tag] of Object.entries(TAGS)) {
      at = directory.writeUInt16LE(LONG, directory.writeUInt16LE(tag, at));
      at = directory.writeUInt32LE(values[name as keyof typeof TAGS], directory.writeUInt32LE(1, at));
    }
    const padding = Buffer.alloc(levels.length % 2);
    offset = start + levels.length + padding.length;
    directory.writeUInt32LE(index === pages.length - 1 ? 0 : offset, at);
    parts.push(directory, levels, padding);
  }
  return Buffer.concat(parts);
}
