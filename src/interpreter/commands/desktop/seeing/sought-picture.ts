import { PNG } from "pngjs";
import { readRegularFile } from "../../../../files/read-file.js";
import { type Bitmap, opaqueBitmap, swapRedAndBlue } from "../../../../native/bitmap.js";
import { describeError } from "../../../../text/errors.js";
import { MAX_ATTACHMENT_BYTES } from "../../../limits.js";
import { ScriptError } from "../../../script-error.js";
import { varianceOf } from "./image-matches.js";

const PNG_START = "\x89PNG\r\n\x1a\n\0\0\0\rIHDR";
/** A picture with more pixels fits on no screen, and would take long to unpack. */
const MAX_PIXELS = 8192 * 4320;

/** Reads the picture that SEE.Image looks for, and refuses one that could never be found, or anywhere. */
export function readSoughtPicture(file: string): Bitmap {
  try {
    return decode(readRegularFile(file, MAX_ATTACHMENT_BYTES));
  } catch (error) {
    throw new ScriptError(`cannot look for ${file}: ${describeError(error)}`);
  }
}

function decode(bytes: Buffer): Bitmap {
  const end = PNG_START.length;
  if (bytes.length < end + 8 || bytes.toString("latin1", 0, end) !== PNG_START) {
    throw new Error("it is no PNG; CAP. writes one to a name that ends in .png");
  }
  if (bytes.readUInt32BE(end) * bytes.readUInt32BE(end + 4) > MAX_PIXELS)
    throw new Error("it is larger than any screen");
  const { width, height, data } = unpack(bytes);
  for (let alpha = 3; alpha < data.length; alpha += 4) {
    if (data[alpha] !== 255)
      throw new Error("it has transparent parts; capture it from the screen, as with CAP.");
  }
  const picture = opaqueBitmap(width, height, swapRedAndBlue(data));
  if (varianceOf(picture) === 0)
    throw new Error("it has only one colour; take in its edges, or test a pixel with IPC.");
  return picture;
}

function unpack(bytes: Buffer): PNG {
  try {
    return PNG.sync.read(bytes);
  } catch (cause) {
    throw new Error("it is damaged or cut short", { cause });
  }
}
