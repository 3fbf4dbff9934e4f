// Which top window an input belongs to. The input may have closed that by the time it is heard, so what was seen
// before counts too.
import type { Bounds } from "../../desktop.js";
import { ignoreGone } from "../../desktop-failure.js";
import { contains, type Point } from "../../geometry.js";
import type { Connection } from "../connection.js";
import { boundsOf, clientWindows, frameOf, isPopup, isViewable, processOf } from "../window-info.js";
import * as xcb from "../xcb.js";

export interface Framed {
  readonly window: number;
  readonly pid: number | undefined;
  readonly bounds: Bounds;
}

export class Frames {
  /** The windows on the screen at the last `look`, back to front. */
  private seen: Framed[] = [];
  /** The top window of each window that has had the focus. GTK takes keys through an inner one. */
  private readonly focusOwners = new Map<number, number>();

  constructor(private readonly x: Connection) {}

  look(): void {
    this.seen = clientWindows(this.x).flatMap((window) => this.describe(window) ?? []);
    const focused = this.x.ask(xcb.getInputFocus).readUInt32LE(8);
    this.focusOwners.set(focused, this.topWindowOf(focused));
  }

  /** A popup gives itself. */
  topWindowOf(inner: number): number {
    const { x } = this;
    const frameIfOpen = (window: number): number | undefined => {
      try {
        return frameOf(x, window);
      } catch (error) {
        return ignoreGone(error);
      }
    };
    const frame = frameIfOpen(inner);
    const open = frame && clientWindows(x).findLast((window) => frameIfOpen(window) === frame);
    return open || (this.focusOwners.get(inner) ?? inner);
  }

  /** The window that has its title bar or border at this point. */
  frameAt(point: Point): Framed | undefined {
    const { x } = this;
    const seen = this.seen.findLast(({ bounds }) => contains(bounds.outer, point));
    const under = x.ask(xcb.translateCoordinates, x.root, x.root, point.x, point.y).readUInt32LE(8);
    const now = this.describe(this.topWindowOf(under));
    // The press may also have begun to move or to maximize the window.
    const framed = seen && (seen.window === now?.window || !this.describe(seen.window)) ? seen : now;
    return framed && !contains(framed.bounds.client, point) ? framed : undefined;
  }

  private describe(window: number): Framed | undefined {
    const { x } = this;
    try {
      if (!isViewable(x, window) || isPopup(x, window)) return undefined;
      return { window, pid: processOf(x, window), bounds: boundsOf(x, window) };
    } catch (error) {
      return ignoreGone(error);
    }
  }
}
