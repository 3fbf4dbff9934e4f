import type { Bounds, TopWindow, Widget } from "../../../../native/desktop.js";
import { CannotSee, DesktopFailure } from "../../../../native/desktop-failure.js";
import { type Point, type Rect, shifted } from "../../../../native/geometry.js";
import type { SightOptions } from "../declarations/sight-syntax.js";

/** What a spot needs of the search that found it. Its rectangles are on the screen. */
export interface Finding {
  /** Where the match is now, or undefined if that no longer matters. Throws NotReady if it has gone. */
  findAgain(): Promise<Rect | undefined>;
  read(target: Rect, match: Rect, options?: SightOptions): Promise<string>;
}

/** A place in a window that was located by sight. It moves with its window. */
export class Spot implements Widget {
  readonly classNames: readonly [string] = ["spot"];
  readonly handle: undefined;
  readonly controlId: undefined;
  /** From the corner of the window's client area. */
  private place: Rect;

  constructor(
    readonly window: TopWindow,
    match: Rect,
    /** From the match to the target. */
    private readonly shift: Point,
    private readonly finding: Finding,
  ) {
    this.place = this.inWindow(match);
  }

  get isBesideMatch(): boolean {
    return this.shift.x !== 0 || this.shift.y !== 0;
  }

  async bounds(): Promise<Bounds> {
    const target = shifted(this.match(), this.shift);
    return { outer: target, client: target };
  }

  isEnabled(): Promise<boolean> {
    return this.window.isEnabled();
  }

  async text(options?: SightOptions): Promise<string> {
    return this.finding.read((await this.bounds()).outer, this.match(), options);
  }

  async name(): Promise<string> {
    return "";
  }

  async state(name: string): Promise<never> {
    throw unknownBySight(name);
  }

  async value(): Promise<undefined> {}

  async items(): Promise<never> {
    throw needsControl("click an item that SEE.Text finds");
  }

  comboBox(): Promise<never> {
    return this.items();
  }

  async setText(): Promise<never> {
    throw needsControl("use WIN.Click, WIN.Keys and WIN.Type");
  }

  replaceSelection(): Promise<never> {
    return this.setText();
  }

  async focus(): Promise<void> {
    // Keys go to the control that has the focus. A click to give it might press a button.
  }

  /** Follows a match that the program has moved since the search. */
  async scrollIntoView(): Promise<boolean> {
    const match = await this.finding.findAgain();
    if (match) this.place = this.inWindow(match);
    return true;
  }

  private match(): Rect {
    const [{ left, top }] = this.window.surfaces();
    return shifted(this.place, { x: left, y: top });
  }

  private inWindow(rect: Rect): Rect {
    const [{ left, top }] = this.window.surfaces();
    return shifted(rect, { x: -left, y: -top });
  }
}

export function unknownBySight(property: string): CannotSee {
  return new CannotSee(
    `what was located by sight does not tell whether it is ${property}; compare its look with SEE.Image or TST.Image`,
  );
}

function needsControl(cure: string): DesktopFailure {
  return new DesktopFailure(`what was located by sight takes only the mouse and keys; ${cure}`);
}
