import os from "node:os";
import { type Compilation, compile } from "../interpreter/analysis/compile.js";
import type { CompiledScript } from "../interpreter/analysis/compiled-script.js";
import type { Diagnostic } from "../interpreter/analysis/diagnostics.js";
import type { Outcome } from "../interpreter/runtime/outcome.js";
import { type Attempt, absolutePath, placeOf, relativeFailure } from "../results.js";
import { OutputLog } from "./output-log.js";
import type { JobEnd, Needs, ScriptSettings, WorkerJob } from "./protocol.js";
import { runAttempt } from "./run-attempt.js";
import type { ThreadServices } from "./script-host.js";

export type WorkerId = Pick<Attempt, "lane" | "worker">;

/** The position of a script that has no addresses yet. */
export const COMPILING = -1;

const MACHINE = os.hostname();
const STORED_WARNINGS = 5;

export function compileJob({ path: file, settings }: WorkerJob): Compilation {
  return compile(absolutePath(settings.cwd, file), settings);
}

export function needsOf({ desktopUse, header }: CompiledScript, { skipDesktop }: ScriptSettings): Needs {
  if (desktopUse && skipDesktop) return { desktop: false, locks: [] };
  return { desktop: desktopUse !== undefined, locks: header.locks };
}

const { timeOrigin } = performance;
export const now = (): number => timeOrigin + performance.now();

/** Compiles and runs a job, unless it needs more than it was given. */
export async function runJob(job: WorkerJob, workerId: WorkerId, services: ThreadServices): Promise<JobEnd> {
  const { settings } = job;
  const startedAt = now();
  const log = new OutputLog();
  services.beginPhase?.(settings.timeoutSeconds);
  services.position[0] = COMPILING;
  const compilation = compileJob(job);
  services.position[0] = 0;
  const { program } = compilation;

  let outcome: Outcome;
  if (program) {
    const needs = needsOf(program, settings);
    const lacksLock = needs.locks.some((lock) => !job.needs?.locks.includes(lock));
    if (lacksLock || (needs.desktop && workerId.lane !== "desktop")) return { kind: "handedBack", needs };
    const print = (line: string): void => {
      log.print(line);
      services.notePrinted?.(line);
    };
    outcome = await runAttempt(program, settings, services, { print });
  } else {
    const [{ severity: _, ...failure }, ...others] = compilation.errors as [Diagnostic, ...Diagnostic[]];
    for (const error of others) log.print(`[mrl] ${describe(error, settings)}`);
    outcome = { status: "error", failure };
  }
  if (outcome.status === "stopped") return { kind: "returned" };
  return finish(job, compilation, outcome, workerId, { startedAt, output: log.text() });
}

export function finish(
  { settings }: WorkerJob,
  compilation: Compilation,
  outcome: Exclude<Outcome, { status: "stopped" }>,
  { lane, worker }: WorkerId,
  { startedAt, output }: Pick<Attempt, "startedAt" | "output">,
): JobEnd {
  const { header, warnings } = compilation.program ?? compilation;
  const attempt: Attempt = {
    status: outcome.status,
    lane,
    machine: MACHINE,
    worker,
    startedAt,
    durationMs: now() - startedAt,
    output,
    warnings: warnings.slice(0, STORED_WARNINGS).map((warning) => describe(warning, settings)),
    tags: header?.tags ?? [],
  };
  if ("failure" in outcome) attempt.failure = relativeFailure(outcome.failure, settings.cwd);
  if ("reason" in outcome) attempt.skipReason = outcome.reason;
  // A script that does not compile would only fail in the same way again.
  return {
    kind: "finished",
    attempt,
    retries: compilation.program ? (header?.retries ?? settings.retries) : 0,
  };
}

function describe(diagnostic: Diagnostic, { cwd }: ScriptSettings): string {
  return `${placeOf(relativeFailure(diagnostic, cwd))}: ${diagnostic.message}`;
}
