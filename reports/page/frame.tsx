// What every report starts with: the bar at the top, the verdict and the counts.
import type { ComponentChildren, VNode } from "preact";
import { type Status, totalOf } from "../../src/results/results.js";
import { formatCount, formatDuration, plural } from "../../src/text/format.js";
import { printableLine } from "../../src/text/printable.js";
import type { PageRun } from "../html/page-data.js";
import type { Verdict } from "../summary.js";
import { Icon, type IconName } from "./icons.js";
import { formatTime } from "./parts.js";
import { switchTheme } from "./theme.js";
import { goToSection, showList } from "./view.js";

/** How many scripts or files have one status. `look` is the status whose colour they take. */
export interface Share {
  status: string;
  look: Status;
  label: string;
  count: number;
}

const VERDICTS: Record<Verdict, [label: string, icon: IconName]> = {
  passed: ["Passed", "passed"],
  failed: ["Failed", "failed"],
  running: ["Still running", "timeout"],
  stopped: ["Stopped early", "paused"],
  interrupted: ["Interrupted", "paused"],
};

const HOUR_MS = 3_600_000;

/** How long ago the run was, so that nobody takes an old page for last night's. */
function ageOf({ startedAt }: PageRun): string {
  const hours = Math.floor((Date.now() - startedAt) / HOUR_MS);
  if (hours < 1) return "";
  return ` ${hours < 48 ? plural(hours, "hour") : plural(Math.floor(hours / 24), "day")} ago`;
}

export function TopBar({ run, sections }: { run: PageRun; sections: [id: string, title: string][] }): VNode {
  return (
    <header class="top-bar">
      <div class="column">
        <span class="brand">mrl</span>
        <span class="run-name">Run {run.id}</span>
        <nav aria-label="Sections">
          {sections.map(([id, title]) => (
            <button type="button" key={id} onClick={() => goToSection(id)}>
              {title}
            </button>
          ))}
        </nav>
        <button
          type="button"
          class="icon-button"
          aria-label="Switch between light and dark"
          onClick={switchTheme}
        >
          <Icon name="theme" />
        </button>
      </div>
    </header>
  );
}

/** Shows what stands in backticks as a command. */
export function Notice({ text }: { text: string }): VNode {
  const parts = printableLine(text).split(/`(mrl [^`]+)`/);
  return (
    <p class="notice">{parts.map((part, index) => (index % 2 ? <code key={index}>{part}</code> : part))}</p>
  );
}

interface HeroProps {
  run: PageRun;
  shares: Share[];
  where: string;
  children?: ComponentChildren;
}

export function Hero({ run, shares, where, children }: HeroProps): VNode {
  const [label, icon] = VERDICTS[run.verdict];
  const look = run.verdict === "passed" || run.verdict === "failed" ? run.verdict : "not-run";
  const present = shares.filter(({ count }) => count > 0);
  return (
    <section id="summary" class={`card hero is-${look}`} tabIndex={-1} aria-label="Summary">
      <div class="verdict">
        <span class="mark">
          <Icon name={icon} />
        </span>
        <div>
          <p class="verdict-label">{run.files && run.verdict === "passed" ? "Done" : label}</p>
          <h1>{run.headline}</h1>
        </div>
        <dl class="facts">
          <div>
            <dt>Started{ageOf(run)}</dt>
            <dd>{formatTime(run.startedAt)}</dd>
          </div>
          <div>
            <dt>Duration</dt>
            <dd>{formatDuration(run.durationMs)}</dd>
          </div>
          <div>
            <dt>Ran on</dt>
            <dd>{printableLine(where)}</dd>
          </div>
          {!run.revision && (
            <div>
              <dt>Page written</dt>
              <dd>{formatTime(run.writtenAt)}</dd>
            </div>
          )}
        </dl>
      </div>
      {run.notice && <Notice text={run.notice} />}
      {run.scope && <Notice text={run.scope} />}
      {children}
      {present.length > 0 && (
        <div class="share-bar" aria-hidden="true">
          {present.map(({ status, look, count }) => (
            <span key={status} class={`is-${look}`} style={{ flexGrow: count }} />
          ))}
        </div>
      )}
      <div class="counts">
        {shares.map(({ status, look, label, count }) => (
          <button
            type="button"
            key={status}
            class={`is-${look}`}
            disabled={count === 0}
            onClick={() => showList({ status })}
          >
            <strong>{formatCount(count)}</strong> <span>{label}</span>
          </button>
        ))}
      </div>
      {totalOf(run.setups) > 0 && (
        <p class="quiet">The counts include {plural(totalOf(run.setups), "set-up")}.</p>
      )}
    </section>
  );
}
