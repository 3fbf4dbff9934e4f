import type { VNode } from "preact";
import type { Status } from "../../../src/results/results.js";
import type { Vanished } from "../../../src/store/vanished.js";
import { formatCount, plural } from "../../../src/text/format.js";
import { ScriptLink } from "../list/script-row.js";
import { Paged, Path, Section } from "../parts.js";
import type { Script, Suite } from "../suite.js";
import { showList, type View } from "../view.js";

const SHOWN = 4;

interface GroupProps {
  title: string;
  look: Status;
  scripts: Script[];
  filter: View;
  ifNone?: string;
}

function Group({ title, look, scripts, filter, ifNone }: GroupProps): VNode {
  const shown = scripts.slice(0, scripts.length > SHOWN ? SHOWN - 1 : SHOWN);
  return (
    <section class={`card change is-${scripts.length > 0 ? look : "skipped"}`} aria-label={title}>
      <h3>
        <strong>{formatCount(scripts.length)}</strong> {title}
      </h3>
      {scripts.length === 0 && <p>{ifNone}</p>}
      <ul>
        {shown.map((script) => (
          <li key={script.title}>
            <ScriptLink script={script}>
              <Path of={script} />
            </ScriptLink>
          </li>
        ))}
      </ul>
      {scripts.length > shown.length && (
        <button type="button" class="link" onClick={() => showList(filter)}>
          Show all {formatCount(scripts.length)}
        </button>
      )}
    </section>
  );
}

function Gone({ vanished: { runId, count, names } }: { vanished: Vanished }): VNode {
  const title = `Gone since run ${runId}`;
  return (
    <section class="card change gone is-not-run" aria-label={title}>
      <h3>
        <strong>{formatCount(count)}</strong> {title}
      </h3>
      <Paged items={names} first={SHOWN} class="gone-names">
        {(name, index) => (
          <li key={index} class="row">
            <Path of={name} />
          </li>
        )}
      </Paged>
      {count > names.length && <p>The JSON report names them all.</p>}
    </section>
  );
}

/** What is different from last time: the first thing to read in the morning. */
export function Changes({ suite: { run, scripts, tables } }: { suite: Suite }): VNode | null {
  const isFirst = tables.earlierRuns.length === 0;
  const withChange = (change: Script["change"]): Script[] =>
    scripts.filter((script) => script.change === change);
  const flaky = scripts.filter(({ status }) => status === "flaky");
  if (isFirst && flaky.length === 0) return null;
  const [newlyFailing, fixed, stillFailing] = [
    withChange("newly-failing"),
    withChange("fixed"),
    withChange("still-failing"),
  ];
  const nowSkipped = withChange("now-skipped");
  const hint =
    stillFailing.length > 0
      ? `${plural(stillFailing.length, `${run.unit} is`, `${run.unit}s are`)} still failing`
      : undefined;
  const first = isFirst ? "There is no earlier run to compare with." : undefined;
  return (
    <Section id="changes" title="Since the last run" hint={hint}>
      <div class="changes">
        <Group
          title="Newly failing"
          look="failed"
          scripts={newlyFailing}
          filter={{ change: "newly-failing" }}
          ifNone={first ?? "No script began to fail."}
        />
        <Group
          title="Fixed"
          look="passed"
          scripts={fixed}
          filter={{ change: "fixed" }}
          ifNone={first ?? "No script went from failing to passing."}
        />
        <Group
          title="Flaky"
          look="flaky"
          scripts={flaky}
          filter={{ status: "flaky" }}
          ifNone="No script needed a retry to pass."
        />
        {nowSkipped.length > 0 && (
          <Group
            title="Failed, now skipped"
            look="flaky"
            scripts={nowSkipped}
            filter={{ change: "now-skipped" }}
          />
        )}
        {tables.vanished && <Gone vanished={tables.vanished} />}
      </div>
    </Section>
  );
}
