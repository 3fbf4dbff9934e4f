import type { PrivateDesktop } from "../../native/private-desktop.js";
import { describeError, UserError } from "../../text/errors.js";

export async function startDesktop(): Promise<PrivateDesktop> {
  const { startPrivateDesktop } = await import("../../native/private-desktop.js");
  return startPrivateDesktop();
}

/** Starts all of them, or none. */
export async function startDesktops(count: number): Promise<PrivateDesktop[]> {
  const starts = await Promise.allSettled(Array.from({ length: count }, startDesktop));
  const started = starts.flatMap((start) => (start.status === "fulfilled" ? [start.value] : []));
  const failed = starts.find((start) => start.status === "rejected");
  if (!failed) return started;
  await Promise.all(started.map((desktop) => desktop.stop()));
  throw new UserError(`--desktops: ${describeError(failed.reason)}`);
}
