// One file of a replace or an undo. A changed file opens to show its changed lines, before and after.
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Excerpt, LinePart } from "../../../src/files/replace/excerpt.js";
import type { Status } from "../../../src/results/results.js";
import { printable, printableLine } from "../../../src/text/printable.js";
import type { FileRow } from "../../html/files-data.js";
import { Icon } from "../icons.js";
import { Path, StatusMark } from "../parts.js";
import { matchCount } from "./replace-call.js";

/** Line ends in a match are part of the change, so they are made visible. */
const withVisibleEnds = (text: string): string =>
  printable(text.replaceAll("\r", "␍")).replaceAll("\n", "↵\n");

function Line({ parts, side, isNew }: { parts: LinePart[]; side: 0 | 1; isNew: boolean }): VNode {
  const Change = isNew ? "ins" : "del";
  return (
    <code class={isNew ? "is-passed" : "is-failed"} data-sign={isNew ? "+" : "−"}>
      {parts.map((part, index) =>
        typeof part === "string" ? (
          printable(part)
        ) : (
          <Change key={index}>{withVisibleEnds(part[side])}</Change>
        ),
      )}
    </code>
  );
}

function ChangedLines({
  excerpt,
  matches,
  isUndo,
}: {
  excerpt: Excerpt;
  matches: number;
  isUndo: boolean;
}): VNode {
  return (
    <div class="changed-lines">
      <ol>
        {excerpt.lines.map(({ number, parts }, index) => (
          <li key={index} value={number}>
            <span class="line-number">{number}</span>
            <Line parts={parts} side={isUndo ? 1 : 0} isNew={false} />
            <Line parts={parts} side={isUndo ? 0 : 1} isNew={true} />
          </li>
        ))}
      </ol>
      {excerpt.isCut && <p class="quiet">These are only the first of its {matchCount(matches)}.</p>}
    </div>
  );
}

function noteOf({ reason, newName, excerpt }: FileRow): string {
  if (newName !== undefined) return `→ ${newName}`;
  return excerpt === "private" ? "not everyone may read it, so its lines are not shown" : (reason ?? "");
}

interface FileItemProps {
  file: FileRow;
  look: Status;
  label: string;
  isUndo: boolean;
  startsOpen: boolean;
}

export function FileItem({ file, look, label, isUndo, startsOpen }: FileItemProps): VNode {
  const [isOpen, setOpen] = useState(startsOpen);
  const { path, matches, excerpt } = file;
  const cells = (
    <>
      <StatusMark status={look} label={label} />
      <Path of={{ path }} />
      <span class="note">{printableLine(noteOf(file))}</span>
      <span class="figure">{matches > 0 && matchCount(matches)}</span>
    </>
  );
  if (typeof excerpt !== "object") return <li class="row">{cells}</li>;
  return (
    <li>
      <details open={isOpen} onToggle={(event) => setOpen(event.currentTarget.open)}>
        <summary class="row">
          {cells}
          <Icon name="next" />
        </summary>
        {isOpen && <ChangedLines excerpt={excerpt} matches={matches} isUndo={isUndo} />}
      </details>
    </li>
  );
}
