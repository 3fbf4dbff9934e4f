import type { VNode } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { plural } from "../../src/format.js";
import { STATUSES } from "../../src/results.js";
import { Changes } from "./changes.js";
import { Failures } from "./failures.js";
import { Hero, TopBar } from "./frame.js";
import { STATUS_LABEL } from "./parts.js";
import { ScriptDialog } from "./script-dialog.js";
import { ScriptList, selectScripts } from "./script-list.js";
import { Slowest } from "./slowest.js";
import type { Suite } from "./suite.js";
import { Timeline } from "./timeline.js";
import { Trends } from "./trends.js";
import { LIST_SECTION, useView } from "./view.js";

/** The report of `mrl run`. */
export function ScriptsPage({ suite }: { suite: Suite }): VNode {
  const { run, tables, machines } = suite;
  const view = useView();
  const { q, status, tag, change, sort } = view;
  const found = useMemo(
    () => selectScripts(suite, { q, status, tag, change, sort }),
    [suite, q, status, tag, change, sort],
  );
  // These do not depend on the view, and would slow down every key in the search box.
  const [top, bottom] = useMemo(
    () => [
      <>
        <Changes suite={suite} />
        {tables.causes.length > 0 && <Failures suite={suite} />}
      </>,
      <>
        {suite.seats.length > 0 && <Timeline suite={suite} />}
        <Trends points={tables.trend} />
        {suite.seats.length > 0 && <Slowest suite={suite} />}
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
    ["failures", "Failures", tables.causes.length > 0],
    [LIST_SECTION, "Scripts", true],
    ["timeline", "Timeline", suite.seats.length > 0],
    ["trends", "Trends", true],
    ["slowest", "Slowest", suite.seats.length > 0],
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
        />
        {top}
        <ScriptList suite={suite} view={view} shares={shares} found={found} />
        {isPainted && bottom}
      </main>
      {view.script && <ScriptDialog suite={suite} path={view.script} neighbours={found} />}
    </>
  );
}
