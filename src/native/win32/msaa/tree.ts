// Lists the controls of a window through MSAA, for SAO. to search.
import type { Widget } from "../../desktop.js";
import { CannotSee, ignoreGone } from "../../desktop-failure.js";
import { Win32Control } from "../control.js";
import { roleOf } from "../controls/kinds.js";
import { classNamesOfRole } from "../roles.js";
import { rowsOf } from "../row.js";
import { AccessibleControl } from "./accessible-control.js";
import { AccessibleObject, STATE } from "./accessible-object.js";
import { releaseUnused } from "./com.js";

const MAX_ELEMENTS = 50_000;

/** Each child window is asked separately, as its parent need not know what it publishes. */
export async function accessibleControls(top: Win32Control, controls: Win32Control[]): Promise<Widget[]> {
  releaseUnused();
  const walk = new Walk();
  await walk.addWindow(top);
  for (const control of controls) await walk.addWindow(control).catch(ignoreGone);
  if (walk.widgets.length > 0) return walk.widgets;
  throw new CannotSee(
    "the program publishes no controls through MSAA; use WIN.Click with a point, keys and CAP.",
  );
}

class Walk {
  readonly widgets: Widget[] = [];
  /** The objects visited, by identity. Holding them keeps their addresses from being reused. */
  private readonly seen = new Map<string, AccessibleObject>();

  async addWindow(control: Win32Control): Promise<void> {
    const { handle, window, waiter } = control;
    const kind = await control.kind();
    const root = AccessibleObject.ofWindow(handle);
    if (root && this.seen.has(root.identity)) return;
    const hasRole = root !== undefined && !["client", "window"].includes(root.role());
    if (kind && !hasRole) {
      // A standard control that MSAA cannot describe, as under Wine, is read through its messages.
      const standard = new Win32Control(handle, window, waiter, classNamesOfRole(roleOf(handle, kind)));
      const { widgets, unseen } = await rowsOf(control);
      standard.blindSpot = unseen?.message;
      this.widgets.push(standard, ...widgets);
    } else if (root) {
      if (hasRole && handle !== window.handle) this.widgets.push(new AccessibleControl(root, control, true));
      this.seen.set(root.identity, root);
      this.addChildren(root, control);
    } else {
      const silent = new Win32Control(handle, window, waiter, ["client"]);
      silent.blindSpot = `a window of the class "${control.classNames[0]}" does not answer through MSAA`;
      this.widgets.push(silent);
    }
  }

  private addChildren(parent: AccessibleObject, host: Win32Control): void {
    for (const child of parent.children()) {
      host.waiter.checkInterrupt();
      if (this.seen.has(child.identity)) continue;
      if (this.seen.set(child.identity, child).size > MAX_ELEMENTS) {
        throw new CannotSee(`the window has over ${MAX_ELEMENTS} accessible elements`);
      }
      try {
        const state = child.state();
        // Child windows are visited separately. An element that is only scrolled out of sight is also "off
        // screen".
        if (child.role() === "window" || (state & STATE.invisible && !(state & STATE.offScreen))) continue;
        this.widgets.push(new AccessibleControl(child, host, false));
        const isClosedComboBox = child.role() === "combo box" && state & STATE.collapsed;
        if (!isClosedComboBox) this.addChildren(child, host);
      } catch (error) {
        ignoreGone(error);
      }
    }
  }
}
