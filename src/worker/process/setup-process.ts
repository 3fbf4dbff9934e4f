// The entry of the process that runs one attempt of a set-up, and holds it open. Here the set-up takes no worker, and
// its programs outlive a crash of the workers. It is torn down on request, and also if the scheduler is gone.

import type { Outcome } from "../../interpreter/runtime/outcome/outcome.js";
import type { CompiledScript } from "../../interpreter/runtime/script.js";
import { hideSecrets } from "../../text/secrets.js";
import { DesktopConnection } from "../desktop-connection.js";
import {
  type AboutJob,
  artifactEvents,
  SETUP_WORKER,
  type SetupReport,
  type SetupRequest,
} from "../messages.js";
import { leaveOrphanNote } from "../orphan-note.js";
import { OutputLog } from "../output-log.js";
import type { WorkerJob } from "../protocol.js";
import { openSetup } from "../run-attempt.js";
import { compileJob, finish, now, outcomeOfErrors } from "../run-job.js";
import type { ThreadServices } from "../script-host.js";
import { listenToParent, tellParent } from "./parent-link.js";

type DesktopAnswer = Omit<SetupRequest & { kind: "desktop" }, "kind" | "job">;

const release = new AbortController();
const released = new Promise((resolve) => release.signal.addEventListener("abort", resolve));
const desktop = new DesktopConnection();
const log = new OutputLog();
let jobNumber = 0;
let onDesktop = (_answer: DesktopAnswer): void => {};
let desktopProblem: string | undefined;

function send(report: SetupReport): Promise<void> {
  return tellParent<AboutJob<SetupReport>>({ job: jobNumber, ...report });
}

const services: ThreadServices = {
  position: new Int32Array(1),
  attach(artifact) {
    for (const event of artifactEvents(artifact)) void send(event);
  },
  desktop: () => (desktopProblem ? Promise.reject(new Error(desktopProblem)) : desktop.get()),
  isCancelled: () => release.signal.aborted,
  beginPhase: (seconds) => void send({ kind: "phase", seconds }),
  noteLeftovers: (leftovers) => void send({ kind: "leftovers", leftovers }),
};

function print(line: string): void {
  log.print(line);
  void send({ kind: "printed", line });
}

function maskLater(value: string): void {
  log.maskLater(value);
  void send({ kind: "secret", value });
}

async function waitForDesktop(): Promise<void> {
  if (!process.connected) return;
  const { env, problem } = await new Promise<DesktopAnswer>((resolve) => {
    onDesktop = resolve;
    void send({ kind: "needsDesktop" });
  });
  Object.assign(process.env, env);
  desktopProblem = problem;
}

async function setUpAndTearDown(script: CompiledScript, job: WorkerJob): Promise<Outcome> {
  const usesDesktop = script.desktopUse !== undefined && !job.settings.skipDesktop;
  if (usesDesktop) await waitForDesktop();
  const setup = await openSetup(script, {
    ...job,
    services,
    output: { print, maskLater },
  });
  if (setup.outcome.status === "passed") {
    await send({ kind: "ready", exports: setup.exports });
    await released;
    if (usesDesktop && script.finallyAddress !== undefined) await waitForDesktop();
  }
  return setup.tearDown();
}

async function run(job: WorkerJob): Promise<void> {
  const startedAt = now();
  hideSecrets(job.settings.secrets ?? []);
  const compilation = compileJob(job);
  const outcome = compilation.script
    ? await setUpAndTearDown(compilation.script, job)
    : outcomeOfErrors(compilation.errors, job.settings, log);
  await desktop.close();
  const end =
    outcome.status === "stopped"
      ? ({ kind: "returned" } as const)
      : finish(job, compilation, outcome, SETUP_WORKER, { startedAt, output: log.text() });
  await send({ kind: "ended", end });
  if (!process.connected && job.settings.tempPrefix) leaveOrphanNote(job.settings.tempPrefix, end);
  process.exit(0);
}

listenToParent<SetupRequest>({
  onRequest(request) {
    jobNumber = request.job;
    if (request.kind === "start") void run(request.setup);
    else if (request.kind === "desktop") onDesktop(request);
    else release.abort();
  },
  onGone() {
    release.abort();
    onDesktop({});
  },
});
