// The top of a replace's or an undo's page: what was asked for, and what an undo would take back.
import type { VNode } from "preact";
import type { FileCounts } from "../../../src/store/file-changes.js";
import type { UndoState } from "../../../src/store/originals.js";
import { formatCount, plural } from "../../../src/text/format.js";
import { printableLine } from "../../../src/text/printable.js";
import type { FilesFacts, ReplaceCall } from "../../html/files-data.js";
import type { PageRun } from "../../html/page-data.js";
import { Notice } from "../frame.js";

const PATHS_SHOWN = 20;

export const matchCount = (count: number): string => plural(count, "match", "matches");

function Pair({ pair: [find, replacement] }: { pair: [string, string] }): VNode {
  return (
    <>
      <del class="term">{printableLine(find)}</del> with{" "}
      {replacement === "" ? "nothing" : <ins class="term">{printableLine(replacement)}</ins>}
    </>
  );
}

function Words({
  title,
  words,
  most = words.length,
}: {
  title: string;
  words: string[];
  most?: number;
}): VNode | null {
  if (words.length === 0) return null;
  return (
    <div>
      <dt>{title}</dt>
      <dd>
        {words.slice(0, most).map((word, index) => (
          <code key={index}>{printableLine(word)}</code>
        ))}
        {words.length > most && `and ${formatCount(words.length - most)} more`}
      </dd>
    </div>
  );
}

function Call({
  call: { pairs, table, flags, paths },
  lead,
  class: className,
}: {
  call: ReplaceCall;
  lead: string;
  class: string;
}): VNode {
  return (
    <>
      <p class={className}>
        {lead}{" "}
        {table
          ? `the ${plural(table.count, "pair")} in ${printableLine(table.file)}`
          : pairs[0] && <Pair pair={pairs[0]} />}
      </p>
      {table && pairs.length > 0 && (
        <details class="pairs" open={pairs.length <= 5}>
          <summary>
            {pairs.length < table.count ? `The first ${formatCount(pairs.length)} pairs` : "The pairs"}
          </summary>
          <ul>
            {pairs.map((pair, index) => (
              <li key={index}>
                <Pair pair={pair} />
              </li>
            ))}
          </ul>
        </details>
      )}
      <dl class="call">
        <Words title="In" words={paths} most={PATHS_SHOWN} />
        <Words title="Flags" words={flags} />
      </dl>
    </>
  );
}

function undoNotice(
  run: PageRun,
  { changed, renamed = 0 }: FileCounts,
  undo: UndoState | undefined,
): string | undefined {
  const by = undo?.undoneBy.map((id) => `run ${id}`).join(" and ");
  if (by && undo?.hasChangesLeft)
    return `Partly undone since, by ${by}. \`mrl undo ${run.id}\` goes on with the rest.`;
  if (by) return `Undone since, by ${by}. The changes below are no longer in the files.`;
  if (changed + renamed === 0 || run.notice) return undefined;
  if (!undo) return "It kept no originals, so it cannot be undone.";
  const what = [
    changed > 0 && `the content of ${plural(changed, "file")}`,
    renamed > 0 && plural(renamed, "name"),
  ];
  return `\`mrl undo ${run.id}\` takes it back: ${what.filter(Boolean).join(", and ")}.`;
}

export function Purpose({
  run,
  counts,
  facts,
}: {
  run: PageRun;
  counts: FileCounts;
  facts: FilesFacts;
}): VNode {
  const { call, undoes, undo } = facts;
  if (undoes !== undefined) {
    return (
      <>
        <p class="purpose">It takes back run {undoes}.</p>
        {call && <Call call={call} lead="That run replaced" class="undone" />}
      </>
    );
  }
  const notice = undoNotice(run, counts, undo);
  const lead = run.verdict === "running" ? "Replacing" : `Replaced ${matchCount(counts.matches)} of`;
  return (
    <>
      {call && <Call call={call} lead={lead} class="purpose" />}
      {notice && <Notice text={notice} />}
    </>
  );
}
