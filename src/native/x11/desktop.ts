// The `Desktop` of Linux, on an X server.
//
// Top windows, input and pixels go through the X protocol: connection.ts speaks it over the bindings in
// xcb.ts, and window.ts, input.ts and keyboard.ts use it. X knows nothing of the controls in a window, so
// atspi/ reads those.

import { type Bitmap, encodePng, opaqueBitmap } from "../bitmap.js";
import type { Desktop, TopWindow, Widget } from "../desktop.js";
import { DesktopFailure, ignoreGone } from "../desktop-failure.js";
import { heightOf, type Point, type Rect, widthOf } from "../geometry.js";
import type { Layout } from "../layout.js";
import { Waiter } from "../waiter.js";
import type { AccessibilityBus } from "./atspi/bus.js";
import { clipboardText, copyToClipboard } from "./clipboard.js";
import { Connection } from "./connection.js";
import { Input } from "./input.js";
import { layoutOf } from "./layout.js";
import { assertNotFrozen } from "./server-check.js";
import type { Session } from "./session.js";
import { X11Window } from "./window.js";
import { clientWindows, isOpen, isPopup, rectOf } from "./window-info.js";
import * as xcb from "./xcb.js";

const Z_PIXMAP = 2;
const ALL_PLANES = 0xffffffff;

export class X11Desktop implements Desktop, Session {
  readonly hasControlIds: boolean = false;
  readonly x: Connection;
  readonly input: Input;
  readonly waiter: Waiter = new Waiter();
  private bus: AccessibilityBus | undefined;

  static async open(env: NodeJS.ProcessEnv): Promise<X11Desktop> {
    await assertNotFrozen(env.DISPLAY ?? "");
    return new X11Desktop(env);
  }

  private constructor(readonly env: NodeJS.ProcessEnv) {
    this.x = new Connection(env);
    this.input = new Input(this.x, this.waiter);
    if (this.isXwayland()) {
      this.x.close();
      throw new Error(
        "this display is Xwayland, which hides Wayland windows and the screen; log in to an X11 session, or use mrl run --desktops 1",
      );
    }
  }

  interruptWith(check: () => void): void {
    this.waiter.checkInterrupt = check;
  }

  async accessibility(): Promise<AccessibilityBus> {
    if (!this.bus?.isOpen) {
      const { AccessibilityBus } = await import("./atspi/bus.js");
      this.bus = await AccessibilityBus.connect(
        this.env,
        this.x.text(this.x.root, "AT_SPI_BUS"),
        this.waiter,
      );
    }
    return this.bus;
  }

  windows(): TopWindow[] {
    // Errors of requests without a reply arrive as events, and would pile up.
    this.x.takeMessages();
    return clientWindows(this.x)
      .reverse()
      .flatMap((handle) => this.openWindow(handle) ?? []);
  }

  fromHandle(handle: number): Widget {
    const window = this.openWindow(handle);
    if (!window) throw new DesktopFailure(`no window has the handle ${handle}; see mrl inspect`);
    return window;
  }

  layoutOf(window: TopWindow): Promise<Layout> {
    return layoutOf(this, window);
  }

  screen(): Rect {
    return rectOf(this.x, this.x.root);
  }

  capture(area: Rect): Bitmap {
    const [width, height] = [widthOf(area), heightOf(area)];
    const reply = this.x.ask(
      xcb.getImage,
      Z_PIXMAP,
      this.x.root,
      area.left,
      area.top,
      width,
      height,
      ALL_PLANES,
    );
    const pixels = reply.subarray(32);
    if (!this.x.hasBgrxPixels || pixels.length !== width * height * 4) {
      throw new Error("captures need a display with 24-bit colour; start Xvfb with -screen 0 1920x1080x24");
    }
    return opaqueBitmap(width, height, pixels);
  }

  movePointer(point: Point): void {
    this.x.tell(xcb.warpPointer, 0, this.x.root, 0, 0, 0, 0, point.x, point.y);
    this.x.sync();
  }

  async screenshotPng(): Promise<Buffer> {
    return encodePng(this.capture(this.screen()));
  }

  copyToClipboard(image: Bitmap): Promise<void> {
    return copyToClipboard(this, "image/png", encodePng(image));
  }

  clipboardText(): Promise<string | undefined> {
    return clipboardText(this);
  }

  setClipboardText(text: string): Promise<void> {
    return copyToClipboard(this, "UTF8_STRING", Buffer.from(text));
  }

  async close(): Promise<void> {
    this.bus?.close();
    try {
      this.input.restoreLayout();
    } catch {
      // A display that has gone needs no layout.
    }
    this.x.close();
  }

  /** Xwayland before 23.1 has no extension to tell it by, but its root window has no pixels. */
  private isXwayland(): boolean {
    try {
      this.x.ask(xcb.getImage, Z_PIXMAP, this.x.root, 0, 0, 1, 1, ALL_PLANES);
    } catch (error) {
      if (error instanceof DesktopFailure) return true;
      throw error;
    }
    return this.x.hasExtension("XWAYLAND");
  }

  private openWindow(handle: number): TopWindow | undefined {
    try {
      return isOpen(this.x, handle) && !isPopup(this.x, handle) ? new X11Window(this, handle) : undefined;
    } catch (error) {
      return ignoreGone(error);
    }
  }
}
