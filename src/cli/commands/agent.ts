import { option } from "../../options/option.js";
import { COMPILE_OPTIONS, QUEUE_ACCESS_OPTIONS, SCHEDULER_OPTIONS } from "../../options/run-options.js";
import { runAgent } from "../../queue/agent/agent.js";
import { UserError } from "../../text/errors.js";
import { printableLine } from "../../text/printable.js";
import { cliCommand } from "../cli-command.js";
import { EXIT } from "../exit-codes.js";
import { takeQueueFromEnvironment } from "../queue-from-environment.js";
import { Interrupts } from "../signals.js";
import { stderr } from "../terminal/terminal.js";

const LINGER_MS = 500;

export const command = cliCommand({
  usage: "--queue URL",
  argumentCount: [0, 0],
  flags: {
    ...QUEUE_ACCESS_OPTIONS,
    name: option.text("NAME", "the machine's name in reports (its host name)"),
    workers: SCHEDULER_OPTIONS.workers,
    concurrency: SCHEDULER_OPTIONS.concurrency,
    desktops: SCHEDULER_OPTIONS.desktops,
    noDesktop: option.switch("take no scripts that need the desktop"),
    folder: COMPILE_OPTIONS.folder,
  },
  examples: [
    ["mrl agent --queue redis://queue-host", "Whoever can write to that Redis can run programs here"],
    ["mrl agent --desktops 4", "With the URL in MRL_QUEUE_URL, and four private desktops"],
  ],
  async run(_, given) {
    const options = { ...takeQueueFromEnvironment(), ...given };
    if (options.queue === undefined) throw new UserError("name the queue with --queue URL or MRL_QUEUE_URL");
    const interrupts = new Interrupts();
    const log = (text: string): void => stderr.line(`${new Date().toISOString()} ${printableLine(text)}`);
    await runAgent(options, interrupts.signal, log);
    log("Stopped.");
    // The exit is forced, as BullMQ goes on retrying if Redis went away while it was closing.
    setTimeout(() => process.exit(), LINGER_MS).unref();
    return interrupts.exitCode ?? EXIT.green;
  },
});
