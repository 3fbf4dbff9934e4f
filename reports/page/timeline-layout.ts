import type { Status } from "../../src/results/results.js";
import type { Script } from "./suite.js";

export interface Bar {
  script: Script;
  workerIndex: number;
  look: Status;
  startMs: number;
  durationMs: number;
}

export interface Layout {
  /** The bars of each worker, in order of time. */
  lanes: Bar[][];
  lengthMs: number;
  /** Where a pause was cut out. */
  cuts: number[];
}

/**
 * A gap this long is cut out of the timeline: the run was resumed later, or its shards ran one after another.
 */
const PAUSE_MS = 5000;
const TICKS = 6;
const CLOCK_STEPS_SECONDS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14_400, 43_200];

export function layOut(scripts: Script[], workers: number): Layout {
  const bars: Bar[] = [];
  for (const script of scripts) {
    for (const [index, { workerIndex, startMs, durationMs }] of script.attempts.entries()) {
      // Every attempt but the last has failed, as only a failure is tried again.
      const isFinal = index === script.attempts.length - 1 && script.status !== "not-run";
      bars.push({ script, workerIndex, look: isFinal ? script.status : "failed", startMs, durationMs });
    }
  }
  bars.sort((a, b) => a.startMs - b.startMs);
  const layout: Layout = { lanes: Array.from({ length: workers }, () => []), lengthMs: 0, cuts: [] };
  let skippedMs = bars[0]?.startMs ?? 0;
  for (const bar of bars) {
    const idleMs = bar.startMs - skippedMs - layout.lengthMs;
    if (idleMs > PAUSE_MS) {
      skippedMs += idleMs;
      layout.cuts.push(layout.lengthMs);
    }
    bar.startMs -= skippedMs;
    layout.lengthMs = Math.max(layout.lengthMs, bar.startMs + bar.durationMs, Number.MIN_VALUE);
    layout.lanes[bar.workerIndex]?.push(bar);
  }
  return layout;
}

/** Round times for the axis. */
export function ticksFor(lengthMs: number): number[] {
  const least = lengthMs / TICKS;
  const steps = [1, 2, 5, 10, 20, 50, 100, 200, 500, ...CLOCK_STEPS_SECONDS.map((seconds) => seconds * 1000)];
  const step = steps.find((each) => each >= least) ?? least;
  return Array.from({ length: Math.floor(lengthMs / step) + 1 }, (_, index) => index * step);
}

/** The width of a lane in the units of its drawing, which are about a pixel. */
export const LANE_WIDTH = 1000;
const GAP = 1;
/** A thin bar gets a mark along the top. Widening the bar itself would make a few failures look like many. */
const MARK = { leastWidth: 3, height: 0.3 };
const TO_SCALE = { leastWidth: 0.2, height: 1 };

/** The bars as one SVG path. Those too narrow to tell apart are joined, which bounds its length. */
function outlineOf(bars: Bar[], lengthMs: number, { leastWidth, height }: typeof MARK): string {
  const spans: [from: number, to: number][] = [];
  for (const { startMs, durationMs } of bars) {
    const from = Math.min((startMs / lengthMs) * LANE_WIDTH, LANE_WIDTH - leastWidth);
    const width = (durationMs / lengthMs) * LANE_WIDTH;
    const to = from + Math.max(width > 3 * GAP ? width - GAP : width, leastWidth);
    const last = spans.at(-1);
    if (last && from < last[1] + GAP / 10) last[1] = Math.max(last[1], to);
    else spans.push([from, to]);
  }
  return spans
    .map(([from, to]) => `M${from.toFixed(1)} 0H${to.toFixed(1)}V${height}H${from.toFixed(1)}z`)
    .join("");
}

export function drawingOf(bars: Bar[], look: Status, lengthMs: number): string {
  const own = bars.filter((bar) => bar.look === look);
  return outlineOf(own, lengthMs, TO_SCALE) + (look === "passed" ? "" : outlineOf(own, lengthMs, MARK));
}

/**
 * The bar under the pointer. A thin failure wins over the passes beside it, as its mark is wider than its
 * bar.
 */
export function barAt(bars: Bar[], fraction: number, lengthMs: number): Bar | undefined {
  const [time, reach] = [fraction * lengthMs, (3 * lengthMs) / LANE_WIDTH];
  const distance = ({ startMs, durationMs }: Bar): number =>
    Math.max(startMs - time, time - startMs - durationMs, 0);
  const near = bars.filter((bar) => distance(bar) <= reach).sort((a, b) => distance(a) - distance(b));
  return near.find(({ look, durationMs }) => look !== "passed" && durationMs < reach) ?? near[0];
}
