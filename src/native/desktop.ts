import type { Bitmap } from "./bitmap.js";
import type { CannotSee } from "./desktop-failure.js";
import type { Point, Rect } from "./geometry.js";
import type { Chord } from "./keys.js";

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
  /** All monitors together. The origin can be negative. */
  screen(): Rect;
  /** `area` lies within the screen. */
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
 * A top window, or a control inside one. No method waits for it to become usable, as the commands do
 * that. One that has closed throws `WidgetGone`, and one that may yet show again `WidgetHidden`.
 */
export interface Widget {
  readonly window: TopWindow;
  /** The class, then any other names that it goes by. */
  readonly classNames: readonly [string, ...string[]];
  /** Undefined for what the system gives no handle or id. */
  readonly handle: number | undefined;
  readonly controlId: number | undefined;
  /** Its text is a number or that of its selected item, so a search that names no class goes by its name. */
  readonly isFoundByName?: boolean;
  /** Why what it shows is missing from the list of controls, if that is so. */
  readonly blindSpot?: string | undefined;

  bounds(): Promise<Bounds>;
  isEnabled(): Promise<boolean>;
  /** What the user reads in it: a caption, the contents of a field, the selected item of a list. */
  text(): Promise<string>;
  /** What it is called, whatever it holds: its accessible name, or its label. Empty if nothing says. */
  name(): Promise<string>;
  /** Undefined if a control of its kind has no such state. */
  state(name: StateName): Promise<boolean | "mixed" | undefined>;
  /** The number that a slider, spin box, scroll bar or progress bar stands at. Undefined for the rest. */
  value(): Promise<number | undefined>;
  setText(text: string): Promise<void>;
  replaceSelection(text: string): Promise<void>;
  /** Gives it the keyboard within its window. */
  focus(): Promise<void>;
  /** Changes its tick, where a click would not: a row with a check box. */
  toggle?(): Promise<void>;
  /** Scrolls what holds it, where the system can, and tells whether a click at its middle would reach it. */
  scrollIntoView(): Promise<boolean>;
  comboBox(): Promise<ComboBox>;
  /** Of a list, table, tree, row of tabs or status bar. Undefined for the rest, combo boxes included. */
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
  /** Rows, tabs and the like, where listing them is too costly for `controls`. `unseen`: why there may be more. */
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
  /** Whether a click at this screen point would reach the window. */
  isOnTopAt(point: Point): boolean;
  /** All three use the real mouse, at screen points. */
  click(point: Point, kind: ClickKind): void;
  drag(from: Point, to: Point): Promise<void>;
  /** Turns the wheel: down for positive steps. */
  scroll(point: Point, steps: number): void;
  /** Both send real key presses, so the window has to be active. */
  type(text: string): Promise<void>;
  press(chord: Chord): Promise<void>;
  /** Waits until a field that the last key has brought up can take the next one. */
  finishLayout?(): Promise<void>;
  /** Asks, as the close button does. */
  requestClose(): void;
  /** Asks for these outer bounds. The commands watch whether it gets them. */
  move(outer: Rect): Promise<void>;
  /** Returns once it is so. */
  show(state: ShowState): Promise<void>;
}

/** In screen coordinates. */
export interface Bounds {
  outer: Rect;
  client: Rect;
}

/** Indexes count from 0. */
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
  /** One for each row. In a table it is the first cell that has a text. */
  texts(): Promise<string[]>;
  /** The cells of a row that the user sees, from the left. Undefined if there is no such row. */
  cells(index: number): Promise<string[] | undefined>;
  /** Makes it the only selected row, scrolls to it, and lets the program know as if the user had. */
  select(index: number): Promise<void>;
  /** Expands a row of a tree, and gives the rows directly below it. Undefined if this is no tree. */
  expand(index: number): Promise<ItemList | undefined>;
}

export interface Menu {
  /** As they are now, without separators. */
  items(): Promise<MenuItem[]>;
  /** Closes this menu, and all that was opened from it, after a pick that failed. */
  dismiss(): Promise<void>;
}

export interface MenuItem {
  /** As the user reads it, without the mark of its access key and without its shortcut. */
  readonly text: string;
  readonly isEnabled: boolean;
  readonly hasSubmenu: boolean;
  open(): Promise<Menu>;
  /** Does not wait for a dialog that it opens. */
  pick(): Promise<void>;
}
