import type { QueueAccess } from "../options/run-options.js";

/** Reads MRL_QUEUE_URL and removes it, so that a script's programs cannot print its password into a report. */
export function takeQueueFromEnvironment(): Pick<QueueAccess, "queue"> {
  const queue = process.env.MRL_QUEUE_URL;
  delete process.env.MRL_QUEUE_URL;
  return queue ? { queue } : {};
}
