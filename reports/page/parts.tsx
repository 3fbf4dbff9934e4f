// Small pieces that several sections share.

import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { qualifierOf, type ResultName, type Status } from "../../src/results/results.js";
import { formatCount } from "../../src/text/format.js";
import { printableLine } from "../../src/text/printable.js";
import { Icon, type IconName } from "./icons.js";
import { linkTo } from "./view.js";

export const STATUS_LABEL: Record<Status, string> = {
  passed: "Passed",
  flaky: "Flaky",
  skipped: "Skipped",
  failed: "Failed",
  error: "Error",
  timeout: "Timed out",
  "not-run": "Not run",
};

export const WORST_FIRST: Status[] = ["failed", "error", "timeout", "not-run", "flaky", "passed", "skipped"];

export const formatTime = (time: number): string =>
  new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });

export function StatusMark({
  status,
  label = STATUS_LABEL[status],
}: {
  status: Status;
  label?: string;
}): VNode {
  return (
    <span class={`mark is-${status}`} role="img" aria-label={label} title={label}>
      <Icon name={status} />
    </span>
  );
}

/** A result's name. Its folder is dimmed, and is cut first where room is short. */
export function Path({ of }: { of: ResultName }): VNode {
  const [shown, qualifier] = [printableLine(of.path), printableLine(qualifierOf(of))];
  const cut = shown.lastIndexOf("/") + 1;
  return (
    <span class="path" title={shown}>
      <span class="folder">{shown.slice(0, cut)}</span>
      <span class="name">{shown.slice(cut)}</span>
      {qualifier && <span class="case"> [{qualifier}]</span>}
    </span>
  );
}

interface SectionProps {
  id: string;
  title: string;
  hint?: string;
  children: ComponentChildren;
}

export function Section({ id, title, hint, children }: SectionProps): VNode {
  return (
    <section id={id} tabIndex={-1} aria-label={title}>
      <header class="section-head">
        <h2>{title}</h2>
        {hint && <p role="status">{hint}</p>}
      </header>
      {children}
    </section>
  );
}

interface PagedProps<T> {
  items: T[];
  first: number;
  class: string;
  children: (item: T, index: number) => VNode;
}

const MORE_AT_A_TIME = 200;

/** A list that grows on request, so that the page stays quick with 100,000 items. */
export function Paged<T>({ items, first, class: className, children }: PagedProps<T>): VNode {
  // Other filters start the list afresh. New results on a live page do not.
  const filters = linkTo({ script: undefined });
  const [grown, setGrown] = useState({ filters, length: first });
  const length = grown.filters === filters ? grown.length : first;
  const left = items.length - length;
  const list = useRef<HTMLUListElement>(null);
  // After "show more" the button moves far down or disappears, so the focus goes to the first new item.
  useLayoutEffect(() => {
    if (grown.length === first) return;
    const item = list.current?.children[grown.length - MORE_AT_A_TIME] as HTMLElement | undefined;
    const control = item?.querySelector<HTMLElement>("a, summary");
    if (item && !control) item.tabIndex = -1;
    (control ?? item)?.focus({ preventScroll: true });
  }, [grown, first]);
  return (
    <>
      <ul ref={list} class={className}>
        {items.slice(0, length).map(children)}
      </ul>
      {left > 0 && (
        <button
          type="button"
          class="more"
          onClick={() => setGrown({ filters, length: length + MORE_AT_A_TIME })}
        >
          Show {Math.min(left, MORE_AT_A_TIME)} more{left > MORE_AT_A_TIME && ` of ${formatCount(left)}`}
        </button>
      )}
    </>
  );
}

export function Panel({ title, children }: { title: ComponentChildren; children: ComponentChildren }): VNode {
  return (
    <div class="panel">
      <div class="panel-title">{title}</div>
      {children}
    </div>
  );
}

export function Tool({
  icon,
  label,
  action,
}: {
  icon: IconName;
  label: string;
  action: (() => void) | undefined;
}): VNode {
  // Not `disabled`, which would drop the keyboard's focus at the end of the list.
  return (
    <button
      type="button"
      class="icon-button"
      aria-label={label}
      title={label}
      aria-disabled={!action}
      onClick={action}
    >
      <Icon name={icon} />
    </button>
  );
}
