import { setTimeout as sleep } from "node:timers/promises";
import { waitAfterInput } from "../catching-up.js";
import type {
  Bounds,
  ClickKind,
  ComboBox,
  Menu,
  ShowState,
  StateName,
  TopWindow,
  Widget,
} from "../desktop.js";
import {
  ANSWER_LIMIT_MS,
  DesktopFailure,
  ignoreGone,
  NotResponding,
  WidgetGone,
  wrongKind,
} from "../desktop-failure.js";
import { heightOf, type Point, type Rect, widthOf } from "../geometry.js";
import { type Chord, keystrokes } from "../keys.js";
import { controlsOf } from "./atspi/control.js";
import { menuOf } from "./atspi/menu.js";
import type { Connection } from "./connection.js";
import type { Session } from "./session.js";
import { isBehindSilentDialog } from "./silent-dialogs.js";
import {
  activeWindow,
  boundsOf,
  frameOf,
  hasState,
  hasWindowManager,
  isOpen,
  isPopup,
  isViewable,
  modalDialogsOver,
  popupsOf,
  processOf,
  rectOf,
  titleOf,
} from "./window-info.js";
import * as xcb from "./xcb.js";

const NORTH_WEST_GRAVITY = 1;
const STRUCTURE_NOTIFY = 1 << 17;
const SUBSTRUCTURE_NOTIFY = 1 << 19;
const SUBSTRUCTURE_REDIRECT = 1 << 20;
const EVENT_MASK_ATTRIBUTE = 1 << 11;
const STACK_MODE = 1 << 6;
const REVERT_TO_POINTER_ROOT = 1;
/**
 * Requests claim to come from a pager. Window managers obey one, but may only flash the window for a program.
 */
const SOURCE_IS_PAGER = 2;
const ACTIVATE_LIMIT_MS = 2000;
const UNANSWERED_PAUSE_MS = 50;
/** A pause between keys, in which programs finish work such as completing a path. Long texts get none. */
const KEY_PAUSE_MS = 4;
const LONGEST_PAUSED_TEXT = 199;
const SHOW_LIMIT_MS = 5000;
const ICONIC_STATE = 3;
const PLACE_AND_SIZE = 0xf;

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
    this.pid = processOf(this.x, handle);
  }

  async bounds(): Promise<Bounds> {
    this.assertOpen();
    return boundsOf(this.x, this.handle);
  }

  async isEnabled(): Promise<boolean> {
    this.assertOpen();
    if (modalDialogsOver(this.x, this.handle).blocks.length > 0) return false;
    return !(await isBehindSilentDialog(this.session, this));
  }

  mayBeBlocked(): boolean {
    return modalDialogsOver(this.x, this.handle).mayBlock.length > 0;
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

  async name(): Promise<string> {
    return "";
  }

  async state(name: StateName): Promise<boolean | undefined> {
    this.assertOpen();
    return name === "focused" ? this.isActive() : undefined;
  }

  async value(): Promise<undefined> {}

  async items(): Promise<undefined> {}

  async scrollIntoView(): Promise<boolean> {
    return true;
  }

  async controls(): Promise<Widget[]> {
    this.assertOpen();
    return controlsOf(this.session, this);
  }

  accessibleControls(): Promise<Widget[]> {
    return this.controls();
  }

  async menu(): Promise<Menu | undefined> {
    this.assertOpen();
    return menuOf(this.session, this);
  }

  async activate(): Promise<"was active" | "activated" | "refused"> {
    const { x, handle } = this;
    const isActive = (): boolean => this.isActive();
    this.assertOpen();
    if (isActive()) return "was active";
    if (hasWindowManager(x)) {
      this.askManager("_NET_ACTIVE_WINDOW", [SOURCE_IS_PAGER]);
    } else {
      x.tell(xcb.configureWindow, handle, STACK_MODE, xcb.words(0));
      x.tell(xcb.setInputFocus, REVERT_TO_POINTER_ROOT, handle, 0);
    }
    return (await this.session.waiter.until(isActive, ACTIVATE_LIMIT_MS)) ? "activated" : "refused";
  }

  /**
   * Pings the program, which answers after the queued input. One that knows no pings only gets a short pause.
   */
  async catchUp(): Promise<void> {
    const { x, handle } = this;
    this.assertOpen();
    if (!this.understands("_NET_WM_PING")) return sleep(UNANSWERED_PAUSE_MS);
    const [ping, serial] = [x.atom("_NET_WM_PING"), ++lastPing];
    const isAnswered = (): boolean => {
      this.assertOpen();
      return x.takeMessages().some((data) => data[0] === ping && data[1] === serial && data[2] === handle);
    };
    // The answer goes to the root window: Qt sends it with the second mask, the others with the first.
    // We listen only meanwhile, or its events would pile up.
    x.tell(
      xcb.changeWindowAttributes,
      x.root,
      EVENT_MASK_ATTRIBUTE,
      xcb.words(SUBSTRUCTURE_NOTIFY | STRUCTURE_NOTIFY),
    );
    try {
      x.sendMessage({ window: handle, mask: 0 }, handle, "WM_PROTOCOLS", [ping, serial, handle]);
      if (!(await this.session.waiter.until(isAnswered, ANSWER_LIMIT_MS))) throw new NotResponding();
    } finally {
      x.tell(xcb.changeWindowAttributes, x.root, EVENT_MASK_ATTRIBUTE, xcb.words(0));
      x.sync();
    }
  }

  surfaces(): [Rect, ...Rect[]] {
    this.assertOpen();
    return [
      boundsOf(this.x, this.handle).client,
      ...popupsOf(this.x, this.pid, true).map(({ rect }) => rect),
    ];
  }

  isOnTopAt(point: Point): boolean {
    const { x } = this;
    const top = x.ask(xcb.translateCoordinates, x.root, x.root, point.x, point.y).readUInt32LE(8);
    if (top === frameOf(x, this.handle)) return true;
    return top !== 0 && isPopup(x, top) && processOf(x, top) === this.pid;
  }

  click(point: Point, kind: ClickKind): void {
    this.session.input.click(point, kind);
  }

  drag(from: Point, to: Point): Promise<void> {
    return this.session.input.drag(from, to, () => this.catchUp().catch(ignoreGone));
  }

  scroll(point: Point, steps: number): void {
    this.session.input.scroll(point, steps);
  }

  type(text: string): Promise<void> {
    const answersPings = this.understands("_NET_WM_PING");
    const catchUp = (): Promise<void> => this.catchUp().catch(ignoreGone);
    const keys = keystrokes(text);
    const isShort = text.length <= LONGEST_PAUSED_TEXT;
    const chords = keys.map((key) => [key]);
    return this.session.input.press(chords, catchUp, async (index) => {
      if (answersPings) await catchUp();
      if (isShort) await sleep(KEY_PAUSE_MS);
      // The first key may open a field, as `/` does in a file dialog, and so may Tab and Enter.
      const mayOpenField = index === 0 || (isShort && typeof keys[index] !== "string");
      if (mayOpenField && index < keys.length - 1) await this.finishLayout();
    });
  }

  press(chord: Chord): Promise<void> {
    return this.session.input.press([chord], () => this.catchUp().catch(ignoreGone));
  }

  /** GTK drops the keys for a field until its next frame, and answers a ping before that. */
  finishLayout(): Promise<void> {
    return waitAfterInput(this, sleep);
  }

  async move(wanted: Rect): Promise<void> {
    const { x, handle } = this;
    await this.show("normal");
    const [{ outer, client }, own] = [boundsOf(x, handle), rectOf(x, handle)];
    // The place is that of the manager's frame, and the size that of the program's window with its shadow.
    const place = [wanted.left + own.left - client.left, wanted.top + own.top - client.top];
    const size = [widthOf, heightOf].map((of) => Math.max(1, of(wanted) + of(own) - of(outer)));
    if (hasWindowManager(x)) {
      const flags = NORTH_WEST_GRAVITY | (PLACE_AND_SIZE << 8) | (SOURCE_IS_PAGER << 12);
      this.askManager("_NET_MOVERESIZE_WINDOW", [flags, ...place, ...size]);
    } else x.tell(xcb.configureWindow, handle, PLACE_AND_SIZE, xcb.words(...place, ...size));
  }

  async show(state: ShowState): Promise<void> {
    const { x, handle } = this;
    const current = (): ShowState => {
      this.assertOpen();
      if (!isViewable(x, handle)) return "minimized";
      return hasState(x, handle, "MAXIMIZED_VERT") && hasState(x, handle, "MAXIMIZED_HORZ")
        ? "maximized"
        : "normal";
    };
    if (current() === state) return;
    if (!hasWindowManager(x)) throw new DesktopFailure(`without a window manager no window can be ${state}`);
    if (state === "minimized") this.askManager("WM_CHANGE_STATE", [ICONIC_STATE]);
    else {
      await this.activate();
      const sides = ["VERT", "HORZ"].map((side) => x.atom(`_NET_WM_STATE_MAXIMIZED_${side}`));
      this.askManager("_NET_WM_STATE", [Number(state === "maximized"), ...sides, SOURCE_IS_PAGER]);
    }
    if (await this.session.waiter.until(() => current() === state, SHOW_LIMIT_MS)) return;
    throw new DesktopFailure(`the window does not become ${state}; its program may not allow that`);
  }

  requestClose(): void {
    const { x, handle } = this;
    this.assertOpen();
    if (!this.understands("WM_DELETE_WINDOW")) {
      throw new DesktopFailure("this window takes no request to close; use its own keys or buttons");
    }
    x.sendMessage({ window: handle, mask: 0 }, handle, "WM_PROTOCOLS", [x.atom("WM_DELETE_WINDOW")]);
  }

  private isActive(): boolean {
    return isViewable(this.x, this.handle) && activeWindow(this.x) === this.handle;
  }

  private askManager(request: string, data: number[]): void {
    const manager = { window: this.x.root, mask: SUBSTRUCTURE_NOTIFY | SUBSTRUCTURE_REDIRECT };
    this.x.sendMessage(manager, this.handle, request, data);
  }

  private understands(protocol: string): boolean {
    return this.x.numbers(this.handle, "WM_PROTOCOLS").includes(this.x.atom(protocol));
  }

  private assertOpen(): void {
    if (!isOpen(this.x, this.handle)) throw new WidgetGone();
  }
}
