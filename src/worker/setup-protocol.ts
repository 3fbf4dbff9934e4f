// What the scheduler and the process of one set-up say to each other.

import type { Artifact } from "../results/results.js";
import type { JobEnd, Leftovers, WorkerJob } from "./protocol.js";

export type SetupRequest =
  | { kind: "start"; job: WorkerJob }
  /** The answer to `needsDesktop`: its environment, or why there is none. */
  | { kind: "desktop"; env?: Record<string, string> | undefined; problem?: string }
  /** Stop if it is still starting, and tear down. */
  | { kind: "release" };

export type SetupEvent =
  /** It promises to be through its next step within this time. */
  | { kind: "phase"; seconds: number }
  | { kind: "printed"; line: string }
  | { kind: "artifact"; artifact: Artifact }
  | { kind: "leftovers"; leftovers: Leftovers }
  /** It waits for its turn, which lasts until it is ready or has ended. */
  | { kind: "needsDesktop" }
  | { kind: "ready"; exports: Record<string, string> }
  /** After its tear-down. One that fails to start is never ready. */
  | { kind: "ended"; end: Exclude<JobEnd, { kind: "handedBack" }> };

/** How results name the place where a set-up ran. */
export const SETUP_WORKER = { lane: "pool", worker: 0 } as const;
