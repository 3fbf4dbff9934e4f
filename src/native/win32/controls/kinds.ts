// Tells the standard controls apart. A message means something else to every other class, and one
// with a pointer could crash it, so a control is of a kind only if its class or its own answer says so.
import type { Waiter } from "../../waiter.js";
import { send } from "../messages.js";
import { isKindOf, styleOf } from "../window-info.js";
import { ListBoxRows } from "./list-box.js";
import { ListViewRows } from "./list-view.js";
import type { Rows } from "./rows.js";
import { StatusBarRows } from "./status-bar.js";
import { TabRows } from "./tabs.js";
import { TreeRows } from "./tree-view.js";

const WM_GETOBJECT = 0x3d;
const OBJID_QUERYCLASSNAMEIDX = -12;
const FIRST_CLASS_INDEX = 0x10000;
const BS_TYPEMASK = 0xf;
const BUTTON_ROLES: Readonly<Record<number, string>> = {
  2: "check box",
  3: "check box",
  4: "radio button",
  5: "check box",
  6: "check box",
  7: "grouping",
  9: "radio button",
};

export interface Kind {
  /** The name of the AT-SPI role that such a control has on Linux. */
  readonly role: string;
  /** Matches its class names, including those of frameworks: TListView, WindowsForms10.SysListView32.app. */
  readonly classes: RegExp;
  /** The answers to OBJID_QUERYCLASSNAMEIDX, by which a derived class says what it derives from. */
  readonly indexes: readonly number[];
  /** The message that gives the value of a slider, progress bar or the like. */
  readonly valueMessage?: number;
  readonly rows?: { readonly role: string; read(hwnd: number, waiter: Waiter): Rows };
}

export const KINDS: readonly Kind[] = [
  { role: "combo box", classes: /combo(?!lbox)/i, indexes: [5] },
  { role: "text", classes: /(?<!reg)edit|memo|textbox/i, indexes: [4, 28] },
  { role: "push button", classes: /(^|\.)button(\.|$)/i, indexes: [2] },
  { role: "label", classes: /(^|\.)static(\.|$)/i, indexes: [3] },
  { role: "slider", classes: /msctls_trackbar32|^TTrackBar$/i, indexes: [18], valueMessage: 0x400 },
  { role: "progress bar", classes: /msctls_progress32|^TProgressBar$/i, indexes: [13], valueMessage: 0x408 },
  { role: "spin button", classes: /msctls_updown32|^TUpDown$/i, indexes: [22], valueMessage: 0x472 },
  { role: "scroll bar", classes: /(^|\.)scrollbar(\.|$)/i, indexes: [10], valueMessage: 0xe1 },
  {
    role: "list box",
    classes: /(^|\.)(T?listbox|combolbox)(\.|$)/i,
    indexes: [0],
    rows: { role: "list item", read: (hwnd) => new ListBoxRows(hwnd) },
  },
  {
    role: "list",
    classes: /SysListView32|^TListView$/i,
    indexes: [19],
    rows: { role: "list item", read: (hwnd) => new ListViewRows(hwnd) },
  },
  {
    role: "tree",
    classes: /SysTreeView32|^TTreeView$/i,
    indexes: [25],
    rows: { role: "tree item", read: (hwnd, waiter) => new TreeRows(hwnd, waiter) },
  },
  {
    role: "page tab list",
    classes: /SysTabControl32|^T(Page|Tab)Control$/i,
    indexes: [15],
    rows: { role: "page tab", read: (hwnd, waiter) => new TabRows(hwnd, waiter) },
  },
  {
    role: "status bar",
    classes: /msctls_statusbar32/i,
    indexes: [11],
    rows: { role: "status bar part", read: (hwnd) => new StatusBarRows(hwnd) },
  },
];

/** A control's kind by its class name, without asking the program, which may be hung. */
export function kindByClass(hwnd: number): Kind | undefined {
  return KINDS.find(({ classes }) => isKindOf(hwnd, classes));
}

export function kindByAnswer(hwnd: number): Kind | undefined {
  const index = send(hwnd, WM_GETOBJECT, 0, OBJID_QUERYCLASSNAMEIDX) - FIRST_CLASS_INDEX;
  return KINDS.find(({ indexes }) => indexes.includes(index));
}

export function roleOf(hwnd: number, kind: Kind): string {
  return (kind.role === "push button" && BUTTON_ROLES[styleOf(hwnd) & BS_TYPEMASK]) || kind.role;
}
