import type { ComponentProps, VNode } from "preact";
import { DATA_ID, type LiveStatus, type PageRun } from "../html/page-data.js";
import { FilesPage } from "./files/files-page.js";
import { ScriptsPage } from "./scripts-page.js";
import { Suite } from "./suite.js";

/** The data of one report: `suite` for a run of scripts, and `changes` for a replace or an undo. */
export interface Content {
  run: PageRun;
  suite?: Suite;
  changes?: Pick<ComponentProps<typeof FilesPage>, "files" | "facts">;
}

/** Takes the data out of a report's document. */
export function readContent(source: Document): Content {
  const take = <T,>(id: string): T => {
    const element = source.getElementById(id) as HTMLElement;
    element.remove();
    return JSON.parse(element.textContent);
  };
  const run = take<PageRun>(DATA_ID.run);
  if (run.files) return { run, changes: { files: take(DATA_ID.rows), facts: take(DATA_ID.tables) } };
  return { run, suite: new Suite(run, take(DATA_ID.rows), take(DATA_ID.tables), take(DATA_ID.details)) };
}

export function ContentPage({
  content,
  status,
}: {
  content: Content;
  status?: LiveStatus | undefined;
}): VNode | undefined {
  const { run, suite, changes } = content;
  if (suite) return <ScriptsPage suite={suite} live={status} />;
  return run.files && changes && <FilesPage run={run} counts={run.files} {...changes} />;
}
