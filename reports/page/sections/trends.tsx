import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { failuresIn, totalOf } from "../../../src/results/results.js";
import { formatCounts, formatDuration } from "../../../src/text/format.js";
import type { TrendPoint } from "../../html/page-data.js";
import { formatTime, Section } from "../parts.js";

/**
 * The share of passes among the scripts not skipped, in percent. Rounded down, so one failure never reads as
 * 100.
 */
function passRate({ counts }: TrendPoint): number {
  const judged = totalOf(counts) - counts.skipped;
  return judged === 0 ? 100 : Math.floor((1000 * (counts.passed + counts.flaky)) / judged) / 10;
}

const lookOf = ({ isPassed, counts }: TrendPoint): string =>
  isPassed ? "passed" : failuresIn(counts) > 0 ? "failed" : "not-run";

interface ChartProps {
  title: string;
  points: TrendPoint[];
  value: (point: TrendPoint) => number;
  format: (value: number) => string;
  range: [least: number, most: number];
}

function Chart({ title, points, value, format, range: [least, most] }: ChartProps): VNode {
  const latest = points.at(-1) as TrendPoint;
  const [shown, setShown] = useState(latest);
  const heightOf = (point: TrendPoint): number => (100 * (value(point) - least)) / (most - least || 1);
  const line = points.map((point, index) => `${index},${100 - heightOf(point)}`).join(" ");
  const onKey = ({ key }: KeyboardEvent): void =>
    setShown(
      points[points.indexOf(shown) + Number(key === "ArrowRight") - Number(key === "ArrowLeft")] ?? shown,
    );
  return (
    <figure class="card chart">
      <figcaption>
        <h3>{title}</h3>
        <strong>{format(value(shown))}</strong>
        <p>
          Run {shown.id} · {formatTime(shown.startedAt)} · {formatCounts(shown.counts)}
        </p>
      </figcaption>
      <div class="scale" aria-hidden="true">
        <span>{format(most)}</span>
        <span>{least === 0 ? "0" : format(least)}</span>
      </div>
      <div
        class="plot"
        role="slider"
        tabIndex={0}
        aria-label={`${title} by run`}
        aria-valuenow={shown.id}
        aria-valuemax={latest.id}
        aria-valuetext={`Run ${shown.id}: ${format(value(shown))}`}
        onKeyDown={onKey}
        onPointerLeave={() => setShown(latest)}
      >
        <svg viewBox={`0 0 ${points.length - 1} 100`} preserveAspectRatio="none" aria-hidden="true">
          <polygon points={`0,100 ${line} ${points.length - 1},100`} />
          <polyline points={line} />
        </svg>
        {points.map((point) => (
          <span
            key={point.id}
            class={`is-${lookOf(point)} ${point === shown ? "shown" : ""}`}
            style={{ "--height": `${heightOf(point)}%` }}
            onPointerEnter={() => setShown(point)}
          />
        ))}
      </div>
      <div class="span" aria-hidden="true">
        <span>Run {points[0]?.id}</span>
        <span>Run {latest.id}</span>
      </div>
    </figure>
  );
}

export function Trends({ points }: { points: TrendPoint[] }): VNode {
  if (points.length < 2) {
    return (
      <Section id="trends" title="Trends">
        <p class="card empty">
          Trends of pass rate and duration appear from the second run of the same suite. A rerun has none.
        </p>
      </Section>
    );
  }
  const lowestRate = Math.min(95, Math.floor(Math.min(...points.map(passRate)) / 5) * 5);
  const longest = Math.max(...points.map(({ durationMs }) => durationMs));
  return (
    <Section id="trends" title="Trends" hint={`The last ${points.length} runs of this suite`}>
      <div class="charts">
        <Chart
          title="Pass rate"
          points={points}
          value={passRate}
          format={(rate) => `${rate}%`}
          range={[lowestRate, 100]}
        />
        <Chart
          title="Duration"
          points={points}
          value={({ durationMs }) => durationMs}
          format={formatDuration}
          range={[0, longest]}
        />
      </div>
    </Section>
  );
}
