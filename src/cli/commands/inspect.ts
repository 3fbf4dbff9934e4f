import { openDesktop } from "../../native/open-desktop.js";
import { option } from "../../options/option.js";
import { describeError, UserError } from "../../text/errors.js";
import { cliCommand } from "../cli-command.js";
import { EXIT } from "../exit-codes.js";
import { listWindows } from "../list-windows.js";

export const command = cliCommand({
  usage: "[TITLE]",
  argumentCount: [0, 1],
  flags: {
    accessible: option.switch("list the accessibility tree, as lines of SAO."),
    tree: option.switch("indent each control under the one that holds it, and give its place"),
  },
  examples: [["mrl inspect notepad", "Show only the windows whose title matches this search pattern"]],
  async run([title], { accessible, tree }) {
    try {
      const desktop = await openDesktop(process.env);
      try {
        return (await listWindows(desktop, title, { accessible, tree })) ? EXIT.green : EXIT.red;
      } finally {
        await desktop.close();
      }
    } catch (error) {
      throw new UserError(describeError(error));
    }
  },
});
