// What the X server can tell about a window without asking its program, which may be hung.
import type { Bounds } from "../desktop.js";
import { ignoreGone } from "../desktop-failure.js";
import { type Rect, rectAt } from "../geometry.js";
import type { Connection } from "./connection.js";
import * as xcb from "./xcb.js";

const VIEWABLE = 2;
const ICONIC_STATE = 3;
const QUERY_CLIENT_IDS = 4;
const MOTIF_HAS_INPUT_MODE = 4;
const LOCAL_PID_MASK = 2;

export function isViewable(x: Connection, window: number): boolean {
  return x.ask(xcb.getWindowAttributes, window).readUInt8(26) === VIEWABLE;
}

/** Whether a window is on the screen or minimized. */
export function isOpen(x: Connection, window: number): boolean {
  return isViewable(x, window) || x.numbers(window, "WM_STATE")[0] === ICONIC_STATE;
}

/** Whether a window is a menu, drop-down list or tooltip. */
export function isPopup(x: Connection, window: number): boolean {
  return x.ask(xcb.getWindowAttributes, window).readUInt8(27) !== 0;
}

/** What a window says its process is, or else what the server knows of a client on this machine. */
export function processOf(x: Connection, window: number): number | undefined {
  const [stated] = x.numbers(window, "_NET_WM_PID");
  return stated ?? processOfClient(x, window);
}

/** `id` is any id of the client, such as one of its windows. */
export function processOfClient(x: Connection, id: number): number | undefined {
  const opcode = x.opcodeOf("X-Resource");
  if (opcode === undefined) return undefined;
  const reply = x.ask(xcb.extensionRequest(opcode, QUERY_CLIENT_IDS, xcb.words(1, id, LOCAL_PID_MASK)));
  // The one id follows its client, its mask and its length.
  return xcb.readWords(reply.subarray(32))[3];
}

export function hasWindowManager(x: Connection): boolean {
  // A manager that crashed leaves its properties on the root, so the window named there must still exist.
  const [witness] = x.numbers(x.root, "_NET_SUPPORTING_WM_CHECK");
  try {
    return witness !== undefined && x.numbers(witness, "_NET_SUPPORTING_WM_CHECK")[0] === witness;
  } catch (error) {
    return ignoreGone(error) ?? false;
  }
}

/** The windows of programs, back to front. */
export function clientWindows(x: Connection): number[] {
  if (hasWindowManager(x)) return x.numbers(x.root, "_NET_CLIENT_LIST_STACKING");
  return childWindows(x, x.root);
}

export interface Popup {
  handle: number;
  rect: Rect;
  isMenu: boolean;
}

/** The open menus and drop-down lists of a process, back to front. Old toolkits give theirs no type. */
export function popupsOf(x: Connection, pid: number | undefined, mayLackType = false): Popup[] {
  const typed = (...names: string[]): number[] => names.map((name) => x.atom(`_NET_WM_WINDOW_TYPE_${name}`));
  const [menus, passive] = [
    typed("MENU", "POPUP_MENU", "DROPDOWN_MENU"),
    typed("TOOLTIP", "DND", "NOTIFICATION"),
  ];
  return childWindows(x, x.root).flatMap((handle) => {
    try {
      if (!isPopup(x, handle) || !isViewable(x, handle) || processOf(x, handle) !== pid) return [];
      const types = x.numbers(handle, "_NET_WM_WINDOW_TYPE");
      // GTK grabs input through a window that has no type.
      if ((types.length === 0 && !mayLackType) || types.some((type) => passive.includes(type))) return [];
      return { handle, rect: rectOf(x, handle), isMenu: types.some((type) => menus.includes(type)) };
    } catch (error) {
      return ignoreGone(error) ?? [];
    }
  });
}

export function hasState(x: Connection, window: number, name: string): boolean {
  return x.numbers(window, "_NET_WM_STATE").includes(x.atom(`_NET_WM_STATE_${name}`));
}

/** The one of `windows` that a dialog belongs to, the one that this belongs to, and so on. */
export function ownersOf(x: Connection, dialog: number, windows: number[], seen: number[] = []): number[] {
  const [owner = 0] = x.numbers(dialog, "WM_TRANSIENT_FOR");
  return windows.includes(owner) && !seen.includes(owner)
    ? ownersOf(x, owner, windows, [...seen, owner])
    : seen;
}

/** Motif tells it in hints of its own. */
function isModal(x: Connection, window: number): boolean {
  const [flags = 0, , , inputMode = 0] = x.numbers(window, "_MOTIF_WM_HINTS");
  return hasState(x, window, "MODAL") || ((flags & MOTIF_HAS_INPUT_MODE) !== 0 && inputMode !== 0);
}

/**
 * The modal dialogs that keep input from a window, which its own state does not show. A dialog that belongs
 * to another window of the same program is in `mayBlock`: the program decides that, and X is not told.
 */
export function modalDialogsOver(x: Connection, window: number): { blocks: number[]; mayBlock: number[] } {
  const windows = clientWindows(x);
  const pid = processOf(x, window);
  const line = [window, ...ownersOf(x, window, windows)];
  const dialogs = { blocks: [] as number[], mayBlock: [] as number[] };
  for (const other of windows) {
    try {
      if (line.includes(other) || !isModal(x, other) || !isViewable(x, other)) continue;
      const owners = ownersOf(x, other, windows);
      // A modal window that opened on top of the other dialog takes input all the same.
      const isOver = (own: number): boolean =>
        isModal(x, own) && windows.indexOf(own) > windows.indexOf(other);
      if (owners.includes(window)) dialogs.blocks.push(other);
      else if (pid !== undefined && processOf(x, other) === pid && !line.some(isOver))
        dialogs[owners.length === 0 ? "blocks" : "mayBlock"].push(other);
    } catch (error) {
      ignoreGone(error);
    }
  }
  return dialogs;
}

/** The child of the root that holds the window: the window manager's frame, or the window itself. */
export function frameOf(x: Connection, window: number): number {
  const parent = x.ask(xcb.queryTree, window).readUInt32LE(12);
  return parent === x.root || parent === 0 ? window : frameOf(x, parent);
}

export function titleOf(x: Connection, window: number): string {
  return x.text(window, "_NET_WM_NAME") || x.text(window, "WM_NAME");
}

export function rectOf(x: Connection, window: number): Rect {
  const size = x.ask(xcb.getGeometry, window);
  const origin = x.ask(xcb.translateCoordinates, window, x.root, 0, 0);
  return rectAt(origin.readInt16LE(12), origin.readInt16LE(14), size.readUInt16LE(16), size.readUInt16LE(18));
}

export function boundsOf(x: Connection, window: number): Bounds {
  // A window that draws its own frame also draws a shadow, which is no part of it.
  const client = grown(rectOf(x, window), x.numbers(window, "_GTK_FRAME_EXTENTS"), -1);
  return { outer: grown(client, x.numbers(window, "_NET_FRAME_EXTENTS"), 1), client };
}

function grown(rect: Rect, [left = 0, right = 0, top = 0, bottom = 0]: number[], sign: 1 | -1): Rect {
  return {
    left: rect.left - sign * left,
    top: rect.top - sign * top,
    right: rect.right + sign * right,
    bottom: rect.bottom + sign * bottom,
  };
}

export function activeWindow(x: Connection): number | undefined {
  if (hasWindowManager(x)) return x.numbers(x.root, "_NET_ACTIVE_WINDOW")[0];
  const focused = x.ask(xcb.getInputFocus).readUInt32LE(8);
  // 0 and 1 stand for no window, and for whichever is under the pointer.
  return focused > 1 ? frameOf(x, focused) : undefined;
}

export function childWindows(x: Connection, window: number): number[] {
  return xcb.readWords(x.ask(xcb.queryTree, window).subarray(32));
}

/** The windows that pass a test, without those that close meanwhile. */
export function existing(windows: number[], test: (window: number) => boolean): number[] {
  return windows.filter((window) => {
    try {
      return test(window);
    } catch (error) {
      return ignoreGone(error);
    }
  });
}

/** Java names a window's class after the program, but gives every window a child that takes its keys. */
export function isJava(x: Connection, window: number): boolean {
  return existing(childWindows(x, window), (child) => titleOf(x, child) === "FocusProxy").length > 0;
}
