import type { ComponentChildren, VNode } from "preact";
import { formatDuration } from "../../src/format.js";
import { printableLine } from "../../src/printable.js";
import { Path, StatusMark } from "./parts.js";
import type { Script } from "./suite.js";
import { linkTo } from "./view.js";

export function ScriptLink({ script, children }: { script: Script; children: ComponentChildren }): VNode {
  // The filters may have changed since this link was drawn, and must outlast the click.
  const refresh = ({ currentTarget }: { currentTarget: HTMLAnchorElement }): void => {
    currentTarget.href = linkTo({ script: script.path });
  };
  return (
    <a class="row" href={linkTo({ script: script.path })} onClick={refresh}>
      {children}
    </a>
  );
}

export function Badges({ script: { change, attempts, tags } }: { script: Script }): VNode {
  return (
    <span class="badges">
      {change === "newly-failing" && <span class="badge is-failed">new</span>}
      {change === "fixed" && <span class="badge is-passed">fixed</span>}
      {attempts.length > 1 && <span class="badge">{attempts.length} attempts</span>}
      {tags.map((tag) => (
        <span key={tag} class="badge tag">
          {printableLine(tag)}
        </span>
      ))}
    </span>
  );
}

/** `heading` stands above the row, which does not repeat it. */
export function ScriptRow({ script, heading }: { script: Script; heading?: string }): VNode {
  const { note = "", values } = script;
  const compared = values && `expected "${values[0]}", actual "${values[1]}"`;
  const remark = [heading?.startsWith(note) ? "" : note, compared].filter(Boolean).join(": ");
  return (
    <li>
      <ScriptLink script={script}>
        <StatusMark status={script.status} />
        <Path path={script.path} />
        <span class="note">{printableLine(remark)}</span>
        <Badges script={script} />
        <span class="figure">{script.durationMs !== undefined && formatDuration(script.durationMs)}</span>
      </ScriptLink>
    </li>
  );
}
