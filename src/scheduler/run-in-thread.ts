// One script on the calling thread, with its set-ups and cases and without a database: `mrl exec`, and
// `runScript` of the library. A worker would double the start-up time.

import { type Compilation, compile, diagnosticsOf } from "../interpreter/analysis/compile.js";
import type { ExecuteOptions } from "../interpreter/runtime/execute.js";
import type { Host } from "../interpreter/runtime/host.js";
import type { Outcome } from "../interpreter/runtime/outcome/outcome.js";
import type { CompiledScript } from "../interpreter/runtime/script.js";
import type { Diagnostic } from "../interpreter/syntax/diagnostics.js";
import { type Artifact, type ResultName, relativeFailure, resultPath } from "../results/results.js";
import { hideSecrets } from "../text/secrets.js";
import { AwakeClock } from "../worker/awake-clock.js";
import { DesktopConnection } from "../worker/desktop-connection.js";
import type { Exports, JobInput, ScriptSettings } from "../worker/protocol.js";
import { type AttemptContext, type OpenSetup, openSetup, runAttempt } from "../worker/run-attempt.js";
import type { ThreadServices } from "../worker/script-host.js";
import { compileOptionsOf, needsInput, pathsOf } from "../worker/script-values.js";

const TICK_MS = 100;

export interface InThreadOptions {
  /** Runs this text as if it stood in the file. */
  source?: string | undefined;
  /** The cases to run, as with `--case`. */
  case?: readonly string[] | undefined;
  signal?: AbortSignal | undefined;
  /** For a debugger: awaited before each set-up and case. */
  beforeAttempt?(script: CompiledScript, name: ResultName): Promise<ExecuteOptions["observe"]>;
}

/** Paths in diagnostics and failures are absolute. */
export interface InThreadListener extends Pick<Host, "print" | "attach"> {
  /**
   * The diagnostics of the script and its set-ups, before anything runs. If one is an error, nothing runs.
   */
  onDiagnostics(diagnostics: Diagnostic[]): void;
  /** Called for the script or each of its cases, and then for each set-up after its tear-down. */
  onResult(name: ResultName, outcome: Outcome): void;
}

interface Prepared {
  script: CompiledScript;
  setups: CompiledScript[];
  cases: [name: string | undefined, input: JobInput | undefined][];
}

/** `file` is absolute. */
export async function runInThread(
  file: string,
  settings: ScriptSettings,
  options: InThreadOptions,
  listener: InThreadListener,
): Promise<void> {
  const own = {
    attach: (artifact: Artifact) => listener.attach(artifact),
    isCancelled: () => options.signal?.aborted ?? false,
  };
  await withThreadServices(settings, own, async (services) => {
    const prepared = await prepare(file, settings, options, listener);
    if (prepared) await run(prepared, { settings, services, output: listener }, options, listener);
  });
}

/** Gives `work` what scripts on the calling thread need, and masks the secrets meanwhile. */
export async function withThreadServices<T>(
  settings: ScriptSettings,
  own: Pick<ThreadServices, "attach" | "isCancelled">,
  work: (services: ThreadServices) => Promise<T>,
): Promise<T> {
  const showSecrets = hideSecrets(settings.secrets ?? []);
  const desktop = new DesktopConnection();
  const clock = new AwakeClock();
  const ticks = setInterval(() => clock.tickUnlessBusy(), TICK_MS).unref();
  try {
    return await work({
      ...own,
      position: new Int32Array(1),
      desktop: () => desktop.get(),
      excusedMs() {
        // Windows has no Ctrl+Z, and there a call to a hung window would look like one.
        if (process.platform === "win32") return 0;
        clock.tickUnlessBusy();
        return clock.suspendedMs();
      },
    });
  } finally {
    clearInterval(ticks);
    await desktop.close();
    showSecrets();
  }
}

async function prepare(
  file: string,
  settings: ScriptSettings,
  { source, case: patterns }: InThreadOptions,
  listener: InThreadListener,
): Promise<Prepared | undefined> {
  const options = compileOptionsOf(settings);
  const first = compile(file, options, source);
  const { header } = first.script ?? first;
  if (!header || !(needsInput(header) || patterns)) {
    listener.onDiagnostics(diagnosticsOf(first));
    return first.script && { script: first.script, setups: [], cases: [[undefined, undefined]] };
  }
  const [{ compileWithSetups }, { readCases }, { selectCases }] = await Promise.all([
    import("../interpreter/inputs/given-names.js"),
    import("../interpreter/inputs/cases.js"),
    import("./case-filter.js"),
  ]);
  const compilations: Compilation[] = compileWithSetups(file, options, source);
  listener.onDiagnostics(compilations.flatMap(diagnosticsOf));
  const setups = compilations.flatMap(({ script }) => script ?? []);
  if (setups.length < compilations.length) return undefined;
  const script = setups.pop() as CompiledScript;
  const cases = readCases(header, pathsOf(script), settings.secrets ?? []);
  const selected = patterns && selectCases([...(cases?.keys() ?? [])], patterns);
  if (!cases) return { script, setups, cases: [[undefined, undefined]] };
  return { script, setups, cases: [...cases].filter(([name]) => selected?.has(name) ?? true) };
}

async function run(
  { script, setups, cases }: Prepared,
  context: AttemptContext,
  options: InThreadOptions,
  listener: InThreadListener,
): Promise<void> {
  const { cwd } = context.settings;
  const open: [ResultName, OpenSetup][] = [];
  const exported: Exports = {};
  let instead: Outcome | undefined;
  try {
    for (const each of setups) {
      const name = { path: resultPath(cwd, each.path), setup: true };
      const observe = await options.beforeAttempt?.(each, name);
      const setup = await openSetup(each, { ...context, input: { exported }, observe });
      open.push([name, setup]);
      Object.assign(exported, setup.exports);
      instead = await outcomeAfter(name.path, setup.outcome, script, cwd);
      if (instead) break;
    }
    for (const [caseName, given] of cases) {
      const name = { path: resultPath(cwd, script.path), ...(caseName !== undefined && { case: caseName }) };
      const input = setups.length > 0 ? { ...given, exported } : given;
      if (caseName !== undefined && context.services.isCancelled()) instead = { status: "stopped" };
      const observe = instead ? undefined : await options.beforeAttempt?.(script, name);
      listener.onResult(name, instead ?? (await runAttempt(script, { ...context, input, observe })));
      // Yields to the event loop, as quick cases never wait, and a signal would otherwise not be seen.
      if (caseName !== undefined) await new Promise(setImmediate);
    }
  } finally {
    for (const [name, setup] of open.reverse()) listener.onResult(name, await setup.tearDown());
  }
}

/** What a script gets instead of running, if its set-up did not pass. */
async function outcomeAfter(
  setup: string,
  outcome: Outcome,
  script: CompiledScript,
  cwd: string,
): Promise<Outcome | undefined> {
  if (outcome.status === "passed") return undefined;
  if (outcome.status === "stopped") return { status: "stopped" };
  const { outcomeWithout } = await import("./setups/setup.js");
  const cause =
    "reason" in outcome ? { skipReason: outcome.reason } : { failure: relativeFailure(outcome.failure, cwd) };
  return outcomeWithout(setup, cause, script.path);
}
