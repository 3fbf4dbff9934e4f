import { execFileSync } from "node:child_process";
import path from "node:path";

/** Decodes a picture with ImageMagick, so that our encoders are not checked by our own code. */
export function readPicture(...parts) {
  const file = path.join(...parts);
  const [format, width, height] = String(execFileSync("identify", ["-format", "%m %w %h", file])).split(" ");
  const rgb = execFileSync("convert", [file, "-depth", "8", "rgb:-"], { maxBuffer: 1 << 28 });
  const at = (x, y) => rgb.toString("hex", (y * width + x) * 3, (y * width + x + 1) * 3).toUpperCase();
  return { format: format.slice(0, 3), size: `${width}x${height}`, width: +width, height: +height, rgb, at };
}
