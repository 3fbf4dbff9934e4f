// Which parts of a window its controls account for. What is drawn in the other parts, no search can find.
import type { Rect } from "./geometry.js";

export interface Area {
  /** The part of it that is not scrolled away. */
  readonly rect: Rect;
  /**
   * A search reads all that a "read" area shows. A "holder" shows only other areas, and an "empty" one
   * nothing, unless its program draws there.
   */
  readonly kind: "read" | "holder" | "empty";
  /** What messages call it: its role or class. */
  readonly noun: string;
}

export interface Layout {
  /** The window's inside, then the areas in it. Where two overlap, the later one counts. */
  readonly areas: Area[];
  /** The windows in front of it. */
  readonly windowsInFront: Rect[];
  /** The menus, drop-down lists and tooltips in front of it. */
  readonly popupsInFront: Rect[];
}

const TITLE_PIXELS = 32;

/** The strip in which a group box or a docked panel shows its name. */
export function titleStripOf({ rect, noun }: Area): Area {
  return { rect: { ...rect, bottom: Math.min(rect.bottom, rect.top + TITLE_PIXELS) }, kind: "read", noun };
}

/** Puts what is read last, as toolkits lay empty panels over other controls. */
export function readLast(areas: Area[]): Area[] {
  return [...areas.filter(({ kind }) => kind !== "read"), ...areas.filter(({ kind }) => kind === "read")];
}
