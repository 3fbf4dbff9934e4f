import { PNG } from "pngjs";

/** Top-down rows of blue, green, red and alpha. Alpha is always 255. */
export interface Bitmap {
  readonly width: number;
  readonly height: number;
  readonly pixels: Buffer;
}

const INFO_HEADER_BYTES = 40;
const FILE_HEADER_BYTES = 14;

/** Makes a Bitmap from a screen capture, in which both systems leave the fourth byte of a pixel undefined. */
export function opaqueBitmap(width: number, height: number, pixels: Buffer): Bitmap {
  for (let alpha = 3; alpha < pixels.length; alpha += 4) pixels[alpha] = 255;
  return { width, height, pixels };
}

export function isOneColour({ pixels }: Bitmap): boolean {
  return pixels.subarray(4).equals(pixels.subarray(0, -4));
}

/** A BITMAPINFOHEADER. A negative height means top-down rows. */
export function infoHeader(width: number, height: number, bitsPerPixel: number): Buffer {
  const header = Buffer.alloc(INFO_HEADER_BYTES);
  header.writeUInt32LE(INFO_HEADER_BYTES, 0);
  header.writeInt32LE(width, 4);
  header.writeInt32LE(height, 8);
  header.writeUInt16LE(1, 12);
  header.writeUInt16LE(bitsPerPixel, 14);
  return header;
}

/** The clipboard's form of a BMP: 24 bits and bottom-up, which every program reads. */
export function encodeDib({ width, height, pixels }: Bitmap): Buffer {
  const stride = (width * 3 + 3) & ~3;
  const dib = Buffer.alloc(INFO_HEADER_BYTES + stride * height);
  infoHeader(width, height, 24).copy(dib);
  dib.writeUInt32LE(stride * height, 20);
  for (let y = 0, from = 0; y < height; y++) {
    let to = INFO_HEADER_BYTES + (height - 1 - y) * stride;
    for (let x = 0; x < width; x++, from++) {
      for (let channel = 0; channel < 3; channel++) dib[to++] = pixels[from++] as number;
    }
  }
  return dib;
}

export function encodeBmp(image: Bitmap): Buffer {
  const dib = encodeDib(image);
  const header = Buffer.alloc(FILE_HEADER_BYTES);
  header.write("BM");
  header.writeUInt32LE(FILE_HEADER_BYTES + dib.length, 2);
  header.writeUInt32LE(FILE_HEADER_BYTES + INFO_HEADER_BYTES, 10);
  return Buffer.concat([header, dib]);
}

export function encodePng({ width, height, pixels }: Bitmap): Buffer {
  const data = Buffer.allocUnsafe(width * height * 3);
  for (let from = 0, to = 0; from < pixels.length; from += 4) {
    for (let channel = 2; channel >= 0; channel--) data[to++] = pixels[from + channel] as number;
  }
  // One fixed filter: trying all five on each row takes several times as long, and gains little on screens.
  const options = { colorType: 2, inputColorType: 2, inputHasAlpha: false, filterType: 2 } as const;
  return PNG.sync.write({ width, height, data } as PNG, { ...options, deflateLevel: 3, deflateStrategy: 0 });
}

export function decodePng(file: Buffer): Bitmap {
  const { width, height, data } = PNG.sync.read(file);
  return opaqueBitmap(width, height, swapRedAndBlue(data));
}

/** A copy in RGBA of pixels in BGRA, or the other way round. */
export function swapRedAndBlue(pixels: Buffer): Buffer {
  const swapped = Buffer.alloc(pixels.length, pixels);
  for (let at = 0; at < pixels.length; at += 4) {
    swapped[at] = pixels[at + 2] as number;
    swapped[at + 2] = pixels[at] as number;
  }
  return swapped;
}
