export interface PrivateDesktop {
  /** What to add to the environment of a worker, and of its programs, to use this desktop. */
  env: Record<string, string>;
  stop(): Promise<void>;
}

export async function startPrivateDesktop(): Promise<PrivateDesktop> {
  throw new Error(`there are no private desktops on ${process.platform}`);
}
