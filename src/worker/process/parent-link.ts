// The child's end of what scheduler/children/process-host.ts starts.

import { reapOrphans } from "../../native/posix/orphans.js";

export interface ParentListener<Request> {
  onRequest(request: Request): void;
  /** The parent has ended, perhaps by a kill. */
  onGone(): void;
}

/** Call it first, before any thread or program starts. */
export function listenToParent<Request>({ onRequest, onGone }: ParentListener<Request>): void {
  reapOrphans();
  // A terminal or a service manager signals every process. The parent gets the signal too, and decides what follows.
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"]) process.on(name, () => {});
  process.on("message", onRequest).on("disconnect", onGone);
}

/** Resolves once the event has left this process, or cannot. */
export function tellParent<Event>(event: Event): Promise<void> {
  return new Promise((resolve) => process.send?.(event, () => resolve()));
}

/** `process.exit` would wait for every thread, even for one that is stuck in a native call. */
export function killThisProcess(): void {
  process.kill(process.pid, "SIGKILL");
}
