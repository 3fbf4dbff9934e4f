import type { ProcessMessage } from "../../../worker/batch-protocol.js";

/** Resolves once the message has left this process, or cannot. */
export function tellSupervisor(message: ProcessMessage): Promise<void> {
  return new Promise((resolve) => process.send?.(message, () => resolve()));
}

/** `process.exit` would wait for every thread, even for one that is stuck in a native call. */
export function endProcess(): void {
  process.kill(process.pid, "SIGKILL");
}
