// The dialect of Maven Surefire, which Jenkins reads, kept to what GitLab reads of it.
import path from "node:path";
import { formatCount } from "../src/format.js";
import { printable } from "../src/printable.js";
import { type Failure, failuresIn, isFailure, placeOf, totalOf } from "../src/results.js";
import { type FileChange, fileChanges } from "../src/store/file-changes.js";
import { failureOf } from "../src/store/history.js";
import { attemptsOf, type ScriptResult, scriptResults } from "../src/store/results.js";
import type { Store } from "../src/store/store.js";
import { sourceLineOf } from "./causes.js";
import type { ReportWriter } from "./index.js";
import type { RunSummary } from "./summary.js";
import { writeReportFile } from "./write-file.js";

type Attributes = Record<string, string | number>;

/** GitLab refuses a file of 30 MB. Failures share this many characters of output, and so do the other scripts. */
const OUTPUT_BUDGET = 6_000_000;
const LEAST_OUTPUT = 100;

const toEntity = (character: string): string => `&#${character.charCodeAt(0)};`;
const text = (value: string): string => printable(value).replace(/[&<>]/g, toEntity);
const seconds = (milliseconds: number): string => (milliseconds / 1000).toFixed(3);

function tag(name: string, attributes: Attributes): string {
  const pairs = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${text(String(value)).replace(/["\t\n]/g, toEntity)}"`,
  );
  return `<${name}${pairs.join("")}>`;
}

const element = (name: string, attributes: Attributes, xml = ""): string =>
  `${tag(name, attributes)}${xml}</${name}>`;

/** GitLab drops a case whose names another has too, hence the whole path. Jenkins groups by `classname`. */
function caseTag(file: string, durationMs: number): string {
  const folders = path.posix.dirname(file).split("/");
  const classname = folders.filter((name) => !/^\.*$/.test(name)).join(".") || "mrl";
  return tag("testcase", { classname, name: file, file, time: seconds(durationMs) });
}

/** GitLab shows an element's text and not its `message`, so the text says everything. */
function explain(failure: Failure): string {
  const source = sourceLineOf(failure);
  const lines = [`${placeOf(failure)}: ${failure.message}`];
  if (source !== undefined) lines.push(`  ${failure.line} | ${source.trim()}`);
  if (failure.expected !== undefined)
    lines.push(`expected: ${failure.expected}`, `  actual: ${failure.actual}`);
  return lines.join("\n");
}

function problem(name: string, type: string, message: string, explanation = message): string {
  return element(name, { type, message }, text(explanation));
}

function verdictElement(store: Store, runId: number, result: ScriptResult): string {
  const { status, last } = result;
  if (status === "passed" || status === "flaky") return "";
  if (status === "skipped") return element("skipped", { message: last?.skipReason ?? "" });
  const failure = failureOf(store, runId, result);
  const explanation = failure && explain(failure);
  // Not <skipped>, which CI servers count as success.
  if (status === "not-run")
    return problem("error", status, "the run ended before this script had a result", explanation);
  return problem(status === "failed" ? "failure" : "error", status, failure?.message ?? status, explanation);
}

function* earlierFailures(store: Store, runId: number, result: ScriptResult): Generator<string> {
  for (const { number, status, failure } of attemptsOf(store, runId, result.scriptId)) {
    if (number === result.attempts || !failure) continue;
    const name =
      (result.status === "flaky" ? "flaky" : "rerun") + (status === "failed" ? "Failure" : "Error");
    yield element(
      name,
      { type: status, message: failure.message },
      element("stackTrace", {}, text(explain(failure))),
    );
  }
}

function shortened(output: string, length: number): string {
  if (output.length <= length) return output;
  // Half of a surrogate pair must not stay behind at either cut.
  const head = output.slice(0, length >> 1).replace(/[\ud800-\udbff]$/, "");
  const tail = output.slice(-(length >> 1)).replace(/^[\udc00-\udfff]/, "");
  const leftOut = formatCount(output.length - head.length - tail.length);
  return `${head}\n[... ${leftOut} characters left out ...]\n${tail}`;
}

function* scriptCases(store: Store, { id, counts }: RunSummary): Generator<string> {
  const failures = failuresIn(counts);
  for (const result of scriptResults(store, id)) {
    const { status, attempts, last } = result;
    yield caseTag(result.path, last?.durationMs ?? 0) + verdictElement(store, id, result);
    if (attempts > 1) yield* earlierFailures(store, id, result);
    if (last?.output) {
      const share = OUTPUT_BUDGET / (isFailure(status) ? failures : totalOf(counts) - failures);
      yield element("system-out", {}, text(shortened(last.output, Math.max(share, LEAST_OUTPUT))));
    }
    if (last?.warnings.length) yield element("system-err", {}, text(last.warnings.join("\n")));
    yield "</testcase>\n";
  }
}

function fileCase({ path: file, status, reason }: FileChange): string {
  const message = reason ?? "";
  const failure = status === "failed" ? problem("failure", status, message) : "";
  const skipped = status === "skipped" ? element("skipped", { message }) : "";
  return `${caseTag(file, 0)}${failure}${skipped}</testcase>\n`;
}

function totalsOf({
  counts,
  files,
}: RunSummary): Record<"tests" | "failures" | "errors" | "skipped", number> {
  if (files) {
    const { changed, unchanged, skipped, failed } = files;
    return { tests: changed + unchanged + skipped + failed, failures: failed, errors: 0, skipped };
  }
  const errors = counts.error + counts.timeout + counts["not-run"];
  return { tests: totalOf(counts), failures: counts.failed, errors, skipped: counts.skipped };
}

function* pieces(store: Store, run: RunSummary): Generator<string> {
  const { tests, failures, errors, skipped } = totalsOf(run);
  // An unfinished run must not read as green, even if no script is left to say so.
  const notice = run.counts["not-run"] === 0 ? run.notice : undefined;
  const extra = notice ? 1 : 0;
  const totals = {
    name: "mrl",
    tests: tests + extra,
    failures,
    errors: errors + extra,
    time: seconds(run.durationMs),
  };
  const timestamp = `${new Date(run.startedAt).toISOString().slice(0, -".000Z".length)}Z`;
  yield `<?xml version="1.0" encoding="UTF-8"?>\n${tag("testsuites", totals)}\n`;
  yield `${tag("testsuite", { ...totals, skipped, timestamp, hostname: run.machine })}\n`;
  if (run.files) for (const change of fileChanges(store, run.id)) yield fileCase(change);
  else yield* scriptCases(store, run);
  if (notice) {
    const names = { classname: "mrl", name: "the run finished", time: seconds(0) };
    yield `${element("testcase", names, problem("error", run.state, notice))}\n`;
  }
  yield "</testsuite>\n</testsuites>\n";
}

export const write: ReportWriter = (store, run, file) => writeReportFile(file, pieces(store, run));
