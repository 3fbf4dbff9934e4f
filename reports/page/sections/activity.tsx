// The sections about a run that has not reached its end: what runs or was cut off, and the latest failures.
import type { ComponentChildren, VNode } from "preact";
import type { ActiveAttempt } from "../../../src/results/results.js";
import { titleOf } from "../../../src/results/results.js";
import { formatDuration } from "../../../src/text/format.js";
import { printable, printableLine } from "../../../src/text/printable.js";
import type { LiveStatus, PageRun } from "../../html/page-data.js";
import { Path, Section, StatusMark } from "../parts.js";

export const ACTIVITY_SECTION = "activity";

export function activityTitle({ verdict, revision }: PageRun): string {
  if (verdict !== "running") return "Cut off";
  return revision ? "Running now" : "Running when this page was written";
}

function Entry({ text, children }: { text: string; children: ComponentChildren }): VNode {
  return (
    <li>
      <details>
        <summary class="row">{children}</summary>
        {/* The wrapper keeps the end of a growing output in view, until the reader scrolls. */}
        <div class="tail">
          <pre>{printable(text)}</pre>
        </div>
      </details>
    </li>
  );
}

function placeOf({ phase, lane, worker, machine }: ActiveAttempt, run: PageRun): string {
  const name = phase ?? `${lane === "desktop" ? "UI lane" : "worker"} ${worker}`;
  return machine === run.machine ? name : `${name} on ${printableLine(machine)}`;
}

export function Activity({ run, now }: { run: PageRun; now: number }): VNode {
  const isOver = run.verdict !== "running";
  const until = isOver ? run.lastActiveAt : now;
  const hint = isOver ? "These had begun. The other scripts without a result never started." : undefined;
  return (
    <Section id={ACTIVITY_SECTION} title={activityTitle(run)} hint={hint}>
      <ul class={`card rows activity${run.revision && !isOver ? " steady" : ""}`}>
        {run.active.map((attempt) => (
          <Entry key={`${titleOf(attempt)} ${attempt.machine}`} text={attempt.output || "No output."}>
            <StatusMark status="not-run" label={isOver ? "Cut off" : "Running"} />
            <Path of={attempt} />
            <span class="note">{printableLine(attempt.output.trimEnd().split("\n").at(-1) ?? "")}</span>
            <span class="badges">
              {attempt.number > 1 && <span class="badge">attempt {attempt.number}</span>}
              <span class="badge">{placeOf(attempt, run)}</span>
            </span>
            <span class="figure">
              {formatDuration(Math.max(1, Math.floor((until - attempt.startedAt) / 1000)) * 1000)}
            </span>
          </Entry>
        ))}
        {run.active.length === 0 && <li class="empty">No script has been running for more than a moment.</li>}
      </ul>
    </Section>
  );
}

export function LatestFailures({ failures }: Pick<LiveStatus, "failures">): VNode {
  return (
    <Section id="latest-failures" title="Latest failures">
      <ul class="card rows activity">
        {failures.map((failure) => (
          <Entry key={`${titleOf(failure)} ${failure.number}`} text={failure.explanation}>
            <StatusMark status={failure.status} />
            <Path of={failure} />
            <span class="note">{printableLine(failure.message)}</span>
            {failure.number > 1 && <span class="badge">attempt {failure.number}</span>}
            <span class="figure">{new Date(failure.endedAt).toLocaleTimeString()}</span>
          </Entry>
        ))}
      </ul>
    </Section>
  );
}
