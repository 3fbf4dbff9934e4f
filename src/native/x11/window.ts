import { setTimeout as sleep } from "node:timers/promises";
import type { Bounds, ComboBox, TopWindow, Widget } from "../desktop.js";
import {
  ANSWER_LIMIT_MS,
  DesktopFailure,
  ignoreGone,
  NotResponding,
  WidgetGone,
  wrongKind,
} from "../desktop-failure.js";
import type { Point, Rect } from "../geometry.js";
import { type Chord, keystrokes } from "../keys.js";
import type { AccessibilityBus, Reference } from "./accessibility-bus.js";
import type { Connection } from "./connection.js";
import { controlsBelow, extentsOf } from "./control.js";
import { click, pressChords } from "./input.js";
import type { Session } from "./session.js";
import {
  activeWindow,
  boundsOf,
  frameOf,
  hasModalDialog,
  hasWindowManager,
  isOpen,
  isPopup,
  isViewable,
  titleOf,
} from "./window-info.js";
import * as xcb from "./xcb.js";

const SUBSTRUCTURE_NOTIFY = 1 << 19;
const SUBSTRUCTURE_REDIRECT = 1 << 20;
const EVENT_MASK_ATTRIBUTE = 1 << 11;
const STACK_MODE = 1 << 6;
const REVERT_TO_POINTER_ROOT = 1;
/** Window managers obey a pager, where they may only flash the window of a program that asks. */
const SOURCE_IS_PAGER = 2;
const ACTIVATE_LIMIT_MS = 2000;
const UNANSWERED_PAUSE_MS = 50;
/** Toolkits differ in whether a window's extents include its frame and shadow. */
const SAME_PLACE_PIXELS = 48;

let lastPing = 0;

export class X11Window implements TopWindow {
  readonly window: TopWindow = this;
  readonly classNames: readonly [string, ...string[]];
  readonly controlId: undefined;
  readonly title: string;
  readonly pid: number | undefined;
  private readonly x: Connection;

  constructor(
    private readonly session: Session,
    readonly handle: number,
  ) {
    this.x = session.x;
    const [instance = "", className = instance] = this.x.text(handle, "WM_CLASS").split("\0");
    this.classNames = [className, instance];
    this.title = titleOf(this.x, handle);
    this.pid = this.x.numbers(handle, "_NET_WM_PID")[0];
  }

  async bounds(): Promise<Bounds> {
    this.assertOpen();
    return boundsOf(this.x, this.handle);
  }

  async isEnabled(): Promise<boolean> {
    this.assertOpen();
    return !hasModalDialog(this.x, this.handle);
  }

  async text(): Promise<string> {
    this.assertOpen();
    return titleOf(this.x, this.handle);
  }

  async setText(text: string): Promise<void> {
    const [name, type, bytes] = [this.x.atom("_NET_WM_NAME"), this.x.atom("UTF8_STRING"), Buffer.from(text)];
    this.x.tell(xcb.changeProperty, 0, this.handle, name, type, 8, bytes.length, bytes);
    this.assertOpen();
  }

  async replaceSelection(): Promise<void> {
    throw wrongKind(this.classNames[0], "edit control");
  }

  async comboBox(): Promise<ComboBox> {
    throw wrongKind(this.classNames[0], "combo box");
  }

  async focus(): Promise<void> {
    // The active window has the keyboard, and passes it to the control that had it last.
  }

  async controls(): Promise<Widget[]> {
    this.assertOpen();
    const bus = await this.session.accessibility();
    return controlsBelow(bus, await this.accessible(bus), this);
  }

  async activate(): Promise<"was active" | "activated" | "refused"> {
    const { x, handle } = this;
    const isActive = (): boolean => isViewable(x, handle) && activeWindow(x) === handle;
    this.assertOpen();
    if (isActive()) return "was active";
    if (hasWindowManager(x)) {
      const manager = { window: x.root, mask: SUBSTRUCTURE_NOTIFY | SUBSTRUCTURE_REDIRECT };
      x.sendMessage(manager, handle, "_NET_ACTIVE_WINDOW", [SOURCE_IS_PAGER]);
    } else {
      x.tell(xcb.configureWindow, handle, STACK_MODE, xcb.words(0));
      x.tell(xcb.setInputFocus, REVERT_TO_POINTER_ROOT, handle, 0);
    }
    return (await this.session.waiter.until(isActive, ACTIVATE_LIMIT_MS)) ? "activated" : "refused";
  }

  /** A ping queues behind the input. A program that does not know pings only gets a short pause. */
  async catchUp(): Promise<void> {
    const { x, handle } = this;
    this.assertOpen();
    if (!this.understands("_NET_WM_PING")) return sleep(UNANSWERED_PAUSE_MS);
    const [ping, serial] = [x.atom("_NET_WM_PING"), ++lastPing];
    const isAnswered = (): boolean => {
      this.assertOpen();
      return x.takeMessages().some((data) => data[0] === ping && data[1] === serial && data[2] === handle);
    };
    // The answer goes to the root window. We listen only meanwhile, or its events would pile up.
    x.tell(xcb.changeWindowAttributes, x.root, EVENT_MASK_ATTRIBUTE, xcb.words(SUBSTRUCTURE_NOTIFY));
    try {
      x.sendMessage({ window: handle, mask: 0 }, handle, "WM_PROTOCOLS", [ping, serial, handle]);
      if (!(await this.session.waiter.until(isAnswered, ANSWER_LIMIT_MS))) throw new NotResponding();
    } finally {
      x.tell(xcb.changeWindowAttributes, x.root, EVENT_MASK_ATTRIBUTE, xcb.words(0));
      x.sync();
    }
  }

  isOnTopAt(point: Point): boolean {
    const { x } = this;
    const top = x.ask(xcb.translateCoordinates, x.root, x.root, point.x, point.y).readUInt32LE(8);
    if (top === frameOf(x, this.handle)) return true;
    return top !== 0 && isPopup(x, top) && x.numbers(top, "_NET_WM_PID")[0] === this.pid;
  }

  click(point: Point): void {
    click(this.x, point);
  }

  type(text: string): Promise<void> {
    const chords = keystrokes(text).map((key) => [key]);
    return pressChords(this.x, chords, () => this.catchUp());
  }

  press(chord: Chord): Promise<void> {
    return pressChords(this.x, [chord], () => this.catchUp().catch(ignoreGone));
  }

  requestClose(): void {
    const { x, handle } = this;
    this.assertOpen();
    if (!this.understands("WM_DELETE_WINDOW")) {
      throw new DesktopFailure("this window takes no request to close; use its own keys or buttons");
    }
    x.sendMessage({ window: handle, mask: 0 }, handle, "WM_PROTOCOLS", [x.atom("WM_DELETE_WINDOW")]);
  }

  private understands(protocol: string): boolean {
    return this.x.numbers(this.handle, "WM_PROTOCOLS").includes(this.x.atom(protocol));
  }

  private assertOpen(): void {
    if (!isOpen(this.x, this.handle)) throw new WidgetGone();
  }

  /** AT-SPI knows nothing of X windows. Among those of the process we go by title, then by place. */
  private async accessible(bus: AccessibilityBus): Promise<Reference> {
    const applications = this.pid === undefined ? [] : await bus.applicationsOf(this.pid);
    const windows = (await Promise.all(applications.map((application) => bus.children(application)))).flat();
    const [title, { outer }] = [titleOf(this.x, this.handle), boundsOf(this.x, this.handle)];
    const candidates = await Promise.all(
      windows.map(async (object) => ({
        object,
        otherTitle: Number((await bus.get(object, "Accessible.Name")) !== title),
        distance: distance(await extentsOf(bus, object), outer),
      })),
    );
    const [best] = candidates.sort((a, b) => a.otherTitle - b.otherTitle || a.distance - b.distance);
    // A new window may be on the screen before it is on the bus, and another must not stand in for it.
    if (best && (!best.otherTitle || best.distance <= SAME_PLACE_PIXELS)) return best.object;
    throw new DesktopFailure(
      "the program does not publish its controls through AT-SPI; unset NO_AT_BRIDGE, or use WIN.Click|x,y and WIN.Keys",
    );
  }
}

function distance(a: Rect, b: Rect): number {
  const sides = ["left", "top", "right", "bottom"] as const;
  return Math.max(...sides.map((side) => Math.abs(a[side] - b[side])));
}
