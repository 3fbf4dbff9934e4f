import type { Desktop } from "./desktop.js";

/** Connects to the desktop that `env` names, or rejects with the cause and its cure. */
export async function openDesktop(_env: NodeJS.ProcessEnv): Promise<Desktop> {
  throw new Error(`there is no desktop back end for ${process.platform}`);
}
