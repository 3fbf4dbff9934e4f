import { serve } from "../../editor/lsp/server.js";
import { withGivenNames } from "../../interpreter/inputs/given-names.js";
import { readConfig } from "../../options/config-file.js";
import { option } from "../../options/option.js";
import { scriptSettings } from "../../scheduler/script-settings.js";
import { compileOptionsOf } from "../../worker/script-values.js";
import { cliCommand } from "../cli-command.js";

export const command = cliCommand({
  usage: "--stdio",
  argumentCount: [0, 0],
  flags: { stdio: option.switch("talk to the editor on standard input and output, which is the only way") },
  examples: [["mrl lsp --stdio", "The command to give to an editor"]],
  run() {
    serve((cwd) => withGivenNames(compileOptionsOf(scriptSettings({ ...readConfig(cwd), cwd }))));
    // The server ends the process, with the exit code that the protocol asks for.
    return new Promise<number>(() => {});
  },
});
