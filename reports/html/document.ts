import fs from "node:fs";
import { builtFile } from "../../src/built-files.js";
import { activeAttempts } from "../../src/store/activity.js";
import type { Store } from "../../src/store/store.js";
import { jsonArray } from "../json-pieces.js";
import type { RunSummary } from "../summary.js";
import type { DataFolder } from "./data-folder.js";
import { FilesData } from "./files-data.js";
import { DATA_ID, type PageRun } from "./page-data.js";
import { plainText } from "./plain-text.js";
import { ScriptData } from "./script-data.js";

/** How every page of ours begins, which tells it from a user's own index.html. */
export const PAGE_START = '<!doctype html>\n<html lang="en" data-generator="mrl">';

/** Escapes `<` in JSON, so that no text in it can end the script element that holds it. */
const withoutTags = (json: string): string => json.replaceAll("<", "\\u003c");
const embeddable = (value: unknown): string => withoutTags(JSON.stringify(value));
const dataTag = (id: string): string => `<script type="application/json" id="${id}">`;

export function pageRun(store: Store, run: RunSummary, dataFolder: string): PageRun {
  const { id, kind, startedAt, durationMs, machine, counts, files, verdict, headline, notice } = run;
  return {
    id,
    kind,
    startedAt,
    durationMs,
    machine,
    counts,
    files,
    verdict,
    headline,
    notice,
    scope: run.scope,
    active: activeAttempts(store, id),
    lastActiveAt: run.lastActiveAt,
    writtenAt: Date.now(),
    dataFolder,
    withWarnings: run.withWarnings,
    withoutChecks: run.withoutChecks,
    fewerChecks: run.fewerChecks,
    unit: run.unit,
    setups: run.setups,
  };
}

function icon({ verdict }: RunSummary): string {
  const color = verdict === "passed" ? "%231a7f4b" : verdict === "failed" ? "%23d1293d" : "%237c4dcc";
  return `data:image/svg+xml,%3Csvg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 2 2'%3E%3Ccircle cx='1' cy='1' r='.8' fill='${color}'/%3E%3C/svg%3E`;
}

/** The page, a piece at a time. A page with a `revision` is served live, and keeps itself up to date. */
export function* documentPieces(
  store: Store,
  run: RunSummary,
  folder: DataFolder,
  revision?: string,
): Generator<string> {
  const script = fs.readFileSync(builtFile("report-page.js"), "utf8");
  const scriptHash = fs.readFileSync(builtFile("report-page.sha256"), "utf8");
  const policy = `default-src 'none'; script-src 'sha256-${scriptHash}' 'self' file:; img-src 'self' file: data:; style-src 'unsafe-inline'; base-uri 'none'${revision ? "; connect-src 'self'" : ""}`;
  const title = `${run.verdict.toUpperCase()}: ${run.headline} (run ${run.id})`;
  yield `${PAGE_START}
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<link rel="icon" href="${icon(run)}">
<style>${fs.readFileSync(builtFile("report-page.css"), "utf8")}</style>
</head>
<body>
<div id="plain">`;
  yield* plainText(store, run, title);
  yield `</div>
${dataTag(DATA_ID.run)}${embeddable({ ...pageRun(store, run, folder.name), revision })}</script>
${dataTag(DATA_ID.rows)}`;
  if (run.files) {
    // Every user of the machine can read a served page, as if it lay in the root folder.
    const data = new FilesData(store, run, revision ? "/" : folder.parent);
    yield* jsonArray(data.rows(), embeddable);
    yield `</script>\n${dataTag(DATA_ID.tables)}${embeddable(data.facts())}`;
  } else {
    const data = new ScriptData(store, run, folder);
    yield* jsonArray(data.rows(), withoutTags);
    yield `</script>\n${dataTag(DATA_ID.tables)}${embeddable(data.tables())}`;
    yield `</script>\n${dataTag(DATA_ID.details)}${withoutTags(data.details.rest())}`;
  }
  yield `</script>\n<script>${script}</script>\n</body>\n</html>\n`;
}
