import type { ComponentChildren, VNode } from "preact";
import { qualifierOf } from "../../../src/results/results.js";
import { formatDuration, plural } from "../../../src/text/format.js";
import { printableLine } from "../../../src/text/printable.js";
import { Path, StatusMark } from "../parts.js";
import type { Script } from "../suite.js";
import { linkTo, show } from "../view.js";

export function ScriptLink({ script, children }: { script: Script; children: ComponentChildren }): VNode {
  const open = (event: MouseEvent & { currentTarget: HTMLAnchorElement }): void => {
    // The filters may have changed since this link was drawn, and must go along into a new tab.
    event.currentTarget.href = linkTo({ script: script.title });
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    show({ script: script.title });
  };
  return (
    <a class="row" href={linkTo({ script: script.title })} onClick={open}>
      {children}
    </a>
  );
}

export function Badges({ script: { change, attempts, tags, warnings } }: { script: Script }): VNode {
  return (
    <span class="badges">
      {change === "newly-failing" && <span class="badge is-failed">new</span>}
      {change === "fixed" && <span class="badge is-passed">fixed</span>}
      {change === "now-skipped" && <span class="badge is-flaky">failed before</span>}
      {warnings && <span class="badge is-flaky">{plural(warnings, "warning")}</span>}
      {attempts.length > 1 && <span class="badge">{attempts.length} attempts</span>}
      {tags.map((tag) => (
        <span key={tag} class="badge tag">
          {printableLine(tag)}
        </span>
      ))}
    </span>
  );
}

interface RowProps {
  script: Script;
  /** The heading above the row. A note that it already holds is not repeated. */
  heading?: string;
  /** The script's path stands above the row, so only the case is shown. */
  isUnderScript?: boolean;
}

export function ScriptRow({ script, heading, isUnderScript }: RowProps): VNode {
  const { note = "", values } = script;
  const compared = values && `expected "${values[0]}", actual "${values[1]}"`;
  const remark = [heading?.startsWith(note) ? "" : note, compared].filter(Boolean).join(": ");
  return (
    <li>
      <ScriptLink script={script}>
        <StatusMark status={script.status} />
        {isUnderScript ? (
          <span class="path">
            <span class="name">{printableLine(qualifierOf(script))}</span>
          </span>
        ) : (
          <Path of={script} />
        )}
        <span class="note">{printableLine(remark)}</span>
        <Badges script={script} />
        <span class="figure">{script.durationMs !== undefined && formatDuration(script.durationMs)}</span>
      </ScriptLink>
    </li>
  );
}
