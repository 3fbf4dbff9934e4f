import { type Command, syntaxOf } from "./command.js";
import { FAMILIES } from "./index.js";

const INTRODUCTION = `# Command reference

<!-- Made from the command table by \`npm run docs\`. -->

[The language](language.md) explains lines, values and paths. \`mrl commands NAME\` prints one entry of this
page, and the tests run the examples. Each command names its origin:

- **manual**: a page of the original manual defines it.
- **inferred**: a page uses or names it, and the details are our reading.
- **extension**: ours.`;

const code = (text: string): string => `\`${text}\``;

export function traitsOf({ origin, desktop, names }: Command): string {
  const aliases = names.length > 1 ? ` Also written ${names.slice(1).map(code).join(", ")}.` : "";
  return `Origin: ${origin}.${desktop ? " Needs the desktop." : ""}${aliases}`;
}

/** One command's part of the reference, in Markdown. */
export function referenceEntry(command: Command): string {
  const { names, summary, details, example } = command;
  const ending = example.status ? `The script ends as ${example.status}.` : "";
  const parts = [
    `### ${names[0]}`,
    syntaxOf(command).split("\n").map(code).join("<br>\n"),
    [summary, details].filter(Boolean).join(" "),
    traitsOf(command),
    `\`\`\`\n${example.source}\n\`\`\``,
    example.output &&
      (example.output.includes("\n")
        ? `Prints:\n\n\`\`\`\n${example.output}\n\`\`\``
        : `Prints ${code(example.output)}.`),
    ending,
  ];
  return parts.filter(Boolean).join("\n\n");
}

/** The text of docs/commands.md. */
export function referenceMarkdown(): string {
  const contents = FAMILIES.map(({ title, commands }) => {
    const anchor = title
      .toLowerCase()
      .replace(/[^\w ]/g, "")
      .replaceAll(" ", "-");
    return `| [${title}](#${anchor}) | ${commands.map(({ names }) => code(names[0])).join(" ")} |`;
  });
  const sections = FAMILIES.flatMap(({ title, introduction, commands }) => [
    `## ${title}`,
    ...(introduction ? [introduction] : []),
    ...commands.map(referenceEntry),
  ]);
  return [INTRODUCTION, ["| family | commands |", "| --- | --- |", ...contents].join("\n"), ...sections].join(
    "\n\n",
  );
}
