// What a user does in one program, for `mrl record`. This file declares it, and watch-input.ts is the way in.
//
// Input is only listened to, never held back, so by the time that it is heard a menu may have closed. The program's
// windows are therefore read whenever the user pauses, and each input comes with the last such view.

import type { Bitmap } from "../bitmap.js";
import type { Bounds, TopWindow, Widget } from "../desktop.js";
import type { Point, Rect } from "../geometry.js";

export type Modifier = "ctrl" | "shift" | "alt" | "win";
/** `other` is a further button, or the wheel tilted sideways. */
export type MouseButton = "left" | "middle" | "right" | "other";

/** What the system tells of an input. */
export type RawInput = {
  /** In milliseconds, by the system's clock for input. Only differences mean something. */
  readonly time: number;
  /** Where the pointer was on the screen, also for a key. */
  readonly point: Point;
  /** The modifier keys that were down. AltGr is none. */
  readonly modifiers: readonly Modifier[];
  /** The process that it went to. */
  readonly pid: number;
} & (
  | { readonly kind: "press" | "release"; readonly button: MouseButton }
  /** `steps` is positive for down. */
  | { readonly kind: "wheel"; readonly steps: number }
  | {
      readonly kind: "key";
      /** A name in NAMED_KEYS, or else the key's character without Shift. Undefined if it has neither. */
      readonly key: string | undefined;
      /**
       * What it types, together with the dead keys before it. Empty with Ctrl, Alt or Win, and for Enter, Tab and the
       * like. Modifiers and dead keys are no input of their own.
       */
      readonly text: string;
    }
);

/**
 * A control as it was. Its bounds, texts and name, and whether it is enabled, checked, selected or focused, are kept from then.
 * Its other methods ask the real one.
 */
export interface SeenControl extends Widget {
  /** The same for one control in every view. */
  readonly identity: string | number;
  readonly rect: Rect;
  /** A password field's `text` is never read, and is empty. */
  readonly isPassword: boolean;
  /** The control as it is now, to read what an input has done to it. */
  readonly live: Widget;
}

/** A window as it was. */
export interface WindowView {
  /** Its `title`, `classNames`, `pid` and `handle` are as they were. Its methods ask the window as it is now. */
  readonly window: TopWindow;
  readonly bounds: Bounds;
  /** As `TopWindow.surfaces` gave them. */
  readonly surfaces: readonly [Rect, ...Rect[]];
  /** As `TopWindow.controls` gave them. Empty if the window publishes none. */
  readonly controls: readonly SeenControl[];
  /** The pixels of the window and its open menus, and where they were on the screen. */
  readonly picture: { readonly area: Rect; readonly bitmap: Bitmap } | undefined;
}

/** The entry of a menu. */
export interface MenuTarget {
  /** The texts for `WIN.Menu`, from the menu bar or the context menu down to this entry. */
  readonly path: readonly string[];
  readonly isInContextMenu: boolean;
  readonly hasSubmenu: boolean;
  readonly isEnabled: boolean;
}

/** An item of a list, table, tree, row of tabs or open combo box. */
export interface ItemTarget {
  /** What `WIN.Select` has to be used on. */
  readonly holder: SeenControl;
  /** The item's text, after those of its parents in a tree. */
  readonly path: readonly string[];
}

export type UserInput = RawInput & {
  /** The top window that it went to, before it did. For a menu or drop-down list, the window that opened it. */
  readonly view: WindowView;
  /** All windows of the desktop at that time, front to back, to tell that one from the others. */
  readonly windows: readonly TopWindow[];
  /**
   * False if the user was faster than the window could be read, so that `view` is from before the previous click or
   * key, or has no controls. Typed text does not count as such a key.
   */
  readonly isViewCurrent: boolean;
  /** Whether the pointer was in an open menu or drop-down list. */
  readonly isInPopup: boolean;
  /** What was under the pointer, also for a key. `control` is the innermost one. */
  readonly control: SeenControl | undefined;
  readonly menuEntry: MenuTarget | undefined;
  readonly item: ItemTarget | undefined;
  /** For a key: the control that had the keyboard, if that is known. */
  readonly focused: SeenControl | undefined;
  /** For a key: whether it went to a password field. */
  readonly isPassword: boolean | "unknown";
};

export interface WatchOptions {
  /** Whether a process is the program or one of its descendants. Input to any other is dropped at once. */
  owns(pid: number): boolean;
  /**
   * Gets each input in order, soon after it happened. The next one waits for the promise. If that rejects, the watch
   * ends with its error.
   */
  onInput(input: UserInput): void | Promise<void>;
  /** Called whenever the program has dealt with all input so far, and its window has been read anew. */
  onView?(view: WindowView): void | Promise<void>;
}

export interface InputWatch {
  /** Rejects if the watch fails, as when the display is lost. It resolves after `stop`. */
  readonly ended: Promise<void>;
  /** Hands over the input that is still under way, and ends the watch. */
  stop(): Promise<void>;
}
