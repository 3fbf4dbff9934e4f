import type { Desktop } from "../desktop.js";
import type { System } from "./observer.js";
import { OwnWindows } from "./own-windows.js";
import type { InputWatch, WatchOptions } from "./user-input.js";
import { Watch } from "./watch.js";

/**
 * Starts to listen to the user's input. Call it before the program starts. The watch uses `desktop` until it ends, also
 * its `interruptWith`, so others may use that only within the callbacks.
 */
export async function watchInput(
  desktop: Desktop,
  env: NodeJS.ProcessEnv,
  options: WatchOptions,
): Promise<InputWatch> {
  const { observe, isPopup }: System = await (process.platform === "win32"
    ? import("../win32/watching/observer.js")
    : import("../x11/watching/observer.js"));
  const own = new OwnWindows(desktop, (pid) => options.owns(pid), isPopup);
  return new Watch(desktop, own, await observe(own.owns, env), options);
}
