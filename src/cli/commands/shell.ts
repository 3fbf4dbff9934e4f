import { reapOrphans } from "../../native/posix/orphans.js";
import { readConfig } from "../../options/config-file.js";
import { option } from "../../options/option.js";
import { DEFAULT_TIMEOUT_SECONDS, override, SCRIPT_OPTIONS } from "../../options/run-options.js";
import { withThreadServices } from "../../scheduler/run-in-thread.js";
import { scriptSettings } from "../../scheduler/script-settings.js";
import type { ScriptSettings } from "../../worker/protocol.js";
import { cliCommand } from "../cli-command.js";
import { EXIT } from "../exit-codes.js";
import { describePrivateDesktop, PRIVATE_DESKTOP_FLAG, withPrivateDesktop } from "../private-desktop.js";
import { runDotCommand } from "../shell/dot-commands.js";
import { Session, say } from "../shell/session.js";
import { Interrupts } from "../signals.js";
import { inputLines } from "../terminal/standard-input.js";

/** Gives the session its lines, until they end, it is over, or `signal` aborts. */
async function feed(session: Session, lines: AsyncIterator<string>, signal: AbortSignal): Promise<void> {
  let abandon = (): void => {};
  signal.addEventListener("abort", () => abandon());
  while (!session.isOver && !signal.aborted) {
    const next = await new Promise<IteratorResult<string> | undefined>((resolve, reject) => {
      abandon = () => resolve(undefined);
      lines.next().then(resolve, reject);
    });
    if (!next || next.done) break;
    if (!(await runDotCommand(session, next.value))) await session.addLine(next.value);
    // Quick lines never wait, and a signal would otherwise not be seen.
    await new Promise(setImmediate);
  }
  if (!signal.aborted) await session.endInput();
}

/** Tells whether all went well. To a person who has seen each failure, it always has. */
function converse(settings: ScriptSettings, signal: AbortSignal, greeting: string): Promise<boolean> {
  let keyboard: import("../shell/keyboard.js").Keyboard | undefined;
  const isCancelled = (): boolean => signal.aborted || keyboard?.wantsStop === true;
  return withThreadServices(settings, { attach() {}, isCancelled }, async (services) => {
    const session = new Session(settings, services, process.stdin.isTTY === true);
    if (session.isInteractive) {
      say(greeting);
      keyboard = new (await import("../shell/keyboard.js")).Keyboard(session);
    }
    try {
      await feed(session, keyboard?.lines() ?? inputLines(), signal);
    } finally {
      keyboard?.close();
      process.stdin.destroy();
      await session.close();
    }
    return session.isInteractive || session.isGreen;
  });
}

function greeting(isPrivate: boolean): string {
  const desktop = `\n${describePrivateDesktop()}; .screenshot shows it.`;
  return `Type a statement, .help or .exit.${isPrivate ? desktop : ""}`;
}

const { noDesktop: _, ...SHELL_OPTIONS } = SCRIPT_OPTIONS;

export const command = cliCommand({
  usage: "",
  argumentCount: [0, 0],
  flags: {
    ...SHELL_OPTIONS,
    timeout: option.seconds(`time limit of each statement or block (${DEFAULT_TIMEOUT_SECONDS})`),
    ...PRIVATE_DESKTOP_FLAG,
  },
  examples: [["mrl shell --desktops 1", "Try a desktop program out, on a desktop of its own"]],
  async run(_args, { desktops, ...given }) {
    const settings = scriptSettings(override(readConfig(), given));
    const interrupts = new Interrupts();
    reapOrphans();
    const isPrivate = desktops !== undefined;
    const isGreen = await withPrivateDesktop(isPrivate, () =>
      converse(settings, interrupts.signal, greeting(isPrivate)),
    );
    return interrupts.exitCode ?? (isGreen ? EXIT.green : EXIT.red);
  },
});
