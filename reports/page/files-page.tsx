import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import type { Status } from "../../src/results/results.js";
import type { FileCounts, FileStatus } from "../../src/store/file-changes.js";
import { formatCount, plural } from "../../src/text/format.js";
import { printableLine } from "../../src/text/printable.js";
import type { FileRow, PageRun } from "../html/page-data.js";
import { Filters, NothingFound } from "./filters.js";
import { Hero, Notice, TopBar } from "./frame.js";
import { Paged, Path, Section, StatusMark } from "./parts.js";
import { LIST_SECTION, searchFor, useView } from "./view.js";

const LOOKS: Record<FileStatus, Status> = {
  changed: "passed",
  failed: "failed",
  skipped: "skipped",
  unchanged: "skipped",
};
const matchCount = (count: number): string => plural(count, "match", "matches");

function Purpose({ run, counts }: { run: PageRun; counts: FileCounts }): VNode {
  if (!run.replace) return <p class="purpose">It takes back run {run.undoes}.</p>;
  const { find, replacement, canBeUndone, pairs } = run.replace;
  return (
    <>
      {pairs ? (
        <p class="purpose">
          Replaced {matchCount(counts.matches)} of the {plural(pairs.count, "pair")} in{" "}
          {printableLine(pairs.file)}
        </p>
      ) : (
        <p class="purpose">
          Replaced {matchCount(counts.matches)} of <del>{printableLine(find)}</del> with{" "}
          {replacement === "" ? "nothing" : <ins>{printableLine(replacement)}</ins>}
        </p>
      )}
      {canBeUndone && !run.notice && counts.changed > 0 && (
        <Notice text={`\`mrl undo ${run.id}\` takes it back.`} />
      )}
    </>
  );
}

/** The report of `mrl replace` or `mrl undo`. */
export function FilesPage({
  run,
  counts,
  files,
}: {
  run: PageRun;
  counts: FileCounts;
  files: FileRow[];
}): VNode {
  const view = useView();
  const labels: Record<FileStatus, string> = {
    changed: run.replace ? "Changed" : "Restored",
    failed: "Failed",
    skipped: "Skipped",
    unchanged: run.replace ? "Already as wanted" : "Already as before",
  };
  const shares = (Object.keys(LOOKS) as FileStatus[]).map((status) => ({
    status,
    look: LOOKS[status],
    label: labels[status],
    count: counts[status],
  }));
  const found = useMemo(() => {
    const [isFound, statuses] = [searchFor(view.q), view.status?.split(",")];
    return files.filter(
      ({ path, status, reason }) =>
        (statuses?.includes(status) ?? true) && isFound(() => `${path} ${reason ?? ""}`),
    );
  }, [files, view.q, view.status]);
  const all = plural(files.length, "file");
  return (
    <>
      <TopBar run={run} sections={[]} />
      <main class="column">
        <Hero run={run} shares={shares} where={run.machine}>
          <Purpose run={run} counts={counts} />
        </Hero>
        {files.length > 0 && (
          <Section
            id={LIST_SECTION}
            title="Files"
            hint={found.length < files.length ? `${formatCount(found.length)} of ${all}` : all}
          >
            <div class="card">
              <Filters view={view} shares={shares} placeholder="Search paths and reasons" />
              <Paged items={found} first={100} class="rows">
                {({ path, status, matches, reason }, index) => (
                  <li key={index} class="row">
                    <StatusMark status={LOOKS[status]} label={labels[status]} />
                    <Path of={{ path }} />
                    <span class="note">{printableLine(reason ?? "")}</span>
                    <span class="figure">{matches > 0 && matchCount(matches)}</span>
                  </li>
                )}
              </Paged>
              {found.length === 0 && <NothingFound />}
            </div>
          </Section>
        )}
      </main>
    </>
  );
}
