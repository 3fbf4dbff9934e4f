import { type Command, syntaxOf } from "../interpreter/commands/command.js";
import { FAMILIES, findCommand, UNSUPPORTED } from "../interpreter/commands/index.js";
import { traitsOf } from "../interpreter/commands/reference.js";
import { commandsAbout } from "../interpreter/commands/topics.js";
import { hintFor } from "../interpreter/commands/unknown-command.js";
import { UserError } from "../text/errors.js";
import { stdout } from "./terminal/terminal.js";

const plain = (markdown: string): string => markdown.replaceAll("`", "");
const indented = (text: string): string => text.replace(/^/gm, "    ");

/** `call` is what the reader types to have one command explained. */
export function listCommands(call: string): string {
  const { bold, dim } = stdout.colors;
  const families = FAMILIES.map(({ title, commands }) => {
    const rows = commands.map(
      ({ names, origin, summary }) => `  ${names[0].padEnd(20)}${dim(origin.padEnd(11))}${plain(summary)}`,
    );
    return [bold(title), ...rows].join("\n");
  });
  return [...families, `\`${call} NAME\` shows a command's parameters and an example.`].join("\n\n");
}

function explanation(command: Command): string {
  const { summary, details, example } = command;
  const parts = [
    `${stdout.colors.bold(syntaxOf(command))}\n${plain(traitsOf(command))}`,
    plain([summary, details].filter(Boolean).join(" ")),
    `Example:\n${indented(example.source)}`,
    example.output && `Prints:\n${indented(example.output)}`,
  ];
  return parts.filter(Boolean).join("\n\n");
}

/** One command, with or without its dot, a whole family such as ARR., or a topic such as json. */
function lookUp(name: string): Command[] {
  const exact = findCommand(name) ?? findCommand(`${name}.`);
  // FOR. and ELS. are commands and families at once.
  if (exact && !/^[^.]*\.?$/.test(name)) return [exact];
  const family = `${name.replace(/\.$/, "").toUpperCase()}.`;
  const members = FAMILIES.flatMap(({ commands }) => commands).filter(({ names }) =>
    names[0].startsWith(family),
  );
  if (members.length > 0) return [...new Set([...members, ...commandsAbout(name)])];
  if (exact) return [exact];
  const ofTopic = commandsAbout(name);
  if (ofTopic.length > 0) return ofTopic;
  throw new UserError(
    UNSUPPORTED.get(name.toLowerCase()) ??
      UNSUPPORTED.get(family.toLowerCase()) ??
      `the language has no command "${name}"${hintFor(name)}`,
  );
}

export const explainCommands = (name: string): string => lookUp(name).map(explanation).join("\n\n\n");
