import type { VNode } from "preact";
import { emptyCounts } from "../../../src/results/results.js";
import { formatCounts, formatDuration } from "../../../src/text/format.js";
import { Paged, Path, StatusMark, WORST_FIRST } from "../parts.js";
import type { Script } from "../suite.js";
import { ScriptRow } from "./script-row.js";

const CASES_AT_FIRST = 5;

/** A script, or the cases of one. */
export type ListItem = Script | Script[];

/** Groups the cases of each script, at the place of the first of them. */
export function groupCases(scripts: Script[]): ListItem[] {
  const groups = new Map<string, Script[]>();
  const items: ListItem[] = [];
  for (const script of scripts) {
    if (script.case === undefined || script.setup) items.push(script);
    else if (!groups.get(script.path)?.push(script)) {
      const group = [script];
      groups.set(script.path, group);
      items.push(group);
    }
  }
  return items;
}

export function CaseGroup({ cases }: { cases: Script[] }): VNode {
  const counts = emptyCounts();
  for (const { status } of cases) counts[status]++;
  const worst = WORST_FIRST.find((status) => counts[status] > 0) ?? "not-run";
  const durationMs = cases.reduce((sum, each) => sum + (each.durationMs ?? 0), 0);
  return (
    <li class="case-group">
      <div class="row">
        <StatusMark status={worst} />
        <Path of={{ path: cases[0]?.path ?? "" }} />
        <span class="note">{formatCounts(counts)}</span>
        <span class="figure">{formatDuration(durationMs)}</span>
      </div>
      <Paged items={cases} first={CASES_AT_FIRST} class="rows">
        {(script) => <ScriptRow key={script.title} script={script} isUnderScript />}
      </Paged>
    </li>
  );
}
