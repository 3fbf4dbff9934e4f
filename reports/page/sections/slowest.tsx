import type { VNode } from "preact";
import { formatDuration } from "../../../src/text/format.js";
import { slowestFirst } from "../list/script-list.js";
import { ScriptLink } from "../list/script-row.js";
import { Path, Section, StatusMark } from "../parts.js";
import type { Suite } from "../suite.js";
import { showList } from "../view.js";

const SHOWN = 10;

export function Slowest({ suite }: { suite: Suite }): VNode {
  const timed = suite.scripts.filter(({ durationMs }) => durationMs !== undefined).sort(slowestFirst);
  const longest = timed[0]?.durationMs || 1;
  return (
    <Section id="slowest" title="Slowest scripts">
      <div class="card">
        <ul class="rows slowest">
          {timed.slice(0, SHOWN).map((script) => (
            <li key={script.title}>
              <ScriptLink script={script}>
                <StatusMark status={script.status} />
                <Path of={script} />
                <span class="meter" style={{ "--share": `${(100 * (script.durationMs ?? 0)) / longest}%` }} />
                <span class="figure">{formatDuration(script.durationMs ?? 0)}</span>
              </ScriptLink>
            </li>
          ))}
        </ul>
        {timed.length > SHOWN && (
          <button type="button" class="more" onClick={() => showList({ sort: "duration" })}>
            Show all by duration
          </button>
        )}
      </div>
    </Section>
  );
}
