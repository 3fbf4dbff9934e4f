import type { Bounds } from "../desktop.js";
import type { Waiter } from "../waiter.js";
import * as win from "./bindings/api.js";
import { awaitResponse } from "./messages.js";
import { assertShown, boundsOf, lineageOf } from "./window-info.js";

/** What top windows and controls have in common: a handle. */
export abstract class Win32Widget {
  constructor(
    readonly handle: number,
    readonly waiter: Waiter,
  ) {}

  get lineage(): unknown[] {
    return lineageOf(this.handle);
  }

  async bounds(): Promise<Bounds> {
    assertShown(this.handle);
    return boundsOf(this.handle);
  }

  async isEnabled(): Promise<boolean> {
    assertShown(this.handle);
    return lineageOf(this.handle).every((hwnd) => win.IsWindowEnabled(hwnd));
  }

  /**
   * Waits until the program answers, and checks that the window is shown. Call it before sending messages.
   */
  async reach(): Promise<void> {
    await awaitResponse(this.handle, this.waiter);
    assertShown(this.handle);
  }
}
