// A search that found nothing proves absence only if the window shows nothing beyond its controls.
import type { TopWindow } from "../../../../native/desktop.js";
import { ignoreGone, Unpublished } from "../../../../native/desktop-failure.js";
import { intersection, isEmpty } from "../../../../native/geometry.js";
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

/** The warning for a script that takes this failure for absence. */
export const warningOf = (failure: Error): Warning =>
  failure instanceof Unpublished ? UNPUBLISHED_AREA : CANNOT_SEE;

function drawnIn(state: DesktopState, layout: Layout): Promise<Drawn[]> {
  return drawnAreas(layout, state.desktop.screen(), (place) => pictureOfScreen(state, place));
}

/** For a search that has missed. It looks only at what is in sight, as it must not disturb the windows. */
export async function unpublishedInSight(
  state: DesktopState,
  window: TopWindow,
): Promise<Unpublished | undefined> {
  const look = async (): Promise<Drawn | undefined> => {
    const layout = await state.desktop.layoutOf(window).catch(ignoreUnreadable);
    return layout && (await drawnIn(state, layout)).find(({ isCovered }) => !isCovered);
  };
  if (!(await look())) return undefined;
  await state.machine.sleep(FADE_SECONDS * 1000);
  const drawn = await look();
  return drawn && describeDrawn(drawn);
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
