// The table of all commands, by family. Each family is a file or a folder here, whose commands are declared
// with `command()` from command.ts. The parser, the analysis, the reference and the editor all read this
// table.
//
// Every script loads the declarations, so a family loads its heavy code only at first use (lazy-run.ts).

import type { BlockRole } from "../syntax/traits.js";
import { arrayCommands } from "./array/index.js";
import { checkCommands } from "./check/index.js";
import type { Command } from "./command.js";
import { compareCommands } from "./compare/index.js";
import { dateCommands } from "./date/index.js";
import { comboCommands } from "./desktop/declarations/combo-commands.js";
import { pictureCommands } from "./desktop/declarations/picture-commands.js";
import { sightCommands } from "./desktop/declarations/sight-commands.js";
import { windowCommands } from "./desktop/declarations/window-commands.js";
import { fileCommands } from "./file/index.js";
import { flowCommands } from "./flow.js";
import { httpCommands } from "./http/index.js";
import { iniCommands } from "./ini/index.js";
import { jsonCommands } from "./json/index.js";
import { mapCommands } from "./map/index.js";
import { outputCommands } from "./output.js";
import { pathCommands } from "./path.js";
import { patternCommands } from "./pattern/index.js";
import { namedProgramCommands, programCommands } from "./program/index.js";
import { rowCommands } from "./rows/index.js";
import { sqlCommands } from "./sql/index.js";
import { stringCommands } from "./string.js";
import { textCommands } from "./text/index.js";
import { textBlockCommands } from "./text-block.js";
import { variableCommands } from "./variable.js";
import { xmlCommands } from "./xml/index.js";
import { zipCommands } from "./zip/index.js";

export interface Family {
  title: string;
  /** What the reference says before the commands, in Markdown. */
  introduction?: string;
  commands: readonly Command[];
}

export const FAMILIES: readonly Family[] = [
  { title: "Variables and the stack", commands: variableCommands },
  { title: "Control flow", commands: flowCommands },
  { title: "Output", commands: outputCommands },
  { title: "Checks", commands: checkCommands },
  { title: "Strings", commands: [...stringCommands, ...textBlockCommands] },
  { title: "Arrays", commands: arrayCommands },
  { title: "Maps", commands: mapCommands },
  { title: "Patterns", commands: patternCommands },
  { title: "Dates", commands: dateCommands },
  { title: "Path tests", commands: pathCommands },
  { title: "Files", commands: fileCommands },
  { title: "Zip archives", commands: zipCommands },
  { title: "Text files in memory", commands: textCommands },
  { title: "Lines and tables", commands: rowCommands },
  { title: "JSON, YAML, XML and INI", commands: [...jsonCommands, ...xmlCommands, ...iniCommands] },
  { title: "Databases", commands: sqlCommands },
  { title: "Comparing", commands: compareCommands },
  { title: "Programs", commands: programCommands },
  { title: "Programs in the background", commands: namedProgramCommands },
  {
    title: "HTTP",
    introduction:
      "In these examples `$$URL` is a server that describes each request as JSON, and answers `/status/404` with that status.",
    commands: httpCommands,
  },
  { title: "Windows and controls", commands: [...windowCommands, ...comboCommands] },
  { title: "Pictures", commands: pictureCommands },
  { title: "Seeing", commands: sightCommands },
];

const BY_NAME = new Map(
  FAMILIES.flatMap(({ commands }) => commands).flatMap((command) =>
    command.names.map((name) => [name.toLowerCase(), command] as const),
  ),
);

export function findCommand(name: string): Command | undefined {
  return BY_NAME.get(name.toLowerCase());
}

/** The name of the first command that has this part in a block: `FOR.` for a loop, `NEX.` for its end. */
export function nameOfRole(role: BlockRole): string {
  return [...BY_NAME.values()].find(({ block }) => block === role)?.names[0] ?? role;
}

export function commandNames(): string[] {
  return FAMILIES.flatMap(({ commands }) => commands.flatMap(({ names }) => names));
}

const NEAREST: Record<string, string> = {
  "RRA.": "capture with CAP. and compare with TST.Image",
  "IDP.": "CAP. with quadrants works at any resolution",
  "NDP.": "CAP. with quadrants works at any resolution",
  "STR.Split": "split with ARR.Parse",
};

/** Commands that the manual only names, with the message for each, by lower-case name. */
export const UNSUPPORTED: ReadonlyMap<string, string> = new Map(
  Object.entries(NEAREST).map(([name, advice]) => [
    name.toLowerCase(),
    `${name} is not supported, because the manual names it without defining it; ${advice}`,
  ]),
);
