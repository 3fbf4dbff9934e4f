import type { QueueAccess } from "../options/run-options.js";

/** Removes it there, so that the programs which scripts start cannot print the password into a report. */
export function takeQueueFromEnvironment(): Pick<QueueAccess, "queue"> {
  const queue = process.env.MRL_QUEUE_URL;
  delete process.env.MRL_QUEUE_URL;
  return queue ? { queue } : {};
}
