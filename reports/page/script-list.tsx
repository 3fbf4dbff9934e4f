import type { VNode } from "preact";
import { formatCount, plural } from "../../src/format.js";
import { Choice, Filters, NothingFound } from "./filters.js";
import type { Share } from "./frame.js";
import { Paged, Section, WORST_FIRST } from "./parts.js";
import { ScriptRow } from "./script-row.js";
import type { Script, Suite } from "./suite.js";
import { LIST_SECTION, searchFor, type View } from "./view.js";

export const slowestFirst = (a: Script, b: Script): number => (b.durationMs ?? -1) - (a.durationMs ?? -1);
const worstFirst = (a: Script, b: Script): number =>
  WORST_FIRST.indexOf(a.status) - WORST_FIRST.indexOf(b.status);

export function selectScripts({ scripts }: Suite, { q, status, tag, change, sort }: View): Script[] {
  const [isFound, statuses] = [searchFor(q), status?.split(",")];
  const found = scripts.filter(
    (script) =>
      (statuses?.includes(script.status) ?? true) &&
      (!tag || script.tags.includes(tag)) &&
      (!change || script.change === change) &&
      isFound(() => `${script.path} ${script.note ?? ""} ${script.values ?? ""} ${script.tags.join(" ")}`),
  );
  return sort === "path" ? found : found.sort(sort === "duration" ? slowestFirst : worstFirst);
}

const CHANGES: [string, string][] = [
  ["", "Any history"],
  ["newly-failing", "Newly failing"],
  ["still-failing", "Still failing"],
  ["fixed", "Fixed"],
];
const ORDERS: [string, string][] = [
  ["", "Failures first"],
  ["path", "By path"],
  ["duration", "Slowest first"],
];

interface ScriptListProps {
  suite: Suite;
  view: View;
  shares: Share[];
  found: Script[];
}

export function ScriptList({ suite, view, shares, found }: ScriptListProps): VNode {
  const all = plural(suite.scripts.length, "script");
  const tags = suite.tags.map((tag): [string, string] => [tag, tag]);
  return (
    <Section
      id={LIST_SECTION}
      title="Scripts"
      hint={found.length < suite.scripts.length ? `${formatCount(found.length)} of ${all}` : all}
    >
      <div class="card">
        <Filters view={view} shares={shares} placeholder="Search paths, messages and tags">
          {tags.length > 0 && (
            <Choice view={view} name="tag" label="Tag" options={[["", "Any tag"], ...tags]} />
          )}
          {suite.tables.trend.length > 1 && (
            <Choice view={view} name="change" label="History" options={CHANGES} />
          )}
          <Choice view={view} name="sort" label="Order" options={ORDERS} />
        </Filters>
        <Paged items={found} first={25} class="rows">
          {(script) => <ScriptRow key={script.index} script={script} />}
        </Paged>
        {found.length === 0 && <NothingFound />}
      </div>
    </Section>
  );
}
