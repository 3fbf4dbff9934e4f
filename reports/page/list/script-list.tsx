import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { totalOf } from "../../../src/results/results.js";
import { formatCount } from "../../../src/text/format.js";
import { countEntries } from "../../entry-count.js";
import { Choice, Filters, NothingFound } from "../filters.js";
import type { Share } from "../frame.js";
import { Paged, Section, WORST_FIRST } from "../parts.js";
import type { Script, Suite } from "../suite.js";
import { LIST_SECTION, searchFor, type View } from "../view.js";
import { CaseGroup, groupCases } from "./case-group.js";
import { ScriptRow } from "./script-row.js";

export const slowestFirst = (a: Script, b: Script): number => (b.durationMs ?? -1) - (a.durationMs ?? -1);
const worstFirst = (a: Script, b: Script): number =>
  WORST_FIRST.indexOf(a.status) - WORST_FIRST.indexOf(b.status);

/**
 * Sorts search results: first exact names, then names that hold the query's words in a row, then the rest.
 */
function namedFirst(scripts: Script[], query: string): Script[] {
  const words = (text: string): string =>
    ` ${text
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu)
      ?.join(" ")} `;
  const wanted = words(query);
  const ranks: [Script[], Script[], Script[]] = [[], [], []];
  for (const script of scripts) {
    const isInTitle = words(script.title).includes(wanted);
    const isName = isInTitle && words(script.case ?? script.path.replace(/^.*\/|\.\w+$/g, "")) === wanted;
    ranks[isName ? 0 : isInTitle ? 1 : 2].push(script);
  }
  return ranks.flat();
}

const hasCheckedNothing = ({ status, setup, checks }: Script): boolean =>
  checks === 0 && !setup && (status === "passed" || status === "flaky");

export function selectScripts(
  { scripts }: Suite,
  { q, status, tag, change, sort, warnings, checks }: View,
): Script[] {
  const [isFound, statuses] = [searchFor(q), status?.split(",")];
  const found = scripts.filter(
    (script) =>
      (statuses?.includes(script.status) ?? true) &&
      (!tag || script.tags.includes(tag)) &&
      (!change || script.change === change) &&
      (!warnings || script.warnings) &&
      (!checks || hasCheckedNothing(script)) &&
      isFound(() => `${script.title} ${script.note ?? ""} ${script.values ?? ""} ${script.tags.join(" ")}`),
  );
  if (sort !== "path") found.sort(sort === "duration" ? slowestFirst : worstFirst);
  return groupCases(q && !sort ? namedFirst(found, q) : found).flat();
}

const CHANGES: [string, string][] = [
  ["", "Any history"],
  ["newly-failing", "Newly failing"],
  ["still-failing", "Still failing"],
  ["fixed", "Fixed"],
  ["now-skipped", "Failed, now skipped"],
];
const WARNINGS: [string, string][] = [
  ["", "Warnings or none"],
  ["some", "With warnings"],
];
const CHECKS: [string, string][] = [
  ["", "Checks or none"],
  ["none", "Passed without a check"],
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
  const all = countEntries(suite.scripts.length, totalOf(suite.run.setups), suite.run.unit);
  const items = useMemo(() => groupCases(found), [found]);
  const hasWarnings = useMemo(() => suite.scripts.some(({ warnings }) => warnings), [suite]);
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
          {suite.tables.earlierRuns.length > 0 && (
            <Choice view={view} name="change" label="History" options={CHANGES} />
          )}
          {hasWarnings && <Choice view={view} name="warnings" label="Warnings" options={WARNINGS} />}
          {suite.run.withoutChecks > 0 && (
            <Choice view={view} name="checks" label="Checks" options={CHECKS} />
          )}
          <Choice view={view} name="sort" label="Order" options={ORDERS} />
        </Filters>
        <Paged items={items} first={25} class="rows">
          {(item) =>
            Array.isArray(item) ? (
              <CaseGroup key={item[0]?.path} cases={item} />
            ) : (
              <ScriptRow key={item.title} script={item} />
            )
          }
        </Paged>
        {found.length === 0 && <NothingFound />}
      </div>
    </Section>
  );
}
