// An attempt's last statements, to walk through beside the source.
import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Excerpt, Failure } from "../../src/results/results.js";
import type { Trace, TraceStep, TraceValue } from "../../src/results/trace.js";
import { formatCount, formatDuration, plural } from "../../src/text/format.js";
import { printable, printableLine } from "../../src/text/printable.js";
import { describeVariable } from "../failure-wording.js";
import { Picture } from "./attachments.js";
import { SourceLines, Values } from "./failure-parts.js";
import { Icon } from "./icons.js";
import { Panel, StatusMark, Tool } from "./parts.js";
import type { Suite } from "./suite.js";

const CONTEXT_LINES = 3;
const DEEPEST_INDENT = 6;

function excerptOf({ files }: Trace, { file, line }: TraceStep): Excerpt {
  const known = files[file]?.lines ?? {};
  let [first, last] = [line, line];
  while (first > line - CONTEXT_LINES && first - 1 in known) first--;
  while (last < line + CONTEXT_LINES && last + 1 in known) last++;
  const lines = Array.from({ length: last - first + 1 }, (_, index) => known[first + index] ?? "");
  return { firstLine: first, lines };
}

/** The step to begin with: the first failure that the attempt's result names, or else the last sign of trouble. */
function firstToShow({ steps }: Trace, message: string | undefined): number {
  const causes = [
    steps.findLastIndex((step) => message !== undefined && (step.flag ?? step.failure?.message) === message),
    message === undefined ? -1 : steps.findLastIndex(({ failure }) => failure),
  ];
  return causes.find((index) => index !== -1) ?? steps.length - 1;
}

function ValueList({ title, values }: { title: string; values: TraceValue[] | undefined }): VNode | null {
  if (!values?.length) return null;
  return (
    <Panel title={title}>
      <pre class="output">{values.map((value) => printableLine(describeVariable(value))).join("\n")}</pre>
    </Panel>
  );
}

function StepDetails({ suite, trace, cause, index }: TraceProps & { index: number }): VNode {
  const step = trace.steps[index] as TraceStep;
  const { line, failure, flag, reads, writes, output } = step;
  const file = trace.files[step.file]?.path ?? "";
  // Only the result has the line diff.
  const isCause = cause?.file === file && cause.line === line && index === firstToShow(trace, cause.message);
  const pictured = trace.steps.findLastIndex(({ picture }, at) => picture && at <= index);
  const picture = trace.steps[pictured]?.picture;
  return (
    <div class="findings step-details">
      <Panel title={<code>{printableLine(`${file}:${line}`)}</code>}>
        <SourceLines excerpt={excerptOf(trace, step)} current={line} />
      </Panel>
      {failure && <p class="message is-failed">{printable(failure.message)}</p>}
      {failure && <Values failure={isCause ? cause : { ...failure, file, line }} />}
      {flag !== undefined && <p class="message is-timeout">It set the timeout flag: {printable(flag)}</p>}
      <ValueList title="Read" values={reads} />
      <ValueList title="Set" values={writes} />
      {output && (
        <Panel title="Printed">
          <pre class="output">{printable(output.join("\n"))}</pre>
        </Panel>
      )}
      {picture && (
        <div class="pictures">
          <Picture
            url={suite.urlOf(picture)}
            caption={
              pictured === index
                ? "The screen at this step"
                : `The screen at step ${formatCount(trace.leftOut + pictured + 1)}`
            }
          />
        </div>
      )}
    </div>
  );
}

interface TraceProps {
  suite: Suite;
  trace: Trace;
  /** The attempt's failure. */
  cause: Failure | undefined;
}

export function TraceView({ suite, trace, cause }: TraceProps): VNode | null {
  const { steps, files, leftOut } = trace;
  const [index, setIndex] = useState(() => firstToShow(trace, cause?.message));
  const list = useRef<HTMLDivElement>(null);
  // Only the list scrolls: scrollIntoView would move the dialog too.
  useLayoutEffect(() => {
    const [box, row] = [list.current, list.current?.children[index] as HTMLElement | undefined];
    if (!box || !row) return;
    const least = row.offsetTop + 3 * row.offsetHeight - box.clientHeight;
    box.scrollTop = Math.min(Math.max(box.scrollTop, least), row.offsetTop - 2 * row.offsetHeight);
  }, [index]);
  const current = steps[index];
  if (!current) return null;
  const goTo = (other: number): (() => void) | undefined =>
    steps[other] ? () => setIndex(other) : undefined;
  const onKey = (event: KeyboardEvent): void => {
    const targets: Record<string, number> = {
      ArrowUp: index - 1,
      ArrowDown: index + 1,
      Home: 0,
      End: steps.length - 1,
    };
    const target = targets[event.key];
    if (target === undefined) return;
    event.preventDefault();
    goTo(target)?.();
  };
  const kept = leftOut > 0 ? `; the ${plural(leftOut, "step")} before this list were not kept` : "";
  return (
    <section class="trace" aria-label="Trace">
      <header>
        <h3>Trace</h3>
        <p class="quiet" role="status">
          Step {formatCount(leftOut + index + 1)} of {formatCount(leftOut + steps.length)}, at{" "}
          {(current.startMs / 1000).toFixed(3)} s{kept}
        </p>
        <Tool icon="previous" label="Previous step (↑)" action={goTo(index - 1)} />
        <Tool icon="next" label="Next step (↓)" action={goTo(index + 1)} />
      </header>
      <div
        ref={list}
        class="panel steps"
        role="listbox"
        tabIndex={0}
        aria-label="Steps"
        aria-activedescendant={`step-${index}`}
        onKeyDown={onKey}
      >
        {steps.map((step, at) => (
          <button
            type="button"
            key={at}
            id={`step-${at}`}
            role="option"
            tabIndex={-1}
            aria-selected={at === index}
            onClick={() => setIndex(at)}
          >
            <span class="figure">{step.line}</span>
            <code style={{ paddingLeft: `${Math.min(step.depth, DEEPEST_INDENT)}em` }}>
              {printableLine(files[step.file]?.lines[step.line]?.trim() ?? "")}
            </code>
            {step.picture && <Icon name="picture" />}
            {step.flag !== undefined && <StatusMark status="timeout" label="Set the timeout flag" />}
            {step.failure && <StatusMark status="failed" />}
            <span class="figure">{step.durationMs >= 1 && formatDuration(step.durationMs)}</span>
          </button>
        ))}
      </div>
      <StepDetails suite={suite} trace={trace} cause={cause} index={index} />
    </section>
  );
}
