// What one attempt left behind: the failing line, the values, the output and the attachments.
import type { ComponentChildren, VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { plural } from "../../src/format.js";
import { printable, printableLine } from "../../src/printable.js";
import { type Excerpt, type Failure, outputLines, placeOf } from "../../src/results.js";
import { sourceLineOf } from "../causes.js";
import type { AttemptDetails } from "../html/page-data.js";
import { Attachments } from "./attachments.js";
import type { Suite } from "./suite.js";

const BRIEF_LINES = 6;
const LINES_AT_FIRST = 200;
const INVISIBLE: Record<string, string> = {
  " ": "·",
  "\u00a0": "\\xa0",
  "\t": "→",
  "\r": "\\r",
  "\n": "↵\n",
};

function Panel({ title, children }: { title: ComponentChildren; children: ComponentChildren }): VNode {
  return (
    <div class="panel">
      <div class="panel-title">{title}</div>
      {children}
    </div>
  );
}

function Source({ failure, excerpt: { firstLine, lines } }: { failure: Failure; excerpt: Excerpt }): VNode {
  return (
    <Panel title={<code>{printableLine(placeOf(failure))}</code>}>
      <div class="source">
        {lines.map((line, index) => (
          <div key={index} aria-current={firstLine + index === failure.line}>
            <span>{firstLine + index}</span>
            <code>{printableLine(line)}</code>
          </div>
        ))}
      </div>
    </Panel>
  );
}

/** Marks what lies between the start and the end that both values share, with its white space made visible. */
function markDifference(value: string, other: string): ComponentChildren {
  const [own, theirs] = [[...value], [...other]];
  const shortest = Math.min(own.length, theirs.length);
  let [start, end] = [0, 0];
  while (start < shortest && own[start] === theirs[start]) start++;
  while (end < shortest - start && own.at(-1 - end) === theirs.at(-1 - end)) end++;
  const part = (from: number, to?: number): string => own.slice(from, to).join("");
  const differing = part(start, own.length - end).replace(/^ +| +$|[\u00a0\t\r\n]/g, (found) =>
    (INVISIBLE[found.charAt(0)] as string).repeat(found.length),
  );
  return (
    <>
      {printable(part(0, start))}
      {differing && <mark>{printable(differing)}</mark>}
      {printable(part(own.length - end))}
    </>
  );
}

function Values({ failure }: { failure: Failure }): VNode | null {
  const { expected, actual } = failure;
  if (expected === undefined || actual === undefined) return null;
  const mustBeEqual = /^\s*TST\.Equal/i.test(sourceLineOf(failure) ?? "");
  // Other checks expect a part or a range, so where the texts differ means nothing.
  const shown = (value: string, other: string): ComponentChildren =>
    value === "" ? <em>empty</em> : mustBeEqual ? markDifference(value, other) : printable(value);
  return (
    <dl class="values">
      <div class="is-passed">
        <dt>Expected</dt>
        <dd>{shown(expected, actual)}</dd>
      </div>
      <div class="is-failed">
        <dt>Actual</dt>
        <dd>{shown(actual, expected)}</dd>
      </div>
    </dl>
  );
}

function Output({ output, most }: { output: string; most: number }): VNode {
  const [isWhole, setWhole] = useState(false);
  const lines = useMemo(() => outputLines(output), [output]);
  const isCut = !isWhole && lines.length > most;
  const title = (
    <>
      {isCut ? `Output, last ${most} lines` : "Output"}
      {isCut && (
        <button type="button" class="link" onClick={() => setWhole(true)}>
          Show all {plural(lines.length, "line")}
        </button>
      )}
    </>
  );
  return (
    <Panel title={title}>
      <pre class="output">{printable((isCut ? lines.slice(-most) : lines).join("\n"))}</pre>
    </Panel>
  );
}

interface EvidenceProps {
  suite: Suite;
  attempt: AttemptDetails;
  /** What stands above already, and is not repeated. */
  heading?: string;
  isBrief?: boolean;
}

export function Evidence({ suite, attempt, heading, isBrief = false }: EvidenceProps): VNode {
  const { status, failure, skipReason, output, warnings, attachments } = attempt;
  const message = failure?.message ?? skipReason;
  return (
    <div class={`evidence ${isBrief ? "brief" : ""}`}>
      {message && !heading?.startsWith(message) && <p class={`message is-${status}`}>{printable(message)}</p>}
      {failure?.excerpt && <Source failure={failure} excerpt={failure.excerpt} />}
      <div class="findings">
        {failure && <Values failure={failure} />}
        {warnings && (
          <Panel title="Warnings">
            <pre class="output">{warnings.map(printableLine).join("\n")}</pre>
          </Panel>
        )}
        {output && <Output output={output} most={isBrief ? BRIEF_LINES : LINES_AT_FIRST} />}
      </div>
      {attachments && <Attachments suite={suite} attachments={attachments} />}
      {!isBrief && !output && <p class="quiet">The script printed nothing.</p>}
    </div>
  );
}
