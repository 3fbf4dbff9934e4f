// Points, rectangles and quadrants, as scripts write them.
import { heightOf, type Point, type Rect, widthOf } from "../../../../native/geometry.js";
import { quote, ScriptError } from "../../../script-error.js";

const GRID = 4;

function wholeNumbers(text: string, shape: string): number[] {
  const parts = text.split(",");
  if (parts.length === shape.split(",").length && parts.every((part) => /^\s*[+-]?\d+\s*$/.test(part))) {
    return parts.map(Number);
  }
  throw new ScriptError(`coordinates are whole numbers, written ${shape}, not ${quote(text)}`);
}

export function parsePoint(text: string): Point {
  const [x = 0, y = 0] = wholeNumbers(text, "x,y");
  return { x, y };
}

export function parseRect(text: string, origin: Point = { x: 0, y: 0 }): Rect {
  const [left = 0, top = 0, right = 0, bottom = 0] = wholeNumbers(text, "left,top,right,bottom");
  return { left: origin.x + left, top: origin.y + top, right: origin.x + right, bottom: origin.y + bottom };
}

export function isQuadrants(text: string): boolean {
  return text.trimStart().startsWith("{");
}

/**
 * The part of `whole` that quadrants such as `{B2}` or `{D1,D4}` name in its 4x4 grid. The letter is the
 * column.
 */
export function parseQuadrants(text: string, whole: Rect): Rect {
  const match = /^\{([A-D][1-4])(?:,([A-D][1-4]))?\}$/.exec(text.replace(/\s/g, "").toUpperCase());
  if (!match)
    throw new ScriptError(`quadrants run from A1 to D4, written {B2} or {D1,D4}, not ${quote(text)}`);
  const [, first = "", last = first] = match;
  const columns = [first, last].map((cell) => "ABCD".indexOf(cell.charAt(0)));
  const rows = [first, last].map((cell) => Number(cell.charAt(1)) - 1);
  const x = (line: number): number => whole.left + Math.floor((widthOf(whole) * line) / GRID);
  const y = (line: number): number => whole.top + Math.floor((heightOf(whole) * line) / GRID);
  return {
    left: x(Math.min(...columns)),
    top: y(Math.min(...rows)),
    right: x(Math.max(...columns) + 1),
    bottom: y(Math.max(...rows) + 1),
  };
}

/** Parses a window handle: decimal, or hexadecimal after 0x or &H. */
export function parseHandle(text: string): number {
  const digits = text.trim().replace(/^&h/i, "0x");
  if (/^(\d+|0x[\da-f]+)$/i.test(digits) && Number(digits) <= 0xffffffff) return Number(digits);
  throw new ScriptError(`${quote(text)} is no window handle; WIN.GetHandle and mrl inspect give one`);
}
