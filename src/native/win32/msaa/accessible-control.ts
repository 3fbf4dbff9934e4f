import type { Bounds, ComboBox, ItemList, StateName, TopWindow, Widget } from "../../desktop.js";
import { DesktopFailure, readOnly, WidgetHidden, wrongKind } from "../../desktop-failure.js";
import { contains } from "../../geometry.js";
import { expectText, isText } from "../../read-back.js";
import type { Win32Control } from "../control.js";
import { classNamesOfRole } from "../roles.js";
import { boundsOf, middleOf } from "../window-info.js";
import { accessibleComboBox, accessibleList, LIST_ROLES, selectedText } from "./accessible-items.js";
import { type AccessibleObject, STATE } from "./accessible-object.js";

const SELFLAG_TAKEFOCUS = 1;
const FOCUS_LIMIT_MS = 2000;
const FIELD_ROLES = ["text", "combo box", "spin button"];
const NUMBER_ROLES = ["slider", "progress bar", "spin button", "scroll bar", "dial"];

/** A control as MSAA describes it: what SAO. locates. */
export class AccessibleControl implements Widget {
  readonly window: TopWindow;
  readonly classNames: readonly [string, ...string[]];
  readonly handle: number | undefined;
  readonly controlId: number | undefined;
  private readonly role: string;

  constructor(
    private readonly object: AccessibleObject,
    /** The window that the control lies in or, with `isHost`, that it is. */
    private readonly host: Win32Control,
    private readonly isHost: boolean,
  ) {
    this.window = host.window;
    this.role = object.role();
    this.classNames = classNamesOfRole(this.role);
    this.handle = isHost ? host.handle : undefined;
    this.controlId = isHost ? host.controlId : undefined;
  }

  async bounds(): Promise<Bounds> {
    await this.reach();
    if (this.isHost) return this.host.bounds();
    const outer = this.object.location();
    if (!outer) throw new DesktopFailure("the program does not say where the located control is");
    return { outer, client: outer };
  }

  async isEnabled(): Promise<boolean> {
    return !((await this.reach()) & STATE.unavailable) && this.host.isEnabled();
  }

  async name(): Promise<string> {
    await this.reach();
    return this.object.name();
  }

  async text(): Promise<string> {
    if ((await this.reach()) & STATE.protected) {
      throw new DesktopFailure("Windows does not let one program read another's password field");
    }
    const standard = await this.standardControl();
    if (LIST_ROLES.includes(this.role)) return standard?.text() ?? selectedText(this.object);
    if (!FIELD_ROLES.includes(this.role) && !NUMBER_ROLES.includes(this.role)) return this.object.name();
    // Browsers give a paragraph the role of a field, and its text as the name.
    const isParagraph = this.role === "text" && this.object.state() & STATE.readOnly;
    return standard?.text() ?? this.object.value() ?? (isParagraph ? this.object.name() : "");
  }

  async state(name: StateName): Promise<boolean | "mixed" | undefined> {
    await this.reach();
    return this.object.stateNamed(name);
  }

  async value(): Promise<number | undefined> {
    await this.reach();
    if (!NUMBER_ROLES.includes(this.role)) return undefined;
    // MSAA gives the position of a standard slider in percent.
    const standard = await this.standardControl();
    if (standard) return standard.value();
    const number = /^(-?\d+(?:\.\d+)?)\s*%?$/.exec(this.object.value() ?? "")?.[1];
    return number === undefined ? undefined : Number(number);
  }

  async items(): Promise<ItemList | undefined> {
    await this.reach();
    const standard = await this.standardControl();
    if (standard) return standard.items();
    return LIST_ROLES.includes(this.role) ? accessibleList(this.object, this.host.waiter) : undefined;
  }

  async comboBox(): Promise<ComboBox> {
    await this.reach();
    if (this.role !== "combo box") throw wrongKind(this.role, "combo box");
    return (await this.standardControl())?.comboBox() ?? accessibleComboBox(this.object, this.host.waiter);
  }

  async setText(text: string): Promise<void> {
    const state = await this.reach();
    const standard = await this.standardControl();
    if (standard) return standard.setText(text);
    if (!FIELD_ROLES.includes(this.role)) throw wrongKind(this.role, "edit control");
    if (state & STATE.readOnly) throw readOnly();
    if (!this.object.setValue(text))
      throw new DesktopFailure("the located control takes no text; use WIN.Type");
    if (!(state & STATE.protected)) await expectText(this.host.waiter, () => this.text(), isText(text));
  }

  async replaceSelection(text: string): Promise<void> {
    const standard = await this.standardControl();
    if (standard) return standard.replaceSelection(text);
    throw new DesktopFailure("MSAA does not tell which text is selected; WIN.Type replaces it");
  }

  async focus(): Promise<void> {
    if (this.isHost) return this.host.focus();
    const hasFocus = async (): Promise<boolean> => ((await this.reach()) & STATE.focused) !== 0;
    if (await hasFocus()) return;
    if (this.object.select(SELFLAG_TAKEFOCUS) && (await this.host.waiter.until(hasFocus, FOCUS_LIMIT_MS)))
      return;
    throw new DesktopFailure("the located control does not take the keyboard; click it first");
  }

  /** MSAA cannot scroll, but programs show what has the focus. */
  async scrollIntoView(): Promise<boolean> {
    if (this.isHost) return this.host.scrollIntoView();
    if ((await this.reach()) & STATE.offScreen) this.object.select(SELFLAG_TAKEFOCUS);
    const middle = middleOf((await this.bounds()).outer);
    const isInHost = contains(boundsOf(this.host.handle).outer, middle);
    return !((await this.reach()) & STATE.offScreen) && isInHost && this.host.shows(middle);
  }

  /** The standard control that this is, if any. Its messages tell and do more than MSAA. */
  private async standardControl(): Promise<Win32Control | undefined> {
    return this.isHost && (await this.host.kind()) ? this.host : undefined;
  }

  /**
   * Waits for the program to answer, as an MSAA call to a hung one would never return. Gives the bits of
   * `STATE`.
   */
  private async reach(): Promise<number> {
    await this.host.reach();
    const state = this.object.state();
    if (state & STATE.invisible && !(state & STATE.offScreen)) throw new WidgetHidden();
    return state;
  }
}
