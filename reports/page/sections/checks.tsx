// Shows how much checking stands behind the passes: the scripts with few or no checks on the first screen,
// and
// in a script's dialog the checks that never ran.
import type { VNode } from "preact";
import { titleOf } from "../../../src/results/results.js";
import { formatCount, plural } from "../../../src/text/format.js";
import { printableLine } from "../../../src/text/printable.js";
import { describeDrop, describeUnchecked, FEWER_CHECKS_TITLE } from "../../evidence-wording.js";
import type { AttemptDetails, PageRun } from "../../html/page-data.js";
import { Paged, Panel } from "../parts.js";
import { linkTo, showList } from "../view.js";

const NAMES_AT_FIRST = 3;

export function ThinEvidence({ run: { fewerChecks, withoutChecks, unit } }: { run: PageRun }): VNode {
  return (
    <>
      {fewerChecks.length > 0 && (
        <section class="message is-flaky fewer-checks" aria-label={FEWER_CHECKS_TITLE}>
          {FEWER_CHECKS_TITLE}:
          <Paged items={fewerChecks} first={NAMES_AT_FIRST} class="fewer-checks-list">
            {(each, index) => (
              <li key={index}>
                <a href={linkTo({ script: titleOf(each) })}>{printableLine(titleOf(each))}</a>:{" "}
                {describeDrop(each)}
              </li>
            )}
          </Paged>
        </section>
      )}
      {withoutChecks > 0 && (
        <p class="message is-skipped">
          {describeUnchecked(withoutChecks, unit)}{" "}
          <button type="button" class="link" onClick={() => showList({ checks: "none" })}>
            Show {withoutChecks === 1 ? "it" : "them"}
          </button>
        </p>
      )}
    </>
  );
}

/** The source lines around the missed checks, by file and line number. */
function sourcesOf({ missedChecks = [] }: AttemptDetails): Map<string, Map<number, string>> {
  const sources = new Map<string, Map<number, string>>();
  for (const { file, excerpt } of missedChecks) {
    const lines = sources.get(file) ?? new Map<number, string>();
    sources.set(file, lines);
    for (const [index, text] of excerpt?.lines.entries() ?? [])
      lines.set((excerpt?.firstLine ?? 1) + index, text);
  }
  return sources;
}

/** The source around the checks that never ran. Every check in it says how often it ran. */
export function MissedChecks({ path, attempt }: { path: string; attempt: AttemptDetails }): VNode | null {
  const { checkLines = [], missedChecks } = attempt;
  if (!missedChecks) return null;
  const timesAt = new Map(checkLines.map(([line, times, file = path]) => [`${file}:${line}`, times]));
  for (const { file, line } of missedChecks) timesAt.set(`${file}:${line}`, 0);
  const missed = [...timesAt.values()].filter((times) => times === 0).length;
  const cut = missed > missedChecks.length ? `; here are the first ${missedChecks.length}` : "";
  return (
    <section class="evidence" aria-label="Checks that never ran">
      <p class="message is-flaky">{`${plural(missed, "check")} never ran${cut}.`}</p>
      {Array.from(sourcesOf(attempt), ([file, lines]) => (
        <Panel key={file} title={<code>{printableLine(file)}</code>}>
          <div class="source checks">
            {Array.from(lines, ([number, text], index) => {
              const times = timesAt.get(`${file}:${number}`);
              const followsGap = index > 0 && !lines.has(number - 1);
              return (
                <div key={number} class={`${times === 0 ? "is-flaky" : ""} ${followsGap ? "after-gap" : ""}`}>
                  <span>{number}</span>
                  <code>{printableLine(text)}</code>
                  {times !== undefined && <em>{times === 0 ? "never ran" : `ran ${formatCount(times)}×`}</em>}
                </div>
              );
            })}
          </div>
        </Panel>
      ))}
    </section>
  );
}
