import { serve } from "../../editor/lsp/server.js";
import { withGivenNames } from "../../interpreter/inputs/given-names.js";
import { scriptSettings } from "../../scheduler/options.js";
import { compileOptionsOf } from "../../worker/script-values.js";
import { readConfig } from "../config.js";
import { cliCommand, flag } from "../flags.js";

export const command = cliCommand({
  usage: "--stdio",
  argumentCount: [0, 0],
  flags: { stdio: flag.switch("talk to the editor on standard input and output, which is the only way") },
  examples: [["mrl lsp --stdio", "The command to give to an editor"]],
  run() {
    serve((cwd) => withGivenNames(compileOptionsOf(scriptSettings({ ...readConfig(cwd), cwd }))));
    // The server ends the process, with the exit code that the protocol asks for.
    return new Promise<number>(() => {});
  },
});
