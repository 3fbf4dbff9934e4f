// What one attempt left behind: the failing line, the values, the output and the attachments.
import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { type Failure, outputLines } from "../../../src/results/results.js";
import { plural } from "../../../src/text/format.js";
import { printable, printableLine } from "../../../src/text/printable.js";
import type { AttemptDetails } from "../../html/page-data.js";
import { Paged, Panel } from "../parts.js";
import type { Suite } from "../suite.js";
import { Attachments } from "./attachments.js";
import { Source, Values, Variables } from "./failure-parts.js";
import { TraceView } from "./trace.js";

const BRIEF_LINES = 6;
const LATER_AT_FIRST = 10;
const LINES_AT_FIRST = 200;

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

function LaterFailures({ failures, isBrief }: { failures: Failure[]; isBrief: boolean }): VNode {
  const count = plural(failures.length, "more failure");
  if (isBrief) return <p class="quiet later">The script has {count}.</p>;
  return (
    <section class="later" aria-label="Later failures">
      <h3>{count}</h3>
      <Paged items={failures} first={LATER_AT_FIRST} class="findings">
        {(failure, index) => (
          <li key={index} class="evidence">
            <p class="message is-failed">{printable(failure.message)}</p>
            <Source failure={failure} />
            <Values failure={failure} />
            <Variables failure={failure} />
          </li>
        )}
      </Paged>
    </section>
  );
}

interface EvidenceProps {
  suite: Suite;
  attempt: AttemptDetails;
  /** The heading above this evidence. A message that it already holds is not repeated. */
  heading?: string;
  isBrief?: boolean;
}

export function Evidence({ suite, attempt, heading, isBrief = false }: EvidenceProps): VNode {
  const { status, failure, skipReason, output, warnings, attachments, trace } = attempt;
  const message = failure?.message ?? skipReason;
  return (
    <div class={`evidence ${isBrief ? "brief" : ""}`}>
      {failure && skipReason && <p class="message is-skipped">{printable(skipReason)}</p>}
      {message && !heading?.startsWith(message) && <p class={`message is-${status}`}>{printable(message)}</p>}
      {failure && <Source failure={failure} />}
      <div class="findings">
        {failure && <Values failure={failure} />}
        {failure && <Variables failure={failure} />}
        {warnings && (
          <Panel title="Warnings">
            <pre class="output">{warnings.map(printableLine).join("\n")}</pre>
          </Panel>
        )}
        {output && <Output output={output} most={isBrief ? BRIEF_LINES : LINES_AT_FIRST} />}
      </div>
      {failure?.later && <LaterFailures failures={failure.later} isBrief={isBrief} />}
      {trace && !isBrief && <TraceView suite={suite} trace={trace} cause={failure} />}
      {attachments && <Attachments suite={suite} attachments={attachments} />}
      {!isBrief && !output && <p class="quiet">The script printed nothing.</p>}
    </div>
  );
}
