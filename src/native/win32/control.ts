import type { ComboBox, ItemList, StateName, TopWindow, Widget } from "../desktop.js";
import { DesktopFailure, readOnly, wrongKind } from "../desktop-failure.js";
import { contains, type Point } from "../geometry.js";
import type { Waiter } from "../waiter.js";
import * as win from "./bindings/api.js";
import { readWide } from "./bindings/dll.js";
import * as kernel from "./bindings/kernel.js";
import { withoutAccessKey } from "./controls/captions.js";
import { textKeeperOf, Win32ComboBox } from "./controls/combo-box.js";
import { replaceSelection, setText } from "./controls/edit.js";
import { type Kind, kindByAnswer, kindByClass, roleOf } from "./controls/kinds.js";
import { itemListOf, type Rows } from "./controls/rows.js";
import { send } from "./messages.js";
import { AccessibleObject } from "./msaa/accessible-object.js";
import { Win32Widget } from "./widget.js";
import {
  boundsOf,
  classOf,
  inputStateOf,
  lineageOf,
  middleOf,
  previousSiblingOf,
  styleOf,
  titleOf,
} from "./window-info.js";

const WM_GETTEXT = 0xd;
const WM_GETTEXTLENGTH = 0xe;
const WM_GETDLGCODE = 0x87;
const DLGC_HASSETSEL = 0x8;
const DLGC_WANTCHARS = 0x80;
const BM_GETCHECK = 0xf0;
const BST_INDETERMINATE = 2;
const CB_GETDROPPEDSTATE = 0x157;
const ES_PASSWORD = 0x20;
const ES_READONLY = 0x800;
const FOCUS_LIMIT_MS = 2000;
/** Roles that are not added to a control's class names, because its class already says as much. */
const PLAIN_ROLES = ["combo box", "text", "push button", "label"];

/** A control that is a window. */
export class Win32Control extends Win32Widget implements Widget {
  readonly controlId: number;
  readonly classNames: readonly [string, ...string[]];
  blindSpot: string | undefined;
  private knownKind: Kind | undefined;

  constructor(
    handle: number,
    readonly window: TopWindow,
    waiter: Waiter,
    classNames?: [string, ...string[]],
  ) {
    super(handle, waiter);
    this.controlId = win.GetDlgCtrlID(handle);
    this.knownKind = kindByClass(handle);
    const role = this.knownKind && roleOf(handle, this.knownKind);
    this.classNames = classNames ?? [classOf(handle), ...(role && !PLAIN_ROLES.includes(role) ? [role] : [])];
  }

  get isFoundByName(): boolean {
    const kind = this.knownKind;
    return kind !== undefined && kind.role !== "status bar" && Boolean(kind.rows ?? kind.valueMessage);
  }

  get isPassword(): boolean {
    return this.knownKind?.role === "text" && (styleOf(this.handle) & ES_PASSWORD) !== 0;
  }

  /**
   * Waits for the program to answer, and finds the control's kind. Undefined if it is no standard control.
   */
  async kind(): Promise<Kind | undefined> {
    await this.reach();
    this.knownKind ??= kindByAnswer(this.handle);
    return this.knownKind;
  }

  async rows(): Promise<Rows | undefined> {
    return (await this.kind())?.rows?.read(this.handle, this.waiter);
  }

  async text(): Promise<string> {
    const kind = await this.kind();
    if (kind?.valueMessage) return String(send(this.handle, kind.valueMessage));
    if (kind?.rows) {
      const rows = kind.rows.read(this.handle, this.waiter);
      const index = kind.role === "status bar" ? 0 : rows.selectedIndex();
      return index >= 0 && index < rows.count ? rows.text(index) : "";
    }
    if (this.isPassword) {
      throw new DesktopFailure("Windows does not let one program read another's password field");
    }
    const holder = kind?.role === "combo box" ? textKeeperOf(this.handle) : this.handle;
    const length = send(holder, WM_GETTEXTLENGTH);
    // A drop-down list without a selection has the length -1.
    return readWide(Math.max(0, length) + 1, (buffer, size) => send(holder, WM_GETTEXT, size, buffer));
  }

  /**
   * The control's caption, shown or not, or else the label in front of it, as a dialog's access keys assume.
   */
  async name(): Promise<string> {
    const kind = await this.kind();
    if (!kind || kind.role === "status bar") return "";
    if (kind.role === "push button" || kind.role === "label") return withoutAccessKey(await this.text());
    const caption = kind.rows || kind.valueMessage ? titleOf(this.handle) : "";
    const before = previousSiblingOf(this.handle);
    const isLabel = win.IsWindowVisible(before) && kindByClass(before)?.role === "label";
    return withoutAccessKey(caption || (isLabel ? titleOf(before) : ""));
  }

  async state(name: StateName): Promise<boolean | "mixed" | undefined> {
    const kind = await this.kind();
    if (name === "focused") return this.hasFocus();
    const role = kind && roleOf(this.handle, kind);
    if (name === "expanded" && role === "combo box") return send(this.handle, CB_GETDROPPEDSTATE) !== 0;
    if (name !== "checked") return undefined;
    if (role === "check box" || role === "radio button") {
      const check = send(this.handle, BM_GETCHECK);
      return check === BST_INDETERMINATE ? "mixed" : check !== 0;
    }
    // A check box that its program draws, as in Windows Forms, tells its state only through MSAA.
    return !kind || role === "push button"
      ? AccessibleObject.ofWindow(this.handle)?.stateNamed(name)
      : undefined;
  }

  async value(): Promise<number | undefined> {
    const message = (await this.kind())?.valueMessage;
    return message && send(this.handle, message);
  }

  async items(): Promise<ItemList | undefined> {
    const rows = await this.rows();
    return rows && itemListOf(rows, this.waiter);
  }

  async comboBox(): Promise<ComboBox> {
    if ((await this.kind())?.role !== "combo box") throw wrongKind(this.classNames[0], "combo box");
    return new Win32ComboBox(this.handle);
  }

  async setText(text: string): Promise<void> {
    // Every window accepts WM_SETTEXT, but most would get a new caption, which no user could give them.
    if ((await this.kind())?.role !== "combo box") await this.assertEditable();
    await setText(this, text);
  }

  async replaceSelection(text: string): Promise<void> {
    if ((await this.kind())?.role !== "text") throw wrongKind(this.classNames[0], "edit control");
    await this.assertEditable();
    await replaceSelection(this, text);
  }

  async focus(): Promise<void> {
    await this.reach();
    if (this.hasFocus()) return;
    const thread = win.GetWindowThreadProcessId(this.handle, null);
    win.AttachThreadInput(kernel.GetCurrentThreadId(), thread, 1);
    win.SetFocus(this.handle);
    win.AttachThreadInput(kernel.GetCurrentThreadId(), thread, 0);
    if (await this.waiter.until(() => this.hasFocus(), FOCUS_LIMIT_MS)) return;
    throw new DesktopFailure("the located control does not take the keyboard; locate another one");
  }

  /** This only tells whether the control is in sight: no message scrolls an arbitrary window. */
  async scrollIntoView(): Promise<boolean> {
    return this.shows(middleOf((await this.bounds()).outer));
  }

  /** Whether this screen point is within the client area of every window that holds the control. */
  shows(point: Point): boolean {
    return lineageOf(this.handle)
      .slice(1)
      .every((holder) => contains(boundsOf(holder).client, point));
  }

  hasFocus(): boolean {
    const { focused } = inputStateOf(this.handle);
    return focused === this.handle || Boolean(win.IsChild(this.handle, focused));
  }

  /**
   * Throws unless this is a writable edit control. A class name is no proof, so it is asked how it treats
   * keys.
   */
  private async assertEditable(): Promise<void> {
    const kind = await this.kind();
    const isNamedSo = kind?.role === "text";
    const signs = isNamedSo ? DLGC_HASSETSEL | DLGC_WANTCHARS : DLGC_HASSETSEL;
    if ((kind && !isNamedSo) || !(send(this.handle, WM_GETDLGCODE) & signs)) {
      throw wrongKind(this.classNames[0], "edit control");
    }
    if (isNamedSo && styleOf(this.handle) & ES_READONLY) throw readOnly();
  }
}
