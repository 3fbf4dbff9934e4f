import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { failuresIn } from "../../../src/results/results.js";
import { formatCount, plural } from "../../../src/text/format.js";
import { printableLine } from "../../../src/text/printable.js";
import type { Cause } from "../../causes.js";
import { countEntries } from "../../entry-count.js";
import { Evidence } from "../details/evidence.js";
import { WithDetails } from "../details/with-details.js";
import { Icon } from "../icons.js";
import { ScriptRow } from "../list/script-row.js";
import { Paged, Path, Section, StatusMark } from "../parts.js";
import type { Script, Suite } from "../suite.js";

const OPEN_AT_FIRST = 3;

interface Group {
  cause: Cause;
  scripts: Script[];
  newlyFailing: number;
}

/** Causes with new failures come first, then those that hit the most scripts. */
function groupsOf({ scripts, tables }: Suite): Group[] {
  const groups = tables.causes.map((cause): Group => ({ cause, scripts: [], newlyFailing: 0 }));
  for (const script of scripts) {
    const group = script.cause === undefined ? undefined : groups[script.cause];
    group?.scripts.push(script);
    if (group && script.change === "newly-failing") group.newlyFailing++;
  }
  return groups.sort(
    (a, b) => Math.sign(b.newlyFailing) - Math.sign(a.newlyFailing) || b.scripts.length - a.scripts.length,
  );
}

function GroupBody({ suite, group: { cause, scripts } }: { suite: Suite; group: Group }): VNode {
  const example = scripts.find(({ change }) => change === "newly-failing") ?? (scripts[0] as Script);
  return (
    <>
      <div class="cause-example">
        {scripts.length > 1 && <p class="quiet">For example, in {printableLine(example.title)}</p>}
        <WithDetails suite={suite} script={example}>
          {({ attempts }) => {
            const attempt = attempts.findLast(({ failure }) => failure);
            return attempt && <Evidence suite={suite} attempt={attempt} heading={cause.title} isBrief />;
          }}
        </WithDetails>
      </div>
      <Paged items={scripts} first={5} class="rows">
        {(script) => <ScriptRow key={script.title} script={script} heading={cause.title} />}
      </Paged>
    </>
  );
}

function CauseCard({ suite, group, startsOpen }: { suite: Suite; group: Group; startsOpen: boolean }): VNode {
  const [isOpen, setOpen] = useState(startsOpen);
  const { cause, scripts, newlyFailing } = group;
  const setups = scripts.filter(({ setup }) => setup).length;
  const only = scripts.length === 1 ? scripts[0] : undefined;
  return (
    <li>
      <details class="card cause" open={isOpen} onToggle={(event) => setOpen(event.currentTarget.open)}>
        <summary>
          <StatusMark status={cause.status} />
          <h3>{printableLine(cause.title)}</h3>
          {newlyFailing > 0 && <span class="badge is-failed">{formatCount(newlyFailing)} new</span>}
          <span class="figure">
            {only && !isOpen ? <Path of={only} /> : countEntries(scripts.length, setups, suite.run.unit)}
          </span>
          <Icon name="next" />
        </summary>
        {isOpen && <GroupBody suite={suite} group={group} />}
      </details>
    </li>
  );
}

export function Failures({ suite }: { suite: Suite }): VNode {
  const groups = useMemo(() => groupsOf(suite), [suite]);
  const { counts, setups, unit } = suite.run;
  const hint = `${countEntries(failuresIn(counts), failuresIn(setups), unit)}, ${plural(groups.length, "cause")}`;
  return (
    <Section id="failures" title="Failures by cause" hint={hint}>
      <Paged items={groups} first={20} class="causes">
        {(group, index) => (
          <CauseCard
            key={`${group.cause.status} ${group.cause.title}`}
            suite={suite}
            group={group}
            startsOpen={index < OPEN_AT_FIRST}
          />
        )}
      </Paged>
    </Section>
  );
}
