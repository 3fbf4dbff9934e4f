import type { VNode } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { STATUSES } from "../../src/results/results.js";
import { plural } from "../../src/text/format.js";
import type { LiveStatus } from "../html/page-data.js";
import { ScriptDialog } from "./details/script-dialog.js";
import { Hero, TopBar } from "./frame.js";
import { ScriptList, selectScripts } from "./list/script-list.js";
import { STATUS_LABEL } from "./parts.js";
import { ACTIVITY_SECTION, Activity, LatestFailures } from "./sections/activity.js";
import { Changes } from "./sections/changes.js";
import { ThinEvidence } from "./sections/checks.js";
import { Failures } from "./sections/failures.js";
import { Slowest } from "./sections/slowest.js";
import { Timeline } from "./sections/timeline.js";
import { Trends } from "./sections/trends.js";
import type { Suite } from "./suite.js";
import { goToSection, LIST_SECTION, showList, useView } from "./view.js";

/** The report of `mrl run`. */
export function ScriptsPage({ suite, live }: { suite: Suite; live?: LiveStatus | undefined }): VNode {
  const { tables, machines } = suite;
  const run = live ? { ...live.run, revision: live.revision } : suite.run;
  const hasActivity = run.verdict === "running" || run.active.length > 0;
  const view = useView();
  const { q, status, tag, change, sort, warnings, checks } = view;
  const found = useMemo(
    () => selectScripts(suite, { q, status, tag, change, sort, warnings, checks }),
    [suite, q, status, tag, change, sort, warnings, checks],
  );
  // These sections do not depend on the view. Redrawing them would slow down every key in the search box.
  const [top, bottom] = useMemo(
    () => [
      <>
        <Changes suite={suite} />
        {tables.causes.length > 0 && <Failures suite={suite} />}
      </>,
      <>
        {suite.workers.length > 0 && <Timeline suite={suite} />}
        <Trends points={tables.trend} />
        {suite.workers.length > 0 && <Slowest suite={suite} />}
      </>,
    ],
    [suite, tables],
  );

  // In a large run the charts take a while, and the first screen need not wait for them.
  const [isPainted, setPainted] = useState(false);
  useEffect(() => setPainted(true), []);

  const shares = STATUSES.map((each) => ({
    status: each,
    look: each,
    label: STATUS_LABEL[each],
    count: run.counts[each],
  }));
  const sections: [id: string, title: string, isShown: boolean][] = [
    ["summary", "Summary", true],
    [ACTIVITY_SECTION, run.verdict === "running" ? "Running" : "Cut off", hasActivity],
    ["failures", "Failures", tables.causes.length > 0],
    [LIST_SECTION, "Scripts", true],
    ["timeline", "Timeline", suite.workers.length > 0],
    ["trends", "Trends", true],
    ["slowest", "Slowest", suite.workers.length > 0],
  ];
  return (
    <>
      <TopBar
        run={run}
        sections={sections.flatMap(([id, title, isShown]) => (isShown ? [[id, title]] : []))}
      />
      <main class="column">
        <Hero
          run={run}
          shares={shares}
          where={machines.length > 1 ? plural(machines.length, "machine") : (machines[0] ?? run.machine)}
        >
          {run.withWarnings > 0 && (
            <p class="message is-flaky">
              {plural(run.withWarnings, run.unit)} passed with warnings, and may not check what{" "}
              {run.withWarnings === 1 ? "it seems" : "they seem"} to.{" "}
              <button
                type="button"
                class="link"
                onClick={() => showList({ status: "passed,flaky", warnings: "some" })}
              >
                Show {run.withWarnings === 1 ? "it" : "them"}
              </button>
            </p>
          )}
          <ThinEvidence run={run} />
          {tables.vanished && (
            <p class="message is-not-run">
              {plural(tables.vanished.count, run.unit)} of run {tables.vanished.runId}{" "}
              {tables.vanished.count === 1 ? "is" : "are"} gone.{" "}
              <button type="button" class="link" onClick={() => goToSection("changes")}>
                See which
              </button>
            </p>
          )}
        </Hero>
        {hasActivity && <Activity run={run} now={live?.now ?? run.writtenAt} />}
        {!!live?.failures.length && <LatestFailures failures={live.failures} />}
        {top}
        <ScriptList suite={suite} view={view} shares={shares} found={found} />
        {isPainted && bottom}
      </main>
      {view.script && <ScriptDialog suite={suite} title={view.script} neighbours={found} />}
    </>
  );
}
