import type { Desktop } from "../desktop.js";
import type { Waiter } from "../waiter.js";
import type { AccessibilityBus } from "./atspi/bus.js";
import type { Connection } from "./connection.js";
import type { Input } from "./input.js";

/** What the windows and controls of one desktop share. */
export interface Session extends Pick<Desktop, "capture" | "screen" | "movePointer"> {
  readonly env: NodeJS.ProcessEnv;
  readonly x: Connection;
  readonly input: Input;
  readonly waiter: Waiter;
  /** The AT-SPI bus. It connects at first use, as windows and pixels work without it. */
  accessibility(): Promise<AccessibilityBus>;
}
