import { inspectDesktop } from "../../interpreter/commands/desktop/inspect.js";
import { openDesktop } from "../../native/open-desktop.js";
import { option } from "../../options/option.js";
import { describeError, UserError } from "../../text/errors.js";
import { printableLine } from "../../text/printable.js";
import { cliCommand } from "../cli-command.js";
import { EXIT } from "../exit-codes.js";
import { stderr, stdout } from "../terminal/terminal.js";

export const command = cliCommand({
  usage: "[TITLE]",
  argumentCount: [0, 1],
  flags: { accessible: option.switch("list the accessibility tree, as lines of SAO.") },
  examples: [["mrl inspect notepad", "Show only the windows whose title matches this search pattern"]],
  async run([title], { accessible }) {
    let count = 0;
    try {
      const desktop = await openDesktop(process.env);
      try {
        for await (const block of inspectDesktop(desktop, title, accessible))
          stdout.line(count++ ? `\n${block}` : block);
      } finally {
        await desktop.close();
      }
    } catch (error) {
      throw new UserError(describeError(error));
    }
    if (count > 0) return EXIT.green;
    stderr.line(title === undefined ? "No window is open." : `No title matches ${printableLine(title)}.`);
    return EXIT.red;
  },
});
