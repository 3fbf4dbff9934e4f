import os from "node:os";
import { type Compilation, compile } from "../interpreter/analysis/compile.js";
import type { Outcome } from "../interpreter/runtime/outcome/outcome.js";
import type { CompiledScript } from "../interpreter/runtime/script.js";
import type { Diagnostic } from "../interpreter/syntax/diagnostics.js";
import { firstRefused, levelOfWarning, strictLevelOf } from "../interpreter/warnings/strict-level.js";
import {
  type Attempt,
  absolutePath,
  addEvidence,
  type Failure,
  placeOf,
  relativeFailure,
} from "../results/results.js";
import { debugLog } from "../text/debug-log.js";
import { hideSecrets } from "../text/secrets.js";
import { OutputLog } from "./output-log.js";
import type { JobEnd, Needs, ScriptSettings, WorkerJob } from "./protocol.js";
import { runAttempt } from "./run-attempt.js";
import type { Output, ThreadServices } from "./script-host.js";
import { compileOptionsOf, namesIn, needsInput } from "./script-values.js";

export type WorkerId = Pick<Attempt, "lane" | "worker">;
type Ended = Exclude<Outcome, { status: "stopped" }>;

/** Stands in `Host.position` while the script is being compiled. */
export const COMPILING = -1;

const MACHINE = os.hostname();
const STORED_WARNINGS = 5;
const KEPT_COMPILATIONS = 64;

const debug = debugLog("worker");

/** Scripts with cases are compiled once. A thread serves only one run, so an entry is never out of date. */
const compilations = new Map<string, Compilation>();
let hiddenSecrets = "";

export function compileJob({ path: file, input, settings }: WorkerJob): Compilation {
  const options = compileOptionsOf(settings);
  if (!input) return compile(absolutePath(settings.cwd, file), options);
  return compile(absolutePath(settings.cwd, file), {
    ...options,
    givenNames(_header, _file, warn) {
      input.row?.doubts?.forEach(warn);
      return namesIn(input);
    },
  });
}

function compileOnce(job: WorkerJob): Compilation {
  const { input, path: file, settings } = job;
  if (!input || (!input.row && input.file === undefined)) return compileJob(job);
  const key = `${settings.cwd}\0${file}\0${namesIn(input)}`;
  let compilation = compilations.get(key);
  if (!compilation) {
    if (compilations.size === KEPT_COMPILATIONS)
      compilations.delete(compilations.keys().next().value as string);
    compilation = compileJob(job);
    compilations.set(key, compilation);
    debug?.(`compiled ${file} for its cases`);
  }
  return compilation;
}

export function needsOf({ desktopUse, header }: CompiledScript, { skipDesktop }: ScriptSettings): Needs {
  if (desktopUse && skipDesktop) return { desktop: false, locks: [] };
  return { desktop: desktopUse !== undefined, locks: header.locks };
}

/** Whether the header asks for cases or set-ups that the job has not been given. */
export function lacksInput({ input }: WorkerJob, compilation: Compilation): boolean {
  const { header } = compilation.script ?? compilation;
  if (!header || !needsInput(header) || input?.outcome) return false;
  return (
    (header.cases !== undefined && !input?.row) ||
    (header.each !== undefined && input?.file === undefined) ||
    header.setups.length !== (input?.setups?.length ?? 0)
  );
}

const { timeOrigin } = performance;
export const now = (): number => timeOrigin + performance.now();

/** Compiles and runs a job, unless it needs more than it was given. */
export async function runJob(job: WorkerJob, workerId: WorkerId, services: ThreadServices): Promise<JobEnd> {
  const { settings, input, attempt } = job;
  const startedAt = now();
  if (settings.secrets && hiddenSecrets !== settings.secrets.join()) {
    hideSecrets(settings.secrets);
    hiddenSecrets = settings.secrets.join();
  }
  const log = new OutputLog();
  const output = {
    print(line: string): void {
      log.print(line);
      services.notePrinted?.(line);
    },
    maskLater(value: string): void {
      log.maskLater(value);
      services.noteSecret?.(value);
    },
  };
  services.beginPhase?.(settings.timeoutSeconds);
  services.position[0] = COMPILING;
  const compilation = compileOnce(job);
  services.position[0] = 0;
  if (lacksInput(job, compilation))
    return { kind: "handedBack", needs: { desktop: false, locks: [], input: true } };

  const { script } = compilation;
  if (input?.outcome) {
    // Nothing runs, so a retry would only give the same again.
    const given = input.outcome;
    const outcome = "failure" in given ? { ...given, failure: absolute(given.failure, settings) } : given;
    const unchecked = { header: (script ?? compilation).header, errors: [], warnings: [] };
    return finish(job, unchecked, outcome, workerId, { startedAt, output: "" });
  }
  let outcome: Outcome;
  if (script) {
    const needs = needsOf(script, settings);
    const lacksLock = needs.locks.some((lock) => !job.needs?.locks.includes(lock));
    if (lacksLock || (needs.desktop && workerId.lane !== "desktop")) return { kind: "handedBack", needs };
    outcome = await runAttempt(script, { settings, services, output, input, attempt });
  } else {
    outcome = outcomeOfErrors(compilation.errors, settings, log);
  }
  if (outcome.status === "stopped") return { kind: "returned" };
  return finish(job, compilation, outcome, workerId, { startedAt, output: log.text() });
}

function absolute(failure: Failure, { cwd }: ScriptSettings): Failure {
  return { ...failure, file: absolutePath(cwd, failure.file) };
}

/** The first error is the failure, and the others are printed. */
export function outcomeOfErrors(errors: Diagnostic[], settings: ScriptSettings, output: Output): Ended {
  const [{ severity: _, ...failure }, ...others] = errors as [Diagnostic, ...Diagnostic[]];
  for (const error of others) output.print(`[mrl] ${describe(error, settings)}`);
  return { status: "error", failure };
}

export function finish(
  { settings }: Pick<WorkerJob, "settings">,
  compilation: Compilation,
  outcome: Ended,
  { lane, worker }: WorkerId,
  { startedAt, output }: Pick<Attempt, "startedAt" | "output">,
): JobEnd & { kind: "finished" } {
  const { header, warnings: compiled } = compilation.script ?? compilation;
  const attempt: Attempt = {
    status: outcome.status,
    lane,
    machine: MACHINE,
    worker,
    startedAt,
    durationMs: now() - startedAt,
    output,
    warnings: [],
    tags: header?.tags ?? [],
  };
  if (header?.description) attempt.description = header.description;
  if (compiled.length > 0 || outcome.warnings)
    addWarnings(attempt, [...compiled, ...(outcome.warnings ?? [])], settings);
  if ("failure" in outcome) attempt.failure = relativeFailure(outcome.failure, settings.cwd);
  if (outcome.evidence) addEvidence(attempt, outcome.evidence, settings.cwd);
  else if (compilation.script) attempt.checks = 0;
  if ("reason" in outcome) attempt.skipReason = outcome.reason;
  // A script that does not compile, or not without a warning that counts, would only fail in the same way again.
  const isHopeless = !compilation.script || firstRefused(compiled, strictLevelOf(settings, header));
  return { kind: "finished", attempt, retries: isHopeless ? 0 : (header?.retries ?? settings.retries) };
}

/** Keeps those of the lowest strict level, as they are the first to fail a script. */
function addWarnings(attempt: Attempt, all: (Failure & { code: string })[], settings: ScriptSettings): void {
  const kept = all.sort((a, b) => levelOfWarning(a) - levelOfWarning(b)).slice(0, STORED_WARNINGS);
  attempt.warnings = kept.map((warning) => describe(warning, settings));
  if (kept.length > 0) attempt.warningCodes = kept.map(({ code }) => code);
}

function describe(failure: Failure, { cwd }: ScriptSettings): string {
  return `${placeOf(relativeFailure(failure, cwd))}: ${failure.message}`;
}
