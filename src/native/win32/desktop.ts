// The `Desktop` of Windows, through the Win32 functions in bindings/.
//
// window.ts and control.ts are its widgets. They learn what they can from the system (window-info.ts) and
// send messages for the rest (messages.ts); controls/ knows the messages of each standard control. msaa/
// reads controls that a program draws itself. input.ts, screen.ts, clipboard.ts and menu.ts do what their
// names say.

import { type Bitmap, encodePng } from "../bitmap.js";
import type { Desktop, TopWindow, Widget } from "../desktop.js";
import { DesktopFailure } from "../desktop-failure.js";
import { isEmpty, type Point, type Rect } from "../geometry.js";
import type { Layout } from "../layout.js";
import { Waiter } from "../waiter.js";
import * as win from "./bindings/api.js";
import { clipboardText, copyToClipboard, setClipboardText } from "./clipboard.js";
import { Win32Control } from "./control.js";
import { keepAwake } from "./keep-awake.js";
import { layoutOf } from "./layout.js";
import { releaseUnused } from "./msaa/com.js";
import { captureScreen, useRealPixels, virtualScreen } from "./screen.js";
import { whyUnattended } from "./session-state.js";
import { Win32Window } from "./window.js";
import { rootOf, topWindows } from "./window-info.js";

const WS_POPUP = 0x80000000;

export class Win32Desktop implements Desktop {
  readonly hasControlIds: boolean = true;
  private readonly waiter: Waiter = new Waiter();
  private readonly allowSleep: () => void;

  constructor() {
    useRealPixels();
    const problem = canCreateWindows()
      ? whyUnattended()
      : "it cannot open windows; under Wine, check DISPLAY";
    if (problem) throw new Error(`Windows gives mrl no desktop: ${problem}`);
    this.allowSleep = keepAwake("display");
  }

  interruptWith(check: () => void): void {
    this.waiter.checkInterrupt = check;
  }

  windows(): TopWindow[] {
    return topWindows().map((hwnd) => new Win32Window(hwnd, this.waiter));
  }

  fromHandle(handle: number): Widget {
    // Only 32 bits of a handle count, and Windows extends their sign.
    const hwnd = handle | 0;
    if (!win.IsWindow(hwnd)) throw new DesktopFailure(`no window has the handle ${handle}; see mrl inspect`);
    const window = new Win32Window(rootOf(hwnd) || hwnd, this.waiter);
    return window.handle === hwnd ? window : new Win32Control(hwnd, window, this.waiter);
  }

  layoutOf({ handle }: TopWindow): Promise<Layout> {
    return layoutOf(new Win32Window(handle, this.waiter));
  }

  screen(): Rect {
    const screen = virtualScreen();
    if (isEmpty(screen)) throw new DesktopFailure("there is no screen; keep the session connected");
    return screen;
  }

  capture(area: Rect): Bitmap {
    return captureScreen(area);
  }

  movePointer({ x, y }: Point): void {
    win.SetCursorPos(x, y);
  }

  async screenshotPng(): Promise<Buffer> {
    return encodePng(this.capture(this.screen()));
  }

  copyToClipboard(image: Bitmap): Promise<void> {
    return copyToClipboard(image, this.waiter);
  }

  clipboardText(): Promise<string | undefined> {
    return clipboardText(this.waiter);
  }

  setClipboardText(text: string): Promise<void> {
    return setClipboardText(text, this.waiter);
  }

  async close(): Promise<void> {
    releaseUnused();
    this.allowSleep();
  }
}

/** Wine without a display has an input desktop, but no windows. */
function canCreateWindows(): boolean {
  const hwnd = win.CreateWindowExW(0, "Static", null, WS_POPUP, 0, 0, 1, 1, 0, 0, 0, null);
  return hwnd !== 0 && win.DestroyWindow(hwnd) !== 0;
}
