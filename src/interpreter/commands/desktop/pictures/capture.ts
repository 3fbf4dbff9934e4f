import { writeFileAtomic } from "../../../../files/writing/atomic-write.js";
import { type Bitmap, encodeBmp } from "../../../../native/bitmap.js";
import type { Bounds } from "../../../../native/desktop.js";
import { DesktopFailure } from "../../../../native/desktop-failure.js";
import { contains, formatRect, type Rect, rectAt } from "../../../../native/geometry.js";
import { describeError, errorCode } from "../../../../text/errors.js";
import { quote, ScriptError } from "../../../script-error.js";
import type { Slot } from "../../command.js";
import { type CaptureOptions, parseCaptureOptions } from "../declarations/capture-syntax.js";
import {
  isQuadrants,
  parseHandle,
  parsePoint,
  parseQuadrants,
  parseRect,
} from "../declarations/coordinates.js";
import type { DesktopState } from "../desktop-state.js";
import { attachPicture, pictureOfScreen, pictureOfWidget } from "./picture.js";

/** `values` are the parameters that `captureParams` asked for: a place, then a destination. */
export async function capture(
  state: DesktopState,
  written: string | undefined,
  values: unknown[],
): Promise<void> {
  const options = parseCaptureOptions(written);
  const destination = options.target === "clipboard" ? undefined : values.pop();
  const picture = await takePicture(state, options, values[0] as string | undefined);
  // The picture is attached first, so that it is kept even if saving or copying it fails.
  const png = attachPicture(state, `capture-${++state.captureCount}.png`, picture);
  if (options.target === "clipboard") await state.desktop.copyToClipboard(picture);
  else if (options.target === "variable") state.machine.set(destination as Slot, asValue(picture));
  else save(destination as string, /\.png$/i.test(destination as string) ? png : encodeBmp(picture));
}

async function takePicture(
  state: DesktopState,
  { source, frame }: CaptureOptions,
  place: string | undefined,
): Promise<Bitmap> {
  const { desktop } = state;
  const framed = (bounds: Bounds): Rect => areaOfFrame(bounds, frame);
  if (source === "desktop") return pictureOfScreen(state, desktop.screen());
  if (place === undefined) return pictureOfWidget(state, state.located(), framed);
  if (source === "screen-coords") return pictureOfScreen(state, parseRect(place));
  if (source === "handle") return pictureOfWidget(state, desktop.fromHandle(parseHandle(place)), framed);
  return pictureOfWidget(state, state.located(), ({ outer }) =>
    source === "window" || isQuadrants(place)
      ? parseQuadrants(place, outer)
      : parseRect(place, { x: outer.left, y: outer.top }),
  );
}

function areaOfFrame({ outer, client }: Bounds, frame: CaptureOptions["frame"]): Rect {
  if (frame !== "title") return frame === "full" ? outer : client;
  const border = client.left - outer.left;
  return { ...client, top: Math.min(client.top, outer.top + border) };
}

function asValue({ width, height, pixels }: Bitmap): string {
  const header = Buffer.alloc(8);
  header.writeUInt32LE(width, 0);
  header.writeUInt32LE(height, 4);
  return header.toString("latin1") + pixels.toString("latin1");
}

function save(file: string, data: Buffer): void {
  try {
    writeFileAtomic(file, data);
  } catch (error) {
    const cure = errorCode(error) === "ENOENT" ? "make its folder with FIL.MakeDir" : "choose another file";
    throw new DesktopFailure(`cannot write ${file}: ${describeError(error)}; ${cure}`);
  }
}

/** The colour of a screen pixel, as RRGGBB. */
export async function pixelColour(state: DesktopState, written: string): Promise<string> {
  const point = parsePoint(written);
  const screen = state.desktop.screen();
  if (!contains(screen, point)) {
    throw new DesktopFailure(`${point.x},${point.y} is not on the screen, which is ${formatRect(screen)}`);
  }
  const { pixels } = await pictureOfScreen(state, rectAt(point.x, point.y, 1, 1));
  return pixels.readUIntLE(0, 3).toString(16).padStart(6, "0").toUpperCase();
}

export async function pixelIs(state: DesktopState, point: string, colour: string): Promise<boolean> {
  const digits = /^\s*#?([\da-f]{6})\s*$/i.exec(colour)?.[1];
  if (!digits) throw new ScriptError(`a colour is six hexadecimal digits, RRGGBB, not ${quote(colour)}`);
  return (await pixelColour(state, point)) === digits.toUpperCase();
}
