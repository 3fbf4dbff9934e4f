// Keeps a page of `mrl report --serve` up to date. Preact changes only what differs, so the reader's place stays.
import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { type LiveStatus, STATUS_PATH } from "../html/page-data.js";
import { type Content, ContentPage, readContent } from "./content.js";
import { currentView } from "./view.js";

const POLL_MS = 1000;

async function get(url: string): Promise<Response> {
  const response = await fetch(url).catch(() => {
    throw new Error("mrl report --serve does not answer");
  });
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/** A result that is open stays as it is while it is being read. */
function isBeingRead({ suite }: Content): boolean {
  const { script } = currentView();
  return !!script && !!suite?.scripts.some(({ title, status }) => title === script && status !== "not-run");
}

export function LivePage({ first }: { first: Content }): VNode {
  const [{ content, status }, setState] = useState<{ content: Content; status?: LiveStatus }>({
    content: first,
  });
  const [problem, setProblem] = useState<string>();
  useEffect(() => {
    let shown = first;
    const poll = async (): Promise<void> => {
      const latest: LiveStatus = await (await get(STATUS_PATH)).json();
      if (latest.revision !== shown.run.revision && !document.hidden && !isBeingRead(shown))
        shown = readContent(new DOMParser().parseFromString(await (await get(".")).text(), "text/html"));
      const { verdict, headline, id } = latest.run;
      document.title = `${verdict.toUpperCase()}: ${headline} (run ${id})`;
      setState({ content: shown, status: id === shown.run.id ? latest : undefined });
    };
    const keepPolling = (): void => {
      poll()
        .then(
          () => setProblem(undefined),
          (error: Error) => setProblem(error.message),
        )
        .then(() => setTimeout(keepPolling, POLL_MS));
    };
    keepPolling();
  }, [first]);
  return (
    <>
      <ContentPage content={content} status={status} />
      {problem && (
        <p class="offline is-failed" role="alert">
          This page is no longer up to date: {problem}.
        </p>
      )}
    </>
  );
}
