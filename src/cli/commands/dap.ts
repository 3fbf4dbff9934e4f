import { Session } from "../../editor/dap/session.js";
import { readConfig } from "../../options/config-file.js";
import { option } from "../../options/option.js";
import { cliCommand } from "../cli-command.js";
import { EXIT } from "../exit-codes.js";
import { Interrupts } from "../signals.js";
import { locatedFailure } from "../terminal/failure-text.js";
import { stdout } from "../terminal/terminal.js";

export const command = cliCommand({
  usage: "",
  argumentCount: [0, 0],
  flags: { stdio: option.switch("speak on standard input and output, which it always does") },
  async run() {
    const session = new Session({
      readConfig,
      describeFailure: (failure, kind) => locatedFailure(failure, kind, stdout.colors),
    });
    const interrupts = new Interrupts();
    interrupts.signal.addEventListener("abort", () => session.shutdown());
    process.stdin.on("end", () => session.shutdown());
    session.start(process.stdin, process.stdout);
    await session.ended;
    process.stdin.destroy();
    return interrupts.exitCode ?? EXIT.green;
  },
});
