import type { Host } from "../interpreter/host.js";
import type { Outcome } from "../interpreter/outcome.js";
import type { Program } from "../interpreter/program.js";
import { DesktopConnection } from "./desktop-connection.js";
import type { ScriptSettings } from "./protocol.js";
import { runProgram } from "./run-program.js";

/** Runs one script on the calling thread, for `mrl exec` and the library: a thread would double the start-up time. */
export async function runHere(
  program: Program,
  settings: ScriptSettings,
  sink: Pick<Host, "print" | "attach">,
  signal?: AbortSignal,
): Promise<Outcome> {
  const desktop = new DesktopConnection();
  try {
    return await runProgram(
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
