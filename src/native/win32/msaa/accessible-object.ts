// One element of Microsoft Active Accessibility: an IAccessible, or a simple child of one.
import type { StateName } from "../../desktop.js";
import { CannotSee, WidgetGone } from "../../desktop-failure.js";
import { type Rect, rectAt } from "../../geometry.js";
import { dll, guidBytes, POINTER_BYTES, readPointer } from "../bindings/dll.js";
import {
  type Argument,
  callMethod,
  release,
  releaseWith,
  startCom,
  takeString,
  VARIANT_BYTES,
  VARIANT_VALUE,
  VT_BSTR,
  VT_DISPATCH,
  VT_I4,
  withString,
} from "./com.js";

const oleacc = dll("oleacc.dll");
const AccessibleObjectFromWindow = oleacc("int32 AccessibleObjectFromWindow(intptr, int32, void *, void *)");
const AccessibleChildren = oleacc("int32 AccessibleChildren(intptr, int32, int32, void *, void *)");

const IID_IACCESSIBLE = guidBytes("618736E0-3C3D-11CF-810C-00AA00389B71");
const OBJID_CLIENT = -4;
const CHILDID_SELF = 0;
const MAX_CHILDREN = 50_000;

/** The indexes of IAccessible's methods in its vtable. */
const METHOD = {
  queryInterface: 0,
  childCount: 8,
  name: 10,
  value: 11,
  role: 13,
  state: 14,
  select: 21,
  location: 22,
  doDefaultAction: 25,
  putValue: 27,
} as const;

/** CO_E_OBJNOTCONNECTED, RPC_E_DISCONNECTED, the server has died (twice), is unavailable, the call failed. */
const GONE_RESULTS = [0x800401fd, 0x80010108, 0x80010007, 0x80010012, 0x800706ba, 0x800706be];
const E_INVALIDARG = 0x80070057;

export const STATE = {
  unavailable: 0x1,
  selected: 0x2,
  focused: 0x4,
  pressed: 0x8,
  checked: 0x10,
  mixed: 0x20,
  readOnly: 0x40,
  expanded: 0x200,
  collapsed: 0x400,
  invisible: 0x8000,
  offScreen: 0x10000,
  selectable: 0x200000,
  protected: 0x20000000,
} as const;

/** By MSAA's numbers, under the names that Linux has for them, so that one script serves both. */
const ROLES: Readonly<Record<number, string>> = {
  1: "title bar",
  2: "menu bar",
  3: "scroll bar",
  8: "alert",
  9: "window",
  10: "client",
  11: "menu",
  12: "menu item",
  13: "tool tip",
  14: "application",
  15: "document",
  16: "panel",
  17: "chart",
  18: "dialog",
  20: "grouping",
  21: "separator",
  22: "tool bar",
  23: "status bar",
  24: "table",
  25: "column header",
  26: "row header",
  27: "column",
  28: "table row",
  29: "table cell",
  30: "link",
  33: "list",
  34: "list item",
  35: "tree",
  36: "tree item",
  37: "page tab",
  38: "property page",
  40: "image",
  41: "label",
  42: "text",
  43: "push button",
  44: "check box",
  45: "radio button",
  46: "combo box",
  47: "combo box",
  48: "progress bar",
  49: "dial",
  51: "slider",
  52: "spin button",
  56: "push button",
  57: "push button",
  58: "push button",
  60: "page tab list",
  62: "push button",
};
const CHECKABLE_ROLES = ["check box", "radio button", "menu item"];

export class AccessibleObject {
  private knownRole: string | undefined;

  private constructor(
    private readonly pointer: number,
    private readonly childId: number,
    private readonly hwnd: number,
    /** Set for a simple child, which uses its parent's pointer and so must keep the parent alive. */
    readonly owner?: AccessibleObject,
  ) {
    if (!owner) releaseWith(this, pointer, hwnd);
  }

  /** The object of a window's client area. The program must be known to answer, as MSAA has no time limit. */
  static ofWindow(hwnd: number): AccessibleObject | undefined {
    startCom();
    const pointer = Buffer.alloc(POINTER_BYTES);
    const result = AccessibleObjectFromWindow(hwnd, OBJID_CLIENT, IID_IACCESSIBLE, pointer);
    return result === 0 && readPointer(pointer)
      ? new AccessibleObject(readPointer(pointer), CHILDID_SELF, hwnd)
      : undefined;
  }

  /** Equal for the same element, however it was reached. */
  get identity(): string {
    return `${this.pointer}:${this.childId}`;
  }

  children(): AccessibleObject[] {
    const number = Buffer.alloc(4);
    if (this.childId !== CHILDID_SELF || !this.call(METHOD.childCount, number)) return [];
    const count = number.readInt32LE();
    if (count <= 0) return [];
    if (count > MAX_CHILDREN)
      throw new CannotSee(`a control has ${count} children, and at most ${MAX_CHILDREN} are read`);
    const variants = Buffer.alloc(count * VARIANT_BYTES);
    const result = AccessibleChildren(this.pointer, 0, count, variants, number);
    if (GONE_RESULTS.includes(result >>> 0)) throw new WidgetGone();
    if (result < 0)
      throw new CannotSee(`a control does not give its children (0x${(result >>> 0).toString(16)})`);
    return Array.from({ length: number.readInt32LE() }, (_, n) =>
      variants.subarray(n * VARIANT_BYTES),
    ).flatMap((variant) => this.childFrom(variant) ?? []);
  }

  role(): string {
    this.knownRole ??= this.readRole();
    return this.knownRole;
  }

  name(): string {
    return this.string(METHOD.name) ?? "";
  }

  value(): string | undefined {
    return this.string(METHOD.value);
  }

  /** Bits of `STATE`. */
  state(): number {
    const variant = Buffer.alloc(VARIANT_BYTES);
    const result = callMethod(this.pointer, METHOD.state, this.id(), variant) >>> 0;
    if (result === E_INVALIDARG || GONE_RESULTS.includes(result)) throw new WidgetGone();
    return result === 0 && variant.readUInt16LE() === VT_I4 ? variant.readInt32LE(VARIANT_VALUE) : 0;
  }

  stateNamed(name: StateName): boolean | "mixed" | undefined {
    const state = this.state();
    const has = (bits: number): boolean => (state & bits) !== 0;
    if (name === "focused") return has(STATE.focused);
    if (name === "expanded") return has(STATE.expanded | STATE.collapsed) ? has(STATE.expanded) : undefined;
    if (name === "selected") return has(STATE.selected | STATE.selectable) ? has(STATE.selected) : undefined;
    if (has(STATE.mixed)) return "mixed";
    return has(STATE.checked) || (CHECKABLE_ROLES.includes(this.role()) ? false : undefined);
  }

  /** The element's area on the screen. */
  location(): Rect | undefined {
    const numbers = [0, 0, 0, 0].map(() => Buffer.alloc(4));
    if (!this.call(METHOD.location, ...numbers, this.id())) return undefined;
    return rectAt(...(numbers.map((number) => number.readInt32LE()) as [number, number, number, number]));
  }

  /** This and the next two methods tell whether the program accepted the request. */
  select(flags: number): boolean {
    return this.call(METHOD.select, flags, this.id());
  }

  doDefaultAction(): boolean {
    return this.call(METHOD.doDefaultAction, this.id());
  }

  setValue(text: string): boolean {
    return withString(text, (address) => this.call(METHOD.putValue, this.id(), address));
  }

  private id(): Argument {
    return { childId: this.childId };
  }

  private call(method: number, ...args: Argument[]): boolean {
    const result = callMethod(this.pointer, method, ...args);
    if (GONE_RESULTS.includes(result >>> 0)) throw new WidgetGone();
    return result === 0;
  }

  private string(method: number): string | undefined {
    const pointer = Buffer.alloc(POINTER_BYTES);
    return this.call(method, this.id(), pointer) ? takeString(readPointer(pointer)) : undefined;
  }

  private readRole(): string {
    const variant = Buffer.alloc(VARIANT_BYTES);
    // Wine's objects for child windows give no role.
    if (!this.call(METHOD.role, this.id(), variant)) return "window";
    // Browsers give a word for what MSAA has no number for.
    if (variant.readUInt16LE() === VT_BSTR) return takeString(readPointer(variant, VARIANT_VALUE));
    const number = variant.readInt32LE(VARIANT_VALUE);
    return ROLES[number] ?? `role ${number}`;
  }

  private childFrom(variant: Buffer): AccessibleObject | undefined {
    const type = variant.readUInt16LE();
    if (type === VT_I4)
      return new AccessibleObject(this.pointer, variant.readInt32LE(VARIANT_VALUE), this.hwnd, this);
    const dispatch = type === VT_DISPATCH ? readPointer(variant, VARIANT_VALUE) : 0;
    if (!dispatch) return undefined;
    const pointer = Buffer.alloc(POINTER_BYTES);
    const result = callMethod(dispatch, METHOD.queryInterface, IID_IACCESSIBLE, pointer);
    release(dispatch);
    return result === 0 ? new AccessibleObject(readPointer(pointer), CHILDID_SELF, this.hwnd) : undefined;
  }
}
