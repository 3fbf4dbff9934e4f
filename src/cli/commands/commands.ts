import { referenceMarkdown } from "../../interpreter/commands/reference.js";
import { option } from "../../options/option.js";
import { cliCommand } from "../cli-command.js";
import { EXIT } from "../exit-codes.js";
import { explainCommands, listCommands } from "../explain-commands.js";
import { stdout } from "../terminal/terminal.js";

export const command = cliCommand({
  usage: "[NAME]",
  argumentCount: [0, 3],
  flags: { markdown: option.switch("print the whole reference as Markdown") },
  examples: [
    ["mrl commands ARR.Parse", "One command, with an example"],
    ["mrl commands FIL", "A whole family"],
    ["mrl commands json", "The commands of a topic, such as csv or http"],
  ],
  run(words, { markdown }) {
    if (markdown) stdout.line(referenceMarkdown());
    else if (words.length === 0) stdout.line(listCommands("mrl commands"));
    else stdout.line(explainCommands(words.join(" ")));
    return EXIT.green;
  },
});
