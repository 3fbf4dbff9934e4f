import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { formatDuration, plural } from "../../../src/text/format.js";
import { printableLine } from "../../../src/text/printable.js";
import { Path, Section, StatusMark, WORST_FIRST } from "../parts.js";
import type { Suite, WorkerId } from "../suite.js";
import { show } from "../view.js";
import {
  type Bar,
  barAt,
  drawingOf,
  heightOf,
  LANE_WIDTH,
  type LaneLayout,
  type Layout,
  layOut,
  ticksFor,
} from "./timeline-layout.js";

const percentOf = (milliseconds: number, { lengthMs }: Layout): number => (100 * milliseconds) / lengthMs;

const tickLabel = (milliseconds: number): string =>
  milliseconds === 0 ? "0" : formatDuration(milliseconds).replace(/\.0(?= s)| 0 (s|min)$/, "");

function byWorker(a: WorkerId, b: WorkerId): number {
  return (
    a.machine.localeCompare(b.machine, "en", { numeric: true }) ||
    b.lane.localeCompare(a.lane) ||
    a.worker - b.worker
  );
}

interface LaneProps {
  name: string;
  lane: LaneLayout;
  layout: Layout;
  pointed: Bar | undefined;
  point: (bar: Bar | undefined) => void;
}

function Lane({ name, lane, layout, pointed, point }: LaneProps): VNode {
  const { lengthMs } = layout;
  const { bars, rows, busyMs } = lane;
  const atOnce = rows > 1 ? `, up to ${rows} at once` : "";
  const drawing = useMemo(
    () =>
      WORST_FIRST.toReversed().map((look) => (
        <path key={look} class={`is-${look}`} d={drawingOf(lane, look, lengthMs)} />
      )),
    [lane, lengthMs],
  );
  const barUnder = ({ clientX, clientY, currentTarget }: MouseEvent): Bar | undefined => {
    const { left, top, width, height } = (currentTarget as Element).getBoundingClientRect();
    return barAt(lane, (clientX - left) / width, Math.max(0, clientY - top) / height, lengthMs);
  };
  const onKey = ({ key }: KeyboardEvent): void => {
    const step = key === "ArrowRight" ? 1 : key === "ArrowLeft" ? -1 : 0;
    if (step !== 0) point(bars[(pointed ? bars.indexOf(pointed) : -1) + step] ?? pointed);
  };
  // A click from the keyboard has no position, and opens the bar that the arrow keys chose.
  const open = (event: MouseEvent): void =>
    show({ script: (event.detail > 0 ? barUnder(event) : pointed)?.script.title });
  return (
    <div class="lane">
      <span>{name}</span>
      <button
        type="button"
        style={{ height: `${heightOf(lane)}px` }}
        aria-label={`${name}, ${plural(bars.length, "attempt")}${atOnce}. The arrow keys choose one.`}
        onMouseMove={(event) => point(barUnder(event))}
        onMouseLeave={() => point(undefined)}
        onKeyDown={onKey}
        onClick={open}
      >
        <svg viewBox={`0 0 ${LANE_WIDTH} ${heightOf(lane)}`} preserveAspectRatio="none" aria-hidden="true">
          {drawing}
        </svg>
        {layout.cuts.map((cut) => (
          <i key={cut} class="cut" style={{ left: `${percentOf(cut, layout)}%` }} />
        ))}
        {pointed && (
          <i
            class="pointed"
            style={{
              left: `${percentOf(pointed.startMs, layout)}%`,
              width: `${percentOf(pointed.durationMs, layout)}%`,
              top: `${(100 * pointed.row) / rows}%`,
              height: `${100 / rows}%`,
            }}
          />
        )}
      </button>
      <span class="figure">{Math.min(100, Math.round(percentOf(busyMs, layout)))}% busy</span>
    </div>
  );
}

export function Timeline({ suite }: { suite: Suite }): VNode {
  const { workers } = suite;
  const layout = useMemo(() => layOut(suite.scripts, workers.length), [suite, workers]);
  const [pointed, point] = useState<Bar | undefined>(undefined);
  const ordered = [...workers.entries()].sort(([, a], [, b]) => byWorker(a, b));
  const cuts = layout.cuts.length > 0 ? "; a dashed line is a pause that was cut out" : "";
  return (
    <Section id="timeline" title="Timeline" hint={`What each worker ran, and when${cuts}`}>
      <div class="card timeline">
        {ordered.map(([workerIndex, { machine }], index) => (
          <div key={workerIndex}>
            {suite.machines.length > 1 && machine !== ordered[index - 1]?.[1].machine && (
              <h3>{printableLine(machine)}</h3>
            )}
            <Lane
              name={suite.workerName(workerIndex, false)}
              lane={layout.lanes[workerIndex] as LaneLayout}
              layout={layout}
              pointed={pointed?.workerIndex === workerIndex ? pointed : undefined}
              point={point}
            />
          </div>
        ))}
        <div class="lane axis" aria-hidden="true">
          <div>
            {ticksFor(layout.lengthMs).map((tick) => (
              <span key={tick} style={{ left: `${percentOf(tick, layout)}%` }}>
                {tickLabel(tick)}
              </span>
            ))}
          </div>
        </div>
        <p class="readout" aria-live="polite">
          {pointed ? (
            <>
              <StatusMark status={pointed.look} />
              <Path of={pointed.script} />
              <span class="figure">{formatDuration(pointed.durationMs)}</span>
            </>
          ) : (
            <span class="quiet">Point at a bar to see its script, and click to open it.</span>
          )}
        </p>
      </div>
    </Section>
  );
}
