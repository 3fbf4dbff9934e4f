import type { ClickKind, ComboBox, Menu, ShowState, StateName, TopWindow, Widget } from "../desktop.js";
import { ANSWER_LIMIT_MS, CannotSee, DesktopFailure, ignoreGone, wrongKind } from "../desktop-failure.js";
import type { Point, Rect } from "../geometry.js";
import type { Chord } from "../keys.js";
import * as win from "./bindings/api.js";
import { wideString } from "./bindings/dll.js";
import { Win32Control } from "./control.js";
import { KINDS, kindByClass } from "./controls/kinds.js";
import * as input from "./input.js";
import { menuOf } from "./menu.js";
import { post, send } from "./messages.js";
import { accessibleControls } from "./msaa/tree.js";
import { classNamesOfRole } from "./roles.js";
import { type InnerControls, rowsOf } from "./row.js";
import { Win32Widget } from "./widget.js";
import {
  assertShown,
  boundsOf,
  classOf,
  descendants,
  frameOf,
  hasChildren,
  pidOf,
  rootOf,
  titleOf,
  topOfMenuBar,
  topWindows,
} from "./window-info.js";

const WM_SETTEXT = 0xc;
const WM_CLOSE = 0x10;
const SW_RESTORE = 9;
const SHOW_COMMANDS: Readonly<Record<ShowState, number>> = { normal: SW_RESTORE, maximized: 3, minimized: 6 };
const SWP_RAISE_ONLY = 0x1 | 0x2 | 0x4000; // NOSIZE, NOMOVE, ASYNCWINDOWPOS
const SWP_MOVE_ONLY = 0x4 | 0x10 | 0x4000; // NOZORDER, NOACTIVATE, ASYNCWINDOWPOS
const RDW_INVALIDATE_NOCHILDREN = 0x1 | 0x40;
const ACTIVATE_LIMIT_MS = 2000;
const PAINT_LIMIT_MS = 1000;
/** The windows in which Chromium, Firefox, Qt, WPF, Java, GTK and Store programs draw their controls. */
const SELF_DRAWN_CLASSES =
  /^(Chrome_|Mozilla|Qt\d|HwndWrapper|SunAwt|gdk|ApplicationFrameWindow|(Windows|Microsoft)\.UI\.|DirectUIHWND)/;

export class Win32Window extends Win32Widget implements TopWindow {
  readonly window: TopWindow = this;
  readonly controlId: undefined;
  readonly classNames: readonly [string] = [classOf(this.handle)];
  readonly title: string = titleOf(this.handle);
  readonly pid: number = pidOf(this.handle);

  async text(): Promise<string> {
    assertShown(this.handle);
    return titleOf(this.handle);
  }

  name(): Promise<string> {
    return this.text();
  }

  async state(name: StateName): Promise<boolean | undefined> {
    assertShown(this.handle);
    return name === "focused" ? this.isActive() : undefined;
  }

  async value(): Promise<undefined> {
    return undefined;
  }

  async items(): Promise<undefined> {
    return undefined;
  }

  async comboBox(): Promise<ComboBox> {
    throw wrongKind(this.classNames[0], "combo box");
  }

  async setText(text: string): Promise<void> {
    await this.reach();
    if (send(this.handle, WM_SETTEXT, 0, wideString(text)) <= 0)
      throw new DesktopFailure("the window keeps its title");
  }

  /** A top window can be an edit control. */
  replaceSelection(text: string): Promise<void> {
    return new Win32Control(this.handle, this, this.waiter).replaceSelection(text);
  }

  async focus(): Promise<void> {
    // The active window has the keyboard, and passes it to the control that had it last.
  }

  async scrollIntoView(): Promise<boolean> {
    return true;
  }

  async controls(): Promise<Win32Control[]> {
    assertShown(this.handle);
    return descendants(this.handle).map((hwnd) => new Win32Control(hwnd, this, this.waiter));
  }

  async innerControls(className: string | undefined): Promise<InnerControls> {
    const controls = await this.controls();
    const found: InnerControls = { widgets: className === undefined ? [] : derivedFrom(className, controls) };
    const isSelfDrawn = [this, ...controls].some(({ classNames }) => SELF_DRAWN_CLASSES.test(classNames[0]));
    if (isSelfDrawn || !hasChildren(this.handle)) {
      found.unseen = new CannotSee(
        "the program draws its own controls, which SCW. cannot see; try SAO. or SEE.Text",
      );
    }
    if (className !== undefined && !KINDS.some(({ rows }) => rows?.role === className.toLowerCase()))
      return found;
    for (const control of controls) {
      const inner = await rowsOf(control, className).catch(ignoreGone);
      found.widgets.push(...(inner?.widgets ?? []));
      found.unseen ??= inner?.unseen;
    }
    return found;
  }

  async accessibleControls(): Promise<Widget[]> {
    await this.reach();
    return accessibleControls(new Win32Control(this.handle, this, this.waiter), await this.controls());
  }

  async menu(): Promise<Menu | undefined> {
    await this.reach();
    return menuOf(this.handle, this.waiter);
  }

  async activate(): Promise<"was active" | "activated" | "refused"> {
    assertShown(this.handle);
    if (this.isActive()) return "was active";
    await this.reach();
    if (win.IsIconic(this.handle)) win.ShowWindowAsync(this.handle, SW_RESTORE);
    input.claimLatestInput();
    win.SetForegroundWindow(this.handle);
    win.SetWindowPos(this.handle, 0, 0, 0, 0, 0, SWP_RAISE_ONLY);
    return (await this.waiter.until(() => this.isActive(), ACTIVATE_LIMIT_MS)) ? "activated" : "refused";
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

  surfaces(): [Rect, ...Rect[]] {
    assertShown(this.handle);
    const { client } = boundsOf(this.handle);
    const windows = topWindows();
    const inFront = windows.slice(0, Math.max(0, windows.indexOf(this.handle)));
    const popups = inFront.filter((hwnd) => this.isPopup(hwnd) && !isPassive(hwnd)).map(frameOf);
    return [{ ...client, top: topOfMenuBar(this.handle) ?? client.top }, ...popups];
  }

  isOnTopAt(point: Point): boolean {
    const top = rootOf(win.WindowFromPoint(point));
    return top === this.handle || this.isPopup(top);
  }

  /** The window's menus and drop-down lists are separate windows without a title. */
  private isPopup(hwnd: number): boolean {
    return pidOf(hwnd) === this.pid && titleOf(hwnd) === "";
  }

  click(point: Point, kind?: ClickKind): void {
    this.assertTakesInput();
    input.click(point, kind);
  }

  async drag(from: Point, to: Point): Promise<void> {
    this.assertTakesInput();
    await input.drag(from, to, () => this.reach());
  }

  scroll(point: Point, steps: number): void {
    this.assertTakesInput();
    input.scroll(point, steps);
  }

  async type(text: string): Promise<void> {
    this.assertTakesInput();
    // Wine's console passes over characters that come without a key.
    if (this.classNames[0] === "WineConsoleClass") input.typeWithKeys(text);
    else input.typeText(text);
  }

  async press(chord: Chord): Promise<void> {
    this.assertTakesInput();
    input.press(chord);
  }

  requestClose(): void {
    assertShown(this.handle);
    post(this.handle, WM_CLOSE);
  }

  async move(outer: Rect): Promise<void> {
    await this.show("normal");
    // Windows places a window by its frame, of which a part may not be drawn.
    const [frame, drawn] = [frameOf(this.handle), boundsOf(this.handle).outer];
    const side = (name: keyof Rect): number => outer[name] + frame[name] - drawn[name];
    const [left, top] = [side("left"), side("top")];
    win.SetWindowPos(this.handle, 0, left, top, side("right") - left, side("bottom") - top, SWP_MOVE_ONLY);
  }

  async show(wanted: ShowState): Promise<void> {
    await this.reach();
    this.assertTakesInput();
    // Twice, as a minimized window is restored to maximized if it was that before.
    for (let round = 0; round < 2 && this.showState() !== wanted; round++) {
      const before = this.showState();
      win.ShowWindowAsync(this.handle, SHOW_COMMANDS[wanted]);
      if (!(await this.waiter.until(() => this.showState() !== before, ANSWER_LIMIT_MS))) break;
      // The state changes before the size does. The program answers once it is through with both.
      await this.reach();
    }
    if (this.showState() !== wanted) throw new DesktopFailure(`the window does not become ${wanted}`);
  }

  private showState(): ShowState {
    if (win.IsIconic(this.handle)) return "minimized";
    return win.IsZoomed(this.handle) ? "maximized" : "normal";
  }

  private isActive(): boolean {
    return win.GetForegroundWindow() === this.handle && !win.IsIconic(this.handle);
  }

  /**
   * Throws for an elevated program. Windows would silently drop input for it, but does refuse an unknown
   * message.
   */
  private assertTakesInput(): void {
    post(this.handle, win.RegisterWindowMessageW("mrl: may input be sent?"));
  }
}

/** Whether a window is a tooltip, or the shadow of another. */
export const isPassive = (hwnd: number): boolean => /tooltips_class32|^SysShadow$/.test(classOf(hwnd));

/**
 * Controls of derived classes, so that `Edit` finds a RichEditD2DPT, and `Button` a WindowsForms10.BUTTON.
 */
function derivedFrom(className: string, controls: Win32Control[]): Widget[] {
  const isWanted = (name: string): boolean => name.toLowerCase() === className.toLowerCase();
  return controls.flatMap(({ handle, window, waiter, classNames }) => {
    const kind = kindByClass(handle);
    if (!kind || classNames.some(isWanted) || !isWanted(classNamesOfRole(kind.role)[0])) return [];
    // Some are only wrappers around the real control, as NotepadTextBox and ComboBoxEx32 are.
    if (descendants(handle).some((inner) => kindByClass(inner) === kind)) return [];
    return [new Win32Control(handle, window, waiter, [...classNames, className])];
  });
}
