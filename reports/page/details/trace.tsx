// An attempt's last statements, to walk through beside the source.
import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Excerpt, Failure } from "../../../src/results/results.js";
import type { Trace, TraceStep, TraceValue } from "../../../src/results/trace.js";
import { formatCount, formatDuration, plural } from "../../../src/text/format.js";
import { printable, printableLine } from "../../../src/text/printable.js";
import { describeVariable } from "../../failure-wording.js";
import { Icon } from "../icons.js";
import { Panel, StatusMark, Tool } from "../parts.js";
import type { Suite } from "../suite.js";
import { Picture } from "./attachments.js";
import { SourceLines, Values } from "./failure-parts.js";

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

/** Whether the step may be the one of the attempt's failure. A step keeps only the start of a long value. */
function agreesWith({ files }: Trace, { file, line, flag, failure }: TraceStep, cause: Failure): boolean {
  if (files[file]?.path !== cause.file || line !== cause.line) return false;
  const begins = (whole = "", kept = ""): boolean =>
    kept.endsWith("…") ? whole.startsWith(kept.slice(0, -1)) : whole === kept;
  if (!failure) return flag !== undefined && begins(cause.message, flag);
  return (
    failure.message === cause.message &&
    begins(cause.expected, failure.expected) &&
    begins(cause.actual, failure.actual)
  );
}

/** The step of the attempt's failure, or -1. Of failures that the script went on from, the result names the first. */
function stepOfCause(trace: Trace, cause: Failure | undefined): number {
  if (!cause) return -1;
  const agrees = (step: TraceStep): boolean => agreesWith(trace, step, cause);
  return cause.later ? trace.steps.findIndex(agrees) : trace.steps.findLastIndex(agrees);
}

/** The step to begin with: that of the attempt's failure, or else the last sign of trouble. */
function firstToShow(trace: Trace, cause: Failure | undefined): number {
  const choices = [
    stepOfCause(trace, cause),
    cause ? trace.steps.findLastIndex(({ failure }) => failure) : -1,
  ];
  return choices.find((index) => index !== -1) ?? trace.steps.length - 1;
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
  // Only the result has the line diff. The first of several failures may be among the steps that were not kept.
  const isCause = cause && index === stepOfCause(trace, cause) && !(cause.later && trace.leftOut > 0);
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
  const [index, setIndex] = useState(() => firstToShow(trace, cause));
  const list = useRef<HTMLDivElement>(null);
  // Only the list scrolls: scrollIntoView would move the dialog too.
  useLayoutEffect(() => {
    const [box, row] = [list.current, list.current?.children[index] as HTMLElement | undefined];
    if (!box || !row) return;
    const least = row.offsetTop + 3 * row.offsetHeight - box.clientHeight;
    box.scrollTop = Math.min(Math.max(box.scrollTop, least), row.offsetTop - 2 * row.offsetHeight);
  }, [index]);
  // The keys work wherever the focus is in the dialog, and bring it to the list.
  useLayoutEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      const targets: Record<string, number> = {
        ArrowUp: index - 1,
        ArrowDown: index + 1,
        Home: 0,
        End: steps.length - 1,
      };
      const target = targets[event.key];
      if (target === undefined || (event.target as Element).closest("input")) return;
      event.preventDefault();
      list.current?.focus();
      if (steps[target]) setIndex(target);
    };
    const dialog = list.current?.closest("dialog");
    dialog?.addEventListener("keydown", onKey);
    return () => dialog?.removeEventListener("keydown", onKey);
  }, [index, steps]);
  const current = steps[index];
  if (!current) return null;
  const goTo = (other: number): (() => void) | undefined =>
    steps[other] ? () => setIndex(other) : undefined;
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
