import type { Waiter } from "../waiter.js";
import type { AccessibilityBus } from "./accessibility-bus.js";
import type { Connection } from "./connection.js";

/** What the windows and controls of one desktop share. */
export interface Session {
  readonly env: NodeJS.ProcessEnv;
  readonly x: Connection;
  readonly waiter: Waiter;
  /** Connects at first use, as windows and pixels work without it. */
  accessibility(): Promise<AccessibilityBus>;
}
