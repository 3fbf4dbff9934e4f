import type { Bounds, ComboBox, TopWindow, Widget } from "../desktop.js";
import { ANSWER_LIMIT_MS, DesktopFailure, readOnly, WidgetGone, wrongKind } from "../desktop-failure.js";
import type { Point } from "../geometry.js";
import type { Chord } from "../keys.js";
import type { Waiter } from "../waiter.js";
import * as win from "./api.js";
import { Win32ComboBox } from "./combo-box.js";
import { claimLatestInput, click, press, typeText } from "./input.js";
import * as kernel from "./kernel.js";
import { POINTER_BYTES, readWide, wideString } from "./library.js";
import { awaitResponse, post, send } from "./messages.js";
import {
  boundsOf,
  classOf,
  isKindOf,
  pidOf,
  rootOf,
  styleOf,
  titleOf,
  visibleChildren,
} from "./window-info.js";

const WM_SETTEXT = 0xc;
const WM_GETTEXT = 0xd;
const WM_GETTEXTLENGTH = 0xe;
const WM_CLOSE = 0x10;
const EM_REPLACESEL = 0xc2;
const ES_PASSWORD = 0x20;
const ES_READONLY = 0x800;
const SW_RESTORE = 9;
const SWP_RAISE_ONLY = 0x1 | 0x2 | 0x4000; // NOSIZE, NOMOVE, ASYNCWINDOWPOS
const RDW_INVALIDATE_NOCHILDREN = 0x1 | 0x40;
const ACTIVATE_LIMIT_MS = 2000;
const PAINT_LIMIT_MS = 1000;
const EDIT_CLASSES = /edit|memo|textbox/i;

abstract class Win32Widget implements Widget {
  abstract readonly window: TopWindow;
  abstract readonly controlId: number | undefined;
  readonly classNames: readonly [string];

  constructor(
    readonly handle: number,
    protected readonly waiter: Waiter,
  ) {
    this.classNames = [classOf(handle)];
  }

  abstract text(): Promise<string>;
  abstract focus(): Promise<void>;

  async bounds(): Promise<Bounds> {
    this.assertShown();
    return boundsOf(this.handle);
  }

  async isEnabled(): Promise<boolean> {
    this.assertShown();
    return Boolean(win.IsWindowEnabled(this.handle) && win.IsWindowEnabled(this.window.handle));
  }

  async setText(text: string): Promise<void> {
    await this.reach();
    if (this.isEditWith(ES_READONLY)) throw readOnly();
    if (send(this.handle, WM_SETTEXT, 0, wideString(text)) > 0) return;
    throw new DesktopFailure("the located control takes no text; in a combo box, use WIN.Select");
  }

  async replaceSelection(text: string): Promise<void> {
    await this.reach();
    if (!isKindOf(this.handle, EDIT_CLASSES)) throw wrongKind(this.classNames[0], "edit control");
    if (this.isEditWith(ES_READONLY)) throw readOnly();
    send(this.handle, EM_REPLACESEL, 1, wideString(text));
  }

  async comboBox(): Promise<ComboBox> {
    await this.reach();
    return new Win32ComboBox(this.handle);
  }

  protected isEditWith(style: number): boolean {
    return isKindOf(this.handle, EDIT_CLASSES) && (styleOf(this.handle) & style) !== 0;
  }

  /** Many programs only hide a window that the user closes. */
  protected assertShown(): void {
    if (!win.IsWindowVisible(this.handle)) throw new WidgetGone();
  }

  protected async reach(): Promise<void> {
    await awaitResponse(this.handle, this.waiter);
    this.assertShown();
  }
}

export class Win32Control extends Win32Widget {
  readonly controlId: number;

  constructor(
    handle: number,
    readonly window: TopWindow,
    waiter: Waiter,
  ) {
    super(handle, waiter);
    this.controlId = win.GetDlgCtrlID(handle);
  }

  async text(): Promise<string> {
    await this.reach();
    if (this.isEditWith(ES_PASSWORD)) {
      throw new DesktopFailure("Windows does not let one program read another's password field");
    }
    const length = send(this.handle, WM_GETTEXTLENGTH);
    // A drop-down list without a selection has the length -1.
    return readWide(Math.max(0, length) + 1, (buffer, size) => send(this.handle, WM_GETTEXT, size, buffer));
  }

  async focus(): Promise<void> {
    await this.reach();
    const thread = win.GetWindowThreadProcessId(this.handle, null);
    if (this.hasFocus(thread)) return;
    win.AttachThreadInput(kernel.GetCurrentThreadId(), thread, 1);
    win.SetFocus(this.handle);
    win.AttachThreadInput(kernel.GetCurrentThreadId(), thread, 0);
    if (await this.waiter.until(() => this.hasFocus(thread), ACTIVATE_LIMIT_MS)) return;
    throw new DesktopFailure("the located control does not take the keyboard; locate another one");
  }

  private hasFocus(thread: number): boolean {
    const info = Buffer.alloc(24 + 6 * POINTER_BYTES);
    info.writeUInt32LE(info.length);
    win.GetGUIThreadInfo(thread, info);
    const focused = info.readInt32LE(8 + POINTER_BYTES);
    return focused === this.handle || Boolean(win.IsChild(this.handle, focused));
  }
}

export class Win32Window extends Win32Widget implements TopWindow {
  readonly window: TopWindow = this;
  readonly controlId: undefined;
  readonly title: string = titleOf(this.handle);
  readonly pid: number = pidOf(this.handle);

  async text(): Promise<string> {
    this.assertShown();
    return titleOf(this.handle);
  }

  async focus(): Promise<void> {
    // The active window has the keyboard, and passes it to the control that had it last.
  }

  async controls(): Promise<Widget[]> {
    this.assertShown();
    return descendants(this.handle).map((hwnd) => new Win32Control(hwnd, this, this.waiter));
  }

  async activate(): Promise<"was active" | "activated" | "refused"> {
    const isActive = (): boolean => win.GetForegroundWindow() === this.handle && !win.IsIconic(this.handle);
    this.assertShown();
    if (isActive()) return "was active";
    await this.reach();
    if (win.IsIconic(this.handle)) win.ShowWindowAsync(this.handle, SW_RESTORE);
    claimLatestInput();
    win.SetForegroundWindow(this.handle);
    win.SetWindowPos(this.handle, 0, 0, 0, 0, 0, SWP_RAISE_ONLY);
    return (await this.waiter.until(isActive, ACTIVATE_LIMIT_MS)) ? "activated" : "refused";
  }

  async catchUp(): Promise<void> {
    // A sent message overtakes queued input, so its answer proves nothing. WM_PAINT comes only once
    // the queue is empty, so we ask for a repaint and watch it happen.
    await this.reach();
    win.RedrawWindow(this.handle, null, 0, RDW_INVALIDATE_NOCHILDREN);
    const isPainted = (hwnd: number): boolean => !win.GetUpdateRect(hwnd, null, 0);
    await this.waiter.until(() => isPainted(this.handle), ANSWER_LIMIT_MS);
    await this.waiter.until(() => descendants(this.handle).every(isPainted), PAINT_LIMIT_MS);
    await this.reach();
  }

  isOnTopAt(point: Point): boolean {
    const top = rootOf(win.WindowFromPoint(point));
    // Its own menus and drop-down lists are windows too, without a title.
    return top === this.handle || (pidOf(top) === this.pid && titleOf(top) === "");
  }

  click(point: Point): void {
    this.assertTakesInput();
    click(point);
  }

  async type(text: string): Promise<void> {
    this.assertTakesInput();
    typeText(text);
  }

  async press(chord: Chord): Promise<void> {
    this.assertTakesInput();
    press(chord);
  }

  requestClose(): void {
    this.assertShown();
    post(this.handle, WM_CLOSE);
  }

  /** Windows silently drops input for an elevated program, but does refuse a message that nobody knows. */
  private assertTakesInput(): void {
    post(this.handle, win.RegisterWindowMessageW("mrl: may input be sent?"));
  }
}

function descendants(parent: number): number[] {
  return visibleChildren(parent).flatMap((child) => [child, ...descendants(child)]);
}
