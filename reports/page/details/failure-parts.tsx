// What a failure holds: its source, the compared values and the variables.
import type { ComponentChildren, VNode } from "preact";
import { type Excerpt, type Failure, type LineDiff, placeOf } from "../../../src/results/results.js";
import { printable, printableLine } from "../../../src/text/printable.js";
import { sourceLineOf } from "../../causes.js";
import { diffRows, leftOutOf, routeOf, variablesOf } from "../../failure-wording.js";
import { Panel } from "../parts.js";
import { DifferenceTable } from "./differences.js";
import { markDifference } from "./mark-difference.js";

export function SourceLines({ excerpt, current }: { excerpt: Excerpt; current: number }): VNode {
  return (
    <div class="source">
      {excerpt.lines.map((line, index) => (
        <div key={index} aria-current={excerpt.firstLine + index === current}>
          <span>{excerpt.firstLine + index}</span>
          <code>{printableLine(line)}</code>
        </div>
      ))}
    </div>
  );
}

/** The failing line among its neighbours, and how the script got there. */
export function Source({ failure }: { failure: Failure }): VNode | null {
  if (!failure.excerpt) return null;
  const route = routeOf(failure);
  return (
    <Panel title={<code>{printableLine(placeOf(failure))}</code>}>
      <SourceLines excerpt={failure.excerpt} current={failure.line} />
      {route.length > 0 && (
        <ul class="route" aria-label="How it got there">
          {route.map((step, index) => (
            <li key={index}>{printableLine(step)}</li>
          ))}
        </ul>
      )}
    </Panel>
  );
}

function Diff({ diff }: { diff: LineDiff }): VNode {
  const looks = { "-": "is-passed", "+": "is-failed", " ": "" };
  const legend = (
    <span>
      <b class="is-passed">- Expected</b> <b class="is-failed">+ Actual</b>
    </span>
  );
  return (
    <Panel title={legend}>
      <div class="source diff">
        {diffRows(diff).map(({ expected, actual, sign, text, followsGap }, index) => (
          <div key={index} class={`${looks[sign]} ${followsGap ? "after-gap" : ""}`}>
            <span>{expected}</span>
            <span>{actual}</span>
            <code>
              {sign} {printableLine(text)}
            </code>
          </div>
        ))}
      </div>
      {diff.leftOut > 0 && <p class="route">and {leftOutOf(diff.leftOut)}</p>}
    </Panel>
  );
}

export function Variables({ failure }: { failure: Failure }): VNode | null {
  const variables = variablesOf(failure);
  if (variables.length === 0) return null;
  return (
    <ul class="panel variables" aria-label="Variables">
      {variables.map((variable) => (
        <li key={variable}>
          <code>{printableLine(variable)}</code>
        </li>
      ))}
    </ul>
  );
}

export function Values({ failure }: { failure: Failure }): VNode | null {
  const { expected, actual, diff, differences } = failure;
  if (differences) return <DifferenceTable differences={differences} />;
  if (diff) return <Diff diff={diff} />;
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
