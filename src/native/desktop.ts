// This folder is mrl's contact with the operating system, in two parts.
//
// The desktop: this file declares the interface that the desktop commands use. win32/ and x11/ implement it,
// open-desktop.ts picks one, and private-desktop.ts starts an X server of mrl's own.
//
// Programs: process-tree.ts starts a script's programs and ends them with their descendants, through posix/
// or win32/programs/.

import type { Bitmap } from "./bitmap.js";
import type { CannotSee } from "./desktop-failure.js";
import type { Point, Rect } from "./geometry.js";
import type { Chord } from "./keys.js";
import type { Layout } from "./layout.js";

/**
 * One real desktop. Only one thread uses it, and one script at a time. Whatever a window or its
 * program can cause is thrown as a `DesktopFailure`; any other error means that mrl cannot go on.
 */
export interface Desktop {
  readonly hasControlIds: boolean;
  /** Sets the function that is called during every wait, and that throws to abandon it. */
  interruptWith(check: () => void): void;
  /** The open top windows, front to back. */
  windows(): TopWindow[];
  fromHandle(handle: number): Widget;
  layoutOf(window: TopWindow): Promise<Layout>;
  /** All monitors together. The origin can be negative. */
  screen(): Rect;
  /** A picture of `area`, which must lie within the screen. */
  capture(area: Rect): Bitmap;
  movePointer(point: Point): void;
  screenshotPng(): Promise<Buffer>;
  copyToClipboard(image: Bitmap): Promise<void>;
  /** Undefined if the clipboard holds no text. */
  clipboardText(): Promise<string | undefined>;
  setClipboardText(text: string): Promise<void>;
  close(): Promise<void>;
}

/**
 * A top window, or a control inside one. No method waits for it to become usable, as the commands do that. A
 * widget that has closed throws `WidgetGone`, and one that may show again throws `WidgetHidden`.
 */
export interface Widget {
  readonly window: TopWindow;
  /** The class, then any other names that it goes by. */
  readonly classNames: readonly [string, ...string[]];
  /** The handle, like the control id, is undefined where the system gives the widget none. */
  readonly handle: number | undefined;
  readonly controlId: number | undefined;
  /** Its text is a number or its selected item, so a search without a class matches its name instead. */
  readonly isFoundByName?: boolean;
  /** Set if the widget's contents are missing from the list of controls, and says why. */
  readonly blindSpot?: string | undefined;
  /** A key for the widget itself, then one for each that holds it, from the inside out. */
  readonly lineage?: readonly unknown[];

  bounds(): Promise<Bounds>;
  isEnabled(): Promise<boolean>;
  /** What the user reads in it: a caption, the contents of a field, the selected item of a list. */
  text(): Promise<string>;
  /** What it is called, whatever it holds: its accessible name, or its label. Empty if nothing says. */
  name(): Promise<string>;
  /** What else it shows, beyond its text and its name. */
  otherTexts?(): Promise<string[]>;
  /** Whether it holds a number that it shows in a format which its text leaves out. */
  hasNumberFormat?(): Promise<boolean>;
  /** Undefined if a control of its kind has no such state. */
  state(name: StateName): Promise<boolean | "mixed" | undefined>;
  /** The number that a slider, spin box, scroll bar or progress bar stands at. Undefined for the rest. */
  value(): Promise<number | undefined>;
  setText(text: string): Promise<void>;
  replaceSelection(text: string): Promise<void>;
  /** Gives the widget the keyboard focus within its window. */
  focus(): Promise<void>;
  /**
   * Ticks or unticks the widget. Only for those that a click would not toggle, such as a row with a check
   * box.
   */
  toggle?(): Promise<void>;
  /**
   * Scrolls the widget into sight where the system can, and tells whether a click at its middle would reach
   * it.
   */
  scrollIntoView(): Promise<boolean>;
  comboBox(): Promise<ComboBox>;
  /**
   * The rows of a list, table, tree, row of tabs or status bar. Undefined for the rest, combo boxes included.
   */
  items(): Promise<ItemList | undefined>;
}

export type StateName = "checked" | "selected" | "focused" | "expanded";
export type ShowState = "maximized" | "minimized" | "normal";
export type ClickKind = "single" | "double" | "right";

export interface TopWindow extends Widget {
  readonly handle: number;
  readonly title: string;
  readonly pid: number | undefined;

  /** The visible controls at any depth, parents first. Throws `CannotSee` rather than give too few. */
  controls(): Promise<Widget[]>;
  /**
   * Rows, tabs and the like, which are too costly to list in `controls`. `unseen` says why there may be more.
   */
  innerControls?(className: string | undefined): Promise<{ widgets: Widget[]; unseen?: CannotSee }>;
  /** The visible controls from the accessibility tree, with roles as classes. */
  accessibleControls(): Promise<Widget[]>;
  /** The context menu that is open, else the menu bar. Undefined if there is neither. */
  menu(): Promise<Menu | undefined>;
  /** Another window of its program has a modal dialog, and the system does not say whether that blocks this one. */
  mayBeBlocked?(): boolean;
  /** Restores the window and makes it the active one. */
  activate(): Promise<"was active" | "activated" | "refused">;
  /** Waits until its program has handled the input sent so far, and has painted. */
  catchUp(): Promise<void>;
  /** Where its program draws for it: inside the frame with the menu bar, and then its open menus and lists. */
  surfaces(): [Rect, ...Rect[]];
  /** Whether a click at this screen point would reach the window. */
  isOnTopAt(point: Point): boolean;
  /** Clicking, dragging and scrolling use the real mouse, at screen points. */
  click(point: Point, kind: ClickKind): void;
  drag(from: Point, to: Point): Promise<void>;
  /** Turns the wheel: down for positive steps. */
  scroll(point: Point, steps: number): void;
  /** `type` and `press` send real key presses, so the window has to be active. */
  type(text: string): Promise<void>;
  press(chord: Chord): Promise<void>;
  /** Waits until a field that the last key has brought up can take the next one. */
  finishLayout?(): Promise<void>;
  /** Asks the window to close, as its close button does. */
  requestClose(): void;
  /** Asks for these outer bounds. The caller checks whether the window took them. */
  move(outer: Rect): Promise<void>;
  /** Maximizes, minimizes or restores the window, and waits until that has happened. */
  show(state: ShowState): Promise<void>;
}

/** A widget's area with and without its frame, in screen coordinates. */
export interface Bounds {
  outer: Rect;
  client: Rect;
}

/** The items of a combo box. Indexes count from 0. */
export interface ComboBox {
  count(): Promise<number>;
  item(index: number): Promise<string>;
  /** -1 if nothing is selected. */
  selectedIndex(): Promise<number>;
  /** Selects the item, and lets the program know as if the user had. */
  select(index: number): Promise<void>;
}

/** The rows that a user could scroll to, from the top: in a tree, those whose parents are expanded. */
export interface ItemList {
  /** The text of each row. In a table, that of its first cell which has one. */
  texts(): Promise<string[]>;
  /** The cells of a row that the user sees, from the left. Undefined if there is no such row. */
  cells(index: number): Promise<string[] | undefined>;
  /** One of them, where reading all would take long. Undefined if there is no such cell. */
  cell?(index: number, column: number): Promise<string | undefined>;
  /** Makes a row the only selected one, scrolls to it, and lets the program know as if the user had. */
  select(index: number): Promise<void>;
  /** Expands a row of a tree, and gives the rows directly below it. Undefined if this is no tree. */
  expand(index: number): Promise<ItemList | undefined>;
}

export interface Menu {
  /** The menu's items as they are now, without separators. */
  items(): Promise<MenuItem[]>;
  /** Closes this menu, and all that was opened from it, after a pick that failed. */
  dismiss(): Promise<void>;
}

export interface MenuItem {
  /** The text as the user reads it, without the mark of its access key and without its shortcut. */
  readonly text: string;
  readonly isEnabled: boolean;
  readonly hasSubmenu: boolean;
  open(): Promise<Menu>;
  /** Picks the item, without waiting for a dialog that it may open. */
  pick(): Promise<void>;
}
