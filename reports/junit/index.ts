// The JUnit XML report, in the dialect of Maven Surefire, which Jenkins reads, kept to what GitLab reads of
// it. budget.ts keeps the file within GitLab's size limit, and xml.ts escapes and cuts texts.

import fs from "node:fs";
import path from "node:path";
import {
  type Description,
  type Failure,
  type ResultName,
  type Status,
  titleOf,
  totalOf,
  warningsWithCodes,
} from "../../src/results/results.js";
import { RERUN_TAG } from "../../src/store/combined-run.js";
import { type FileChange, fileChanges } from "../../src/store/file-changes.js";
import { failureOf } from "../../src/store/history.js";
import { attemptsOf, type ScriptResult, scriptResults } from "../../src/store/results.js";
import { scriptsOfRun } from "../../src/store/run-scripts.js";
import type { Store } from "../../src/store/store.js";
import { countTexts } from "../../src/store/text-counts.js";
import { formatBytes } from "../../src/text/format.js";
import { descriptionLines, explain } from "../failure-wording.js";
import type { RunSummary } from "../summary.js";
import { type ReportWriter, writeReportFile } from "../write-file.js";
import { GITLAB_LIMIT_BYTES, type Shares, shareOut } from "./budget.js";
import { attributeWithin, element, escapeText, tag, textWithin } from "./xml.js";

const RERUN_PROPERTY = `<properties><property name="${RERUN_TAG}" value="true"/></properties>`;
const NO_RESULT = "the run ended before this script had a result";
/**
 * The most bytes that a test case takes beyond its opening tag and its texts: its time, end tag and status.
 */
const CASE_BYTES: Partial<Record<Status, number>> = { passed: 18, flaky: 18, "not-run": 150 };
const CASE_BYTES_WITH_STATUS = 70;

const seconds = (milliseconds: number): string => (milliseconds / 1000).toFixed(3);
const isGreen = (status: Status): boolean =>
  status === "passed" || status === "flaky" || status === "skipped";

/**
 * The opening tag of a test case. It has the whole path, as GitLab drops a test case with another's names.
 * Jenkins groups by `classname`, so the cases of a script have its name there.
 */
function caseTag(name: ResultName, durationMs: number, title = titleOf(name)): string {
  const group = name.case === undefined ? path.posix.dirname(name.path) : name.path.replace(/\.\w+$/, "");
  const parts = group.split("/").filter((part) => !/^\.*$/.test(part));
  const classname = parts.join(".") || "mrl";
  return tag("testcase", { classname, name: title, file: name.path, time: seconds(durationMs) });
}

function problem(name: string, type: string, message: string, explanation = escapeText(message)): string {
  return element(name, { type, message }, explanation);
}

/**
 * A failure's `message` attribute and its text, together within `bytes`. GitLab shows only the text, so the
 * text must be complete by itself.
 */
function failureTexts(
  failure: Failure,
  bytes: number | undefined,
  description?: Description,
): [message: string, explanation: string] {
  if (bytes === undefined) return ["", ""];
  const explanation = [explain(failure), ...descriptionLines(description)].join("\n");
  return [attributeWithin(failure.message, bytes / 4), textWithin(explanation, (bytes * 3) / 4)];
}

function statusElement(store: Store, runId: number, result: ScriptResult, shares: Shares): string {
  const { status, last } = result;
  if (status === "passed" || status === "flaky") return "";
  if (status === "skipped")
    return element("skipped", { message: attributeWithin(last?.skipReason ?? "", shares.skipReasons ?? 0) });
  const failure = failureOf(store, runId, result);
  const [message, explanation] = failure
    ? failureTexts(failure, shares.failures, result.description)
    : [status];
  // Not <skipped>, which CI servers count as success.
  if (status === "not-run") return problem("error", status, NO_RESULT, explanation);
  return problem(status === "failed" ? "failure" : "error", status, message, explanation);
}

function* earlierFailures(
  store: Store,
  runId: number,
  result: ScriptResult,
  bytes: number,
): Generator<string> {
  for (const { number, status, failure } of attemptsOf(store, runId, result.scriptId)) {
    if (number === result.attempts || !failure) continue;
    const name =
      (result.status === "flaky" ? "flaky" : "rerun") + (status === "failed" ? "Failure" : "Error");
    const [message, explanation] = failureTexts(failure, bytes);
    yield problem(name, status, message, element("stackTrace", {}, explanation));
  }
}

function sharesOf(store: Store, runId: number): Shares {
  let casesBytes = 0;
  for (const script of scriptsOfRun(store, runId))
    casesBytes +=
      Buffer.byteLength(caseTag(script, 0)) + (CASE_BYTES[script.status] ?? CASE_BYTES_WITH_STATUS);
  return shareOut(countTexts(store, runId), casesBytes);
}

function* scriptCases(store: Store, { id, options }: RunSummary): Generator<string> {
  const shares = sharesOf(store, id);
  const stream = (name: string, text: string | undefined, bytes: number | undefined): string =>
    text && bytes !== undefined ? element(name, {}, textWithin(text, bytes)) : "";
  for (const result of scriptResults(store, id)) {
    const { status, attempts, last } = result;
    const mark = options.combinedRuns && result.tags.includes(RERUN_TAG) ? RERUN_PROPERTY : "";
    yield caseTag(result, last?.durationMs ?? 0) + mark + statusElement(store, id, result, shares);
    if (attempts > 1 && shares.earlierFailures !== undefined)
      yield* earlierFailures(store, id, result, shares.earlierFailures);
    yield stream(
      "system-out",
      last?.output,
      isGreen(status) ? shares.otherOutputs : shares.outputsOfFailures,
    );
    yield stream("system-err", last && warningsWithCodes(last).join("\n"), shares.warnings);
    yield "</testcase>\n";
  }
}

function fileCase({ path: file, status, reason }: FileChange): string {
  const message = reason ?? "";
  const failure = status === "failed" ? problem("failure", status, message) : "";
  const skipped = status === "skipped" ? element("skipped", { message }) : "";
  // A renamed file can have another case for its content, and CI servers merge cases of one name.
  const title = status === "renamed" ? `${file} [renamed]` : file;
  return `${caseTag({ path: file }, 0, title)}${failure}${skipped}</testcase>\n`;
}

function totalsOf({
  counts,
  files,
}: RunSummary): Record<"tests" | "failures" | "errors" | "skipped", number> {
  if (files) {
    const { changed, renamed = 0, unchanged, skipped, failed } = files;
    return { tests: changed + renamed + unchanged + skipped + failed, failures: failed, errors: 0, skipped };
  }
  const errors = counts.error + counts.timeout + counts["not-run"];
  return { tests: totalOf(counts), failures: counts.failed, errors, skipped: counts.skipped };
}

function* pieces(store: Store, run: RunSummary): Generator<string> {
  const { tests, failures, errors, skipped } = totalsOf(run);
  // An unfinished run must not read as green, even if no script is left to say so.
  const notice = run.counts["not-run"] === 0 ? run.notice : undefined;
  // The run itself gets a test case if need be: Jenkins rejects a file without one, such as that of an empty
  // shard.
  const hasRunCase = notice !== undefined || tests === 0;
  // A CI job that asks for the latest report after a failed run and then a replace must not come out green.
  const hidesRedRun = run.redRun !== undefined && run.isLatestByDefault === true;
  const totals = {
    name: "mrl",
    tests: tests + Number(hasRunCase) + Number(hidesRedRun),
    failures,
    errors: errors + (notice ? 1 : 0) + Number(hidesRedRun),
    time: seconds(run.durationMs),
  };
  const timestamp = `${new Date(run.startedAt).toISOString().slice(0, -".000Z".length)}Z`;
  yield `<?xml version="1.0" encoding="UTF-8"?>\n${tag("testsuites", totals)}\n`;
  yield `${tag("testsuite", { ...totals, skipped, timestamp, hostname: run.machine })}\n`;
  if (run.files) for (const change of fileChanges(store, run.id)) yield fileCase(change);
  else yield* scriptCases(store, run);
  if (hasRunCase) {
    const names = { classname: "mrl", name: "the run finished", time: seconds(0) };
    yield `${element("testcase", names, notice && problem("error", run.state, notice))}\n`;
  }
  if (hidesRedRun) {
    const names = { classname: "mrl", name: "the latest run of scripts", time: seconds(0) };
    yield `${element("testcase", names, problem("error", "not-green", run.scope ?? ""))}\n`;
  }
  if (run.scope) yield `${element("system-out", {}, escapeText(run.scope))}\n`;
  yield "</testsuite>\n</testsuites>\n";
}

export const write: ReportWriter = (store, run, file) => {
  writeReportFile(file, pieces(store, run));
  const size = fs.statSync(file).size;
  if (size < GITLAB_LIMIT_BYTES) return undefined;
  return `its names alone take ${formatBytes(size)}, and GitLab drops a file of 30 MB; write one for each --shard`;
};
