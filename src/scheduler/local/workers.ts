import type { PrivateDesktop } from "../../native/private-desktop.js";
import type { Lane } from "../../results/results.js";
import type { WorkerId } from "../../worker/run-job.js";
import { MAX_PIPES } from "../children/process-host.js";
import type { LocalOptions } from "./local-options.js";

export interface Worker extends WorkerId {
  /** The index of its pipe. */
  readonly pipe: number;
  /** How many batches it may have under way. A batch runs one script at a time. */
  readonly capacity: number;
  batches: number;
  desktop?: PrivateDesktop | undefined;
}

/** The workers of this machine, and which of them has room. */
export class Workers {
  /** How many scripts each lane runs at once. */
  readonly width: Record<Lane, number>;
  readonly lanes: Record<Lane, Worker[]>;
  /** Only if the pool's scripts share threads: one more worker, for a script that must have a thread to itself. */
  readonly spare: Worker | undefined;
  /** All workers, including the spare one and those that have lost their desktop. */
  readonly all: Worker[] = [];

  constructor({ workers, concurrency }: LocalOptions, desktops: PrivateDesktop[]) {
    const uiWorkers = Math.max(1, desktops.length);
    const threads = Math.min(workers, concurrency ?? workers, MAX_PIPES - uiWorkers - 1);
    this.width = { pool: concurrency ?? threads, desktop: uiWorkers };
    const capacity = Math.ceil(this.width.pool / threads);
    this.lanes = {
      desktop: Array.from({ length: uiWorkers }, (_, at) => this.add("desktop", at + 1, 1, desktops[at])),
      pool: Array.from({ length: threads }, (_, at) => this.add("pool", at + 1, capacity)),
    };
    this.spare = capacity > 1 ? this.add("pool", threads + 1, 1) : undefined;
  }

  hasRoom(worker: Worker): boolean {
    if (worker.batches >= worker.capacity) return false;
    const inLane = this.all.reduce((sum, { lane, batches }) => sum + (lane === worker.lane ? batches : 0), 0);
    return inLane < this.width[worker.lane];
  }

  /** The least busy worker of the lane, if it has room. */
  nextFree(lane: Lane): Worker | undefined {
    let best: Worker | undefined;
    for (const worker of this.lanes[lane]) if (!best || worker.batches < best.batches) best = worker;
    return best && this.hasRoom(best) ? best : undefined;
  }

  /** Takes a UI worker out of service, when its desktop cannot be restarted. */
  retire(worker: Worker): void {
    this.lanes.desktop = this.lanes.desktop.filter((other) => other !== worker);
    this.width.desktop--;
  }

  private add(lane: Lane, number: number, capacity: number, desktop?: PrivateDesktop): Worker {
    const worker = { lane, worker: number, pipe: this.all.length, capacity, batches: 0, desktop };
    this.all.push(worker);
    return worker;
  }
}
