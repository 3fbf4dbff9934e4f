import type { CompiledScript } from "../interpreter/analysis/compiled-script.js";
import type { Host } from "../interpreter/runtime/host.js";
import type { Outcome } from "../interpreter/runtime/outcome.js";
import { DesktopConnection } from "./desktop-connection.js";
import type { ScriptSettings } from "./protocol.js";
import { runAttempt } from "./run-attempt.js";

/** Runs one script on the calling thread, for `mrl exec` and the library: a thread would double the start-up time. */
export async function runHere(
  program: CompiledScript,
  settings: ScriptSettings,
  sink: Pick<Host, "print" | "attach">,
  signal?: AbortSignal,
): Promise<Outcome> {
  const desktop = new DesktopConnection();
  try {
    return await runAttempt(
      program,
      settings,
      {
        attach: sink.attach,
        position: new Int32Array(1),
        desktop: () => desktop.get(),
        isCancelled: () => signal?.aborted ?? false,
      },
      sink,
    );
  } finally {
    await desktop.close();
  }
}
