// The report of `mrl replace` or `mrl undo`.
import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { EXCERPT_LIMITS } from "../../../src/files/replace/excerpt.js";
import type { Status } from "../../../src/results/results.js";
import type { FileCounts, FileStatus } from "../../../src/store/file-changes.js";
import { formatCount, plural } from "../../../src/text/format.js";
import type { FileRow, FilesFacts } from "../../html/files-data.js";
import type { PageRun } from "../../html/page-data.js";
import { Filters, NothingFound } from "../filters.js";
import { Hero, TopBar } from "../frame.js";
import { Paged, Section } from "../parts.js";
import { LIST_SECTION, searchFor, useView } from "../view.js";
import { FileItem } from "./file-row.js";
import { Purpose } from "./replace-call.js";

const LOOKS: Record<FileStatus, Status> = {
  changed: "passed",
  renamed: "passed",
  failed: "failed",
  skipped: "skipped",
  unchanged: "skipped",
};

function LinesBudget({ files }: { files: FileRow[] }): VNode | null {
  const changed = files.filter(({ status }) => status === "changed");
  const without = changed.filter(({ excerpt }) => !excerpt).length;
  if (without === changed.length) return null;
  const { linesPerFile, matchesPerFile, charactersPerPart, charactersPerRun } = EXCERPT_LIMITS;
  return (
    <p class="quiet budget">
      A file shows up to {linesPerFile} changed lines and {matchesPerFile} matches, and … shortens a text of
      over {charactersPerPart} characters. The page holds {formatCount(charactersPerRun)} characters of lines
      {without > 0 && `, which left no room for ${plural(without, "file")}`}.
    </p>
  );
}

interface FilesPageProps {
  run: PageRun;
  counts: FileCounts;
  files: FileRow[];
  facts: FilesFacts;
}

export function FilesPage({ run, counts, files, facts }: FilesPageProps): VNode {
  const view = useView();
  const [opensAll, setOpensAll] = useState(false);
  const isUndo = run.kind === "undo";
  const labels: Record<FileStatus, string> = {
    changed: isUndo ? "Restored" : "Changed",
    renamed: isUndo ? "Renamed back" : "Renamed",
    failed: "Failed",
    skipped: "Skipped",
    unchanged: isUndo ? "Already as before" : "Already as wanted",
  };
  const shares = (Object.keys(LOOKS) as FileStatus[]).flatMap((status) => {
    const count = counts[status];
    return count === undefined ? [] : { status, look: LOOKS[status], label: labels[status], count };
  });
  const found = useMemo(() => {
    const [isFound, statuses] = [searchFor(view.q), view.status?.split(",")];
    return files.filter(
      ({ path, status, reason, newName }) =>
        (statuses?.includes(status) ?? true) && isFound(() => `${path} ${reason ?? newName ?? ""}`),
    );
  }, [files, view.q, view.status]);
  const all = counts.renamed ? plural(files.length, "entry", "entries") : plural(files.length, "file");
  return (
    <>
      <TopBar run={run} sections={[]} />
      <main class="column files-page">
        <Hero run={run} shares={shares} where={run.machine}>
          <Purpose run={run} counts={counts} facts={facts} />
        </Hero>
        {files.length > 0 && (
          <Section
            id={LIST_SECTION}
            title="Files"
            hint={found.length < files.length ? `${formatCount(found.length)} of ${all}` : all}
          >
            <div class="card">
              <Filters view={view} shares={shares} placeholder="Search paths and reasons">
                {files.some(({ excerpt }) => typeof excerpt === "object") && (
                  <button type="button" class="link" onClick={() => setOpensAll(!opensAll)}>
                    {opensAll ? "Hide all changed lines" : "Show all changed lines"}
                  </button>
                )}
              </Filters>
              <Paged items={found} first={100} class="rows">
                {(file) => (
                  <FileItem
                    key={`${file.status} ${file.path} ${opensAll}`}
                    file={file}
                    look={LOOKS[file.status]}
                    label={labels[file.status]}
                    isUndo={isUndo}
                    startsOpen={opensAll}
                  />
                )}
              </Paged>
              {found.length === 0 && <NothingFound />}
            </div>
            <LinesBudget files={files} />
          </Section>
        )}
      </main>
    </>
  );
}
