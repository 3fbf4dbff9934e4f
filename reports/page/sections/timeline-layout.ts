import type { Status } from "../../../src/results/results.js";
import type { Script } from "../suite.js";

export interface Bar {
  script: Script;
  workerIndex: number;
  look: Status;
  startMs: number;
  durationMs: number;
  /** Counts from 0 within the bar's lane. Scripts that overlap on one worker stand in different rows. */
  row: number;
}

/** What one worker ran. */
export interface LaneLayout {
  /** In order of time. */
  bars: Bar[];
  rows: number;
  /** For how long the worker was running at least one script. */
  busyMs: number;
}

export interface Layout {
  lanes: LaneLayout[];
  lengthMs: number;
  /** Where a pause was cut out. */
  cuts: number[];
}

/**
 * A gap this long is cut out of the timeline: the run was resumed later, or its shards ran one after another.
 */
const PAUSE_MS = 5000;
const ROUNDING_MS = 0.01;
const ROW_HEIGHT = 10;
const LANE_HEIGHT = { least: 24, most: 200 };
const TICKS = 6;
const CLOCK_STEPS_SECONDS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14_400, 43_200];

export function layOut(scripts: Script[], workers: number): Layout {
  const bars: Bar[] = [];
  for (const script of scripts) {
    for (const [index, { workerIndex, startMs, durationMs }] of script.attempts.entries()) {
      // Every attempt but the last has failed, as only a failure is tried again.
      const isFinal = index === script.attempts.length - 1 && script.status !== "not-run";
      bars.push({
        script,
        workerIndex,
        look: isFinal ? script.status : "failed",
        startMs,
        durationMs,
        row: 0,
      });
    }
  }
  bars.sort((a, b) => a.startMs - b.startMs);
  const byWorker = Array.from({ length: workers }, (): Bar[] => []);
  const layout: Layout = { lanes: [], lengthMs: 0, cuts: [] };
  let skippedMs = bars[0]?.startMs ?? 0;
  for (const bar of bars) {
    const idleMs = bar.startMs - skippedMs - layout.lengthMs;
    if (idleMs > PAUSE_MS) {
      skippedMs += idleMs;
      layout.cuts.push(layout.lengthMs);
    }
    bar.startMs -= skippedMs;
    layout.lengthMs = Math.max(layout.lengthMs, bar.startMs + bar.durationMs, Number.MIN_VALUE);
    byWorker[bar.workerIndex]?.push(bar);
  }
  return { ...layout, lanes: byWorker.map(layOutLane) };
}

/** Puts each bar into the first row that is free at its start. */
function layOutLane(bars: Bar[]): LaneLayout {
  const rowEnds: number[] = [];
  let [busyMs, busyUntil] = [0, 0];
  for (const bar of bars) {
    const endMs = bar.startMs + bar.durationMs;
    const free = rowEnds.findIndex((rowEnd) => rowEnd <= bar.startMs + ROUNDING_MS);
    bar.row = free < 0 ? rowEnds.length : free;
    rowEnds[bar.row] = endMs;
    busyMs += Math.max(0, endMs - Math.max(bar.startMs, busyUntil));
    busyUntil = Math.max(busyUntil, endMs);
  }
  return { bars, rows: Math.max(1, rowEnds.length), busyMs };
}

/** A lane's height in pixels. */
export function heightOf({ rows }: LaneLayout): number {
  return Math.min(Math.max(rows * ROW_HEIGHT, LANE_HEIGHT.least), LANE_HEIGHT.most);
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
const MARK = { leastWidth: 3, share: 0.3, leastHeight: 3 };
const TO_SCALE = { leastWidth: 0.2, share: 1, leastHeight: 0 };
/** Rows lower than this many pixels are drawn without a gap between them. */
const LEAST_ROW_WITH_GAP = 4;

/** The bars as one SVG path. Those too narrow to tell apart are joined, which bounds its length. */
function outlineOf(bars: Bar[], lane: LaneLayout, lengthMs: number, style: typeof MARK): string {
  const { leastWidth, share, leastHeight } = style;
  const rowHeight = heightOf(lane) / lane.rows;
  const gap = lane.rows > 1 && rowHeight >= LEAST_ROW_WITH_GAP ? GAP : 0;
  const height = Math.max((rowHeight - gap) * share, leastHeight);
  const rows: [from: number, to: number][][] = [];
  for (const { startMs, durationMs, row } of bars) {
    const from = Math.min((startMs / lengthMs) * LANE_WIDTH, LANE_WIDTH - leastWidth);
    const width = (durationMs / lengthMs) * LANE_WIDTH;
    const to = from + Math.max(width > 3 * GAP ? width - GAP : width, leastWidth);
    rows[row] ??= [];
    const last = rows[row].at(-1);
    if (last && from < last[1] + GAP / 10) last[1] = Math.max(last[1], to);
    else rows[row].push([from, to]);
  }
  const rectangle = (row: number, [from, to]: [number, number]): string =>
    `M${from.toFixed(1)} ${(row * rowHeight).toFixed(2)}H${to.toFixed(1)}v${height.toFixed(2)}H${from.toFixed(1)}z`;
  return rows.flatMap((spans, row) => spans.map((span) => rectangle(row, span))).join("");
}

export function drawingOf(lane: LaneLayout, look: Status, lengthMs: number): string {
  const own = lane.bars.filter((bar) => bar.look === look);
  const marks = look === "passed" ? "" : outlineOf(own, lane, lengthMs, MARK);
  return outlineOf(own, lane, lengthMs, TO_SCALE) + marks;
}

/**
 * The bar under the pointer, whose place is given as fractions of the lane. A thin failure wins over the passes
 * beside it, as its mark is larger than its bar.
 */
export function barAt(lane: LaneLayout, across: number, down: number, lengthMs: number): Bar | undefined {
  const [time, reach] = [across * lengthMs, (3 * lengthMs) / LANE_WIDTH];
  const pointedRow = Math.min(Math.floor(down * lane.rows), lane.rows - 1);
  const markRows = (MARK.leastHeight * lane.rows) / heightOf(lane);
  const distance = ({ startMs, durationMs }: Bar): number =>
    Math.max(startMs - time, time - startMs - durationMs, 0);
  const near = lane.bars.filter((bar) => distance(bar) <= reach).sort((a, b) => distance(a) - distance(b));
  const isMarkHere = ({ look, durationMs, row }: Bar): boolean =>
    look !== "passed" &&
    (durationMs < reach || markRows > 1) &&
    row <= pointedRow &&
    pointedRow < row + markRows;
  return near.find(isMarkHere) ?? near.find(({ row }) => row === pointedRow);
}
