export interface Point {
  x: number;
  y: number;
}

/** `right` and `bottom` are exclusive. */
export interface Rect {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

export const widthOf = (rect: Rect): number => rect.right - rect.left;
export const heightOf = (rect: Rect): number => rect.bottom - rect.top;
export const isEmpty = (rect: Rect): boolean => widthOf(rect) <= 0 || heightOf(rect) <= 0;

export function rectAt(left: number, top: number, width: number, height: number): Rect {
  return { left, top, right: left + width, bottom: top + height };
}

export function contains(rect: Rect, { x, y }: Point): boolean {
  return x >= rect.left && x < rect.right && y >= rect.top && y < rect.bottom;
}

export function middleOf(rect: Rect): Point {
  return { x: rect.left + (widthOf(rect) >> 1), y: rect.top + (heightOf(rect) >> 1) };
}

/** Nine points spread over the rectangle, the middle first. */
export function pointsIn(rect: Rect): Point[] {
  const shares = [0.5, 0.1, 0.9];
  const xs = shares.map((share) => rect.left + Math.floor(widthOf(rect) * share));
  const ys = shares.map((share) => rect.top + Math.floor(heightOf(rect) * share));
  return xs.flatMap((x) => ys.map((y) => ({ x, y })));
}

export function intersection(a: Rect, b: Rect): Rect {
  return {
    left: Math.max(a.left, b.left),
    top: Math.max(a.top, b.top),
    right: Math.min(a.right, b.right),
    bottom: Math.min(a.bottom, b.bottom),
  };
}

export function grown({ left, top, right, bottom }: Rect, by: number): Rect {
  return { left: left - by, top: top - by, right: right + by, bottom: bottom + by };
}

export function union(a: Rect, b: Rect): Rect {
  const [left, top] = [Math.min(a.left, b.left), Math.min(a.top, b.top)];
  return { left, top, right: Math.max(a.right, b.right), bottom: Math.max(a.bottom, b.bottom) };
}

export function shifted({ left, top, right, bottom }: Rect, { x, y }: Point): Rect {
  return { left: left + x, top: top + y, right: right + x, bottom: bottom + y };
}

export function formatRect({ left, top, right, bottom }: Rect): string {
  return `${left},${top},${right},${bottom}`;
}
