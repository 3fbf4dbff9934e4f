// A search that found nothing proves absence only if the window shows nothing beyond its controls.
import { isOneColour } from "../../../../native/bitmap.js";
import type { TopWindow, Widget } from "../../../../native/desktop.js";
import { ignoreGone, Unpublished } from "../../../../native/desktop-failure.js";
import { formatRect, intersection, isEmpty, type Rect } from "../../../../native/geometry.js";
import type { Layout } from "../../../../native/layout.js";
import { CANNOT_SEE, UNPUBLISHED_AREA } from "../../../warnings/desktop.js";
import type { Warning } from "../../../warnings/warning.js";
import type { DesktopState } from "../desktop-state.js";
import { pictureOfScreen } from "../pictures/picture.js";
import { ignoreUnreadable } from "./matching.js";
import { type Drawn, describeDrawn, drawnAreas } from "./unpublished.js";
import { bringToFront } from "./waiting.js";

/** A control that has just gone stays on the screen for as long as it fades or slides away. */
export const FADE_SECONDS = 0.5;
const FIRST_PAINT_LIMIT_MS = 3000;

/** The warning for a script that takes this failure for absence. */
export const warningOf = (failure: Error): Warning =>
  failure instanceof Unpublished ? UNPUBLISHED_AREA : CANNOT_SEE;

function drawnIn(state: DesktopState, layout: Layout): Promise<Drawn[]> {
  return drawnAreas(layout, state.desktop.screen(), async (place) => {
    // A new window may publish its controls before it has painted anything.
    const deadline = performance.now() + FIRST_PAINT_LIMIT_MS;
    for (;;) {
      const picture = await pictureOfScreen(state, place);
      if (!isOneColour(picture) || performance.now() >= deadline) return picture;
      state.mayBePainting = true;
    }
  });
}

/** For a search that has missed. It looks only at what is in sight, as it must not disturb the windows. */
export async function unpublishedInSight(
  state: DesktopState,
  window: TopWindow,
  within?: Rect,
): Promise<Unpublished | undefined> {
  const isWithin = (rect: Rect): boolean =>
    !within || formatRect(intersection(rect, within)) === formatRect(rect);
  const look = async (): Promise<Drawn | undefined> => {
    const layout = await state.desktop.layoutOf(window).catch(ignoreUnreadable);
    return (
      layout &&
      (await drawnIn(state, layout)).find(({ area, isCovered }) => !isCovered && isWithin(area.rect))
    );
  };
  if (!(await look())) return undefined;
  await state.machine.sleep(FADE_SECONDS * 1000);
  const drawn = await look();
  return drawn && describeDrawn(drawn);
}

/** Throws if a control that has no text shows something all the same. */
export async function assertShowsNothing(state: DesktopState, widget: Widget): Promise<void> {
  if (widget === widget.window) return;
  const unpublished = await unpublishedInSight(state, widget.window, (await widget.bounds()).outer);
  if (unpublished) throw unpublished;
}

/** For a check. It brings a covered window to the front, and `finish` gives the front back. */
export class WholeWindowLook {
  private wasActive: TopWindow | undefined;
  private isRaised = false;

  constructor(
    private readonly state: DesktopState,
    private readonly window: TopWindow,
  ) {}

  async unpublished(): Promise<Unpublished | undefined> {
    const { state, window } = this;
    const layout = await state.desktop.layoutOf(window);
    const inside = layout.areas[0]?.rect;
    const isCovered = inside && layout.windowsInFront.some((rect) => !isEmpty(intersection(rect, inside)));
    if (isCovered && !this.isRaised && (await window.isEnabled())) {
      await this.raise();
      return this.unpublished();
    }
    const [drawn] = await drawnIn(state, layout);
    return drawn && describeDrawn(drawn);
  }

  async finish(): Promise<void> {
    await this.wasActive?.activate().catch(ignoreUnreadable);
  }

  private async raise(): Promise<void> {
    this.isRaised = true;
    for (const other of this.state.desktop.windows()) {
      if (await other.state("focused").catch(ignoreGone)) this.wasActive = other;
    }
    await bringToFront(this.window);
    this.state.mayBePainting = true;
  }
}
