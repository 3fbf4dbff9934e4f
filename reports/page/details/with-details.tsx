import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import type { ScriptDetails } from "../../html/page-data.js";
import { Notice } from "../frame.js";
import type { Script, Suite } from "../suite.js";

interface WithDetailsProps {
  suite: Suite;
  script: Script;
  children: (details: ScriptDetails) => ComponentChildren;
}

/** Shows its content once the script's details are loaded. Give it a new key for another script. */
export function WithDetails({ suite, script, children }: WithDetailsProps): VNode {
  const [details, setDetails] = useState<ScriptDetails | "loading" | "missing">("loading");
  useLayoutEffect(() => {
    suite.detailsOf(script).then(setDetails, () => setDetails("missing"));
  }, [suite, script]);
  if (details === "loading") return <p class="empty">Loading…</p>;
  if (details !== "missing") return <>{children(details)}</>;
  const { dataFolder, id } = suite.run;
  const cause = `The details are in ${dataFolder}, which is missing: a newer report replaced this one, or the page was copied alone.`;
  return <Notice text={`${cause} \`mrl report ${id}\` writes it again.`} />;
}
