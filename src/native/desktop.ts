import type { Bitmap } from "./bitmap.js";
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
  close(): Promise<void>;
}

/** A top window, or a control inside one. */
export interface Widget {
  readonly window: TopWindow;
  /** The class, then any other names that it goes by. */
  readonly classNames: readonly [string, ...string[]];
  /** Undefined for what the system gives no handle or id. */
  readonly handle: number | undefined;
  readonly controlId: number | undefined;

  bounds(): Promise<Bounds>;
  isEnabled(): Promise<boolean>;
  text(): Promise<string>;
  setText(text: string): Promise<void>;
  replaceSelection(text: string): Promise<void>;
  /** Gives it the keyboard within its window. */
  focus(): Promise<void>;
  comboBox(): Promise<ComboBox>;
}

export interface TopWindow extends Widget {
  readonly handle: number;
  readonly title: string;
  readonly pid: number | undefined;

  /** The visible controls at any depth, parents first. */
  controls(): Promise<Widget[]>;
  /** Restores the window and makes it the active one. */
  activate(): Promise<"was active" | "activated" | "refused">;
  /** Waits until its program has handled the input sent so far, and has painted. */
  catchUp(): Promise<void>;
  /** Whether a click at this screen point would reach the window. */
  isOnTopAt(point: Point): boolean;
  click(point: Point): void;
  /** Both send real key presses, so the window has to be active. */
  type(text: string): Promise<void>;
  press(chord: Chord): Promise<void>;
  /** Asks, as the close button does. */
  requestClose(): void;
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
