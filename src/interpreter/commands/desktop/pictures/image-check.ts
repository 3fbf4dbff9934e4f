import fs from "node:fs";
import path from "node:path";
import pixelmatch from "pixelmatch";
import { readRegularFile } from "../../../../files/read-file.js";
import { writeFileAtomic } from "../../../../files/writing/atomic-write.js";
import { type Bitmap, decodePng, encodePng, swapRedAndBlue } from "../../../../native/bitmap.js";
import { DesktopFailure } from "../../../../native/desktop-failure.js";
import { describeError, errorCode } from "../../../../text/errors.js";
import { MAX_ATTACHMENT_BYTES } from "../../../limits.js";
import { ScriptError } from "../../../script-error.js";
import type { DesktopState } from "../desktop-state.js";
import { attachPicture, parkPointer, pictureOfWidget } from "./picture.js";

/** How long a mismatch is retried: long enough for a caret to blink and a highlight to fade. */
const RETRY_FOR_MS = 2000;
const RETRY_STEP_MS = 100;

interface Mismatch {
  reason: string;
  difference?: Bitmap;
}

export async function checkImage(state: DesktopState, file: string, allowedPercent: number): Promise<void> {
  if (!(allowedPercent >= 0 && allowedPercent < 100)) {
    throw new ScriptError(
      `the share of pixels that may differ is 0 to under 100 percent, not ${allowedPercent}`,
    );
  }
  if (!/\.png$/i.test(file)) throw new ScriptError(`a baseline is a .png file, which ${file} is not`);
  const { machine } = state;
  const expected = readBaseline(file, machine.host.updateBaselines);
  if (!state.pointedAt) parkPointer(state);
  let actual = await pictureOfTarget(state);
  let mismatch = compare(expected, actual, allowedPercent);
  const deadline = performance.now() + RETRY_FOR_MS;
  while (expected && mismatch && performance.now() < deadline) {
    await machine.sleep(RETRY_STEP_MS);
    actual = await pictureOfTarget(state);
    mismatch = compare(expected, actual, allowedPercent);
  }

  const name = path.basename(file).slice(0, -".png".length);
  attachPicture(state, `${name}-actual.png`, actual);
  if (!mismatch) return;
  if (expected) attachPicture(state, `${name}-expected.png`, expected);
  if (mismatch.difference) attachPicture(state, `${name}-difference.png`, mismatch.difference);
  if (!machine.host.updateBaselines) {
    machine.fail(`${file}: ${mismatch.reason}; if the window is right, run with --update-baselines`);
  }
  writeBaseline(file, actual);
  machine.print(`[TST] wrote the baseline ${file}`);
}

/**
 * A picture that cannot be taken fails the check. It must not just set the timeout flag, which ITO. could
 * excuse.
 */
async function pictureOfTarget(state: DesktopState): Promise<Bitmap> {
  try {
    return await pictureOfWidget(state, state.located(), ({ client }) => client);
  } catch (error) {
    if (error instanceof DesktopFailure) state.machine.fail(error.message);
    throw error;
  }
}

function compare(expected: Bitmap | undefined, actual: Bitmap, allowedPercent: number): Mismatch | undefined {
  if (!expected) return { reason: "there is no such baseline" };
  const { width, height } = actual;
  if (expected.width !== width || expected.height !== height) {
    return { reason: `the baseline is ${expected.width}x${expected.height}, the window ${width}x${height}` };
  }
  if (expected.pixels.equals(actual.pixels)) return undefined;
  const marked = Buffer.alloc(actual.pixels.length);
  // Every changed pixel counts: pixelmatch's defaults would let a slightly wrong colour pass.
  const strict = { threshold: 0, includeAA: true };
  const count = pixelmatch(
    swapRedAndBlue(expected.pixels),
    swapRedAndBlue(actual.pixels),
    marked,
    width,
    height,
    strict,
  );
  const percent = (100 * count) / (width * height);
  if (percent <= allowedPercent) return undefined;
  return {
    reason: `${count} of ${width * height} pixels differ (${Number(percent.toPrecision(3))}%, allowed ${allowedPercent}%)`,
    difference: { width, height, pixels: swapRedAndBlue(marked) },
  };
}

function readBaseline(file: string, mayBeDamaged: boolean): Bitmap | undefined {
  let bytes: Buffer;
  try {
    bytes = readRegularFile(file, MAX_ATTACHMENT_BYTES);
  } catch (error) {
    if (errorCode(error) === "ENOENT") return undefined;
    throw new ScriptError(`cannot read the baseline ${file}: ${describeError(error)}`);
  }
  try {
    return decodePng(bytes);
  } catch (error) {
    if (mayBeDamaged) return undefined;
    throw new ScriptError(`${file} is no usable PNG (${describeError(error)}); run with --update-baselines`);
  }
}

function writeBaseline(file: string, picture: Bitmap): void {
  try {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    writeFileAtomic(file, encodePng(picture));
  } catch (error) {
    throw new ScriptError(`cannot write the baseline ${file}: ${describeError(error)}`);
  }
}
