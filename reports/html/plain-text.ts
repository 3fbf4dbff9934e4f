// What a reader sees where the page's script may not run, as under the content policy of Jenkins. That forbids
// styles too, so this is bare HTML.
import { failuresIn, isFailure, STATUSES, titleOf } from "../../src/results/results.js";
import { fileChanges } from "../../src/store/file-changes.js";
import { failureOf } from "../../src/store/history.js";
import { scriptResults } from "../../src/store/results.js";
import type { Store } from "../../src/store/store.js";
import { formatCount } from "../../src/text/format.js";
import { printableLine } from "../../src/text/printable.js";
import { descriptionLines, explain } from "../failure-wording.js";
import { escapeText, textWithin } from "../junit/xml.js";
import { type RunSummary, tallyOf } from "../summary.js";

const FAILURES_SHOWN = 200;
const FAILURE_BYTES = 4000;
const OUTPUT_BYTES = 1000;

const line = (text: string): string => escapeText(printableLine(text));

function* failedScripts(store: Store, run: RunSummary): Generator<string> {
  for (const result of scriptResults(store, run.id, STATUSES.filter(isFailure))) {
    const failure = failureOf(store, run.id, result);
    const output = result.last?.output;
    yield `<h2>${result.status}: ${line(titleOf(result))}</h2>` +
      (failure ? `<pre>${textWithin(explain(failure), FAILURE_BYTES)}</pre>` : "") +
      descriptionLines(result.description)
        .map((text) => `<p>${line(text)}</p>`)
        .join("") +
      (output
        ? `<details><summary>Output</summary><pre>${textWithin(output, OUTPUT_BYTES)}</pre></details>`
        : "");
  }
}

function* failedFiles(store: Store, run: RunSummary): Generator<string> {
  for (const { path, status, reason } of fileChanges(store, run.id))
    if (status === "failed") yield `<h2>failed: ${line(path)}</h2><p>${line(reason ?? "")}</p>`;
}

export function* plainText(store: Store, run: RunSummary, title: string): Generator<string> {
  yield `<h1>${line(title)}</h1><p>${tallyOf(run)}.</p>`;
  for (const text of [run.notice, run.scope]) if (text) yield `<p>${line(text)}</p>`;
  const failures = run.files ? run.files.failed : failuresIn(run.counts);
  let shown = 0;
  for (const failure of failures > 0 ? (run.files ? failedFiles : failedScripts)(store, run) : []) {
    yield failure;
    if (++shown === FAILURES_SHOWN) break;
  }
  if (failures > shown) yield `<p>And ${formatCount(failures - shown)} more failures.</p>`;
  yield "<p>The rest of this report needs JavaScript. If this server forbids it, download the report's folder.</p>";
}
