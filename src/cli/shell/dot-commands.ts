// The lines that steer the shell itself. No statement starts with a dot.

import { scopeAt } from "../../interpreter/debug/evaluate.js";
import { ScriptEnd } from "../../interpreter/runtime/outcome/outcome.js";
import { toText } from "../../interpreter/runtime/values/values.js";
import { describeError, UserError } from "../../text/errors.js";
import { clip, printable, printableLine } from "../../text/printable.js";
import { mask } from "../../text/secrets.js";
import { suggest } from "../../text/suggest.js";
import { explainCommands, listCommands } from "../explain-commands.js";
import { printScriptLine, stderr, stdout } from "../terminal/terminal.js";
import { maskTyped } from "./mask-typed.js";
import { saveScript } from "./save.js";
import { inspect, screenshot } from "./see-desktop.js";
import { type Session, say } from "./session.js";

const SHOWN_OF_A_VALUE = 200;

interface DotCommand {
  argument?: string;
  summary: string;
  run(session: Session, argument: string): void | Promise<void>;
}

export const DOT_COMMANDS: Readonly<Record<string, DotCommand>> = {
  ".help": {
    argument: "[NAME]",
    summary: "explain a command, a family such as FIL, a topic such as json, or list all",
    run(_, name) {
      stdout.line(name === "" ? ownHelp() : name === "all" ? listCommands(".help") : explainCommands(name));
    },
  },
  ".vars": {
    summary: "show the variables",
    run({ attempt: { machine } }) {
      for (const { name, slot } of scopeAt(machine.script, -1)) {
        const value = machine.variables[slot];
        if (value !== undefined)
          stdout.line(printableLine(`$$${name}=${clip(toText(value), SHOWN_OF_A_VALUE)}`));
      }
    },
  },
  ".inspect": {
    argument: "[--accessible] [--tree] [TITLE]",
    summary: "list windows and controls, as the lines that locate them",
    run: inspect,
  },
  ".screenshot": {
    argument: "[FILE]",
    summary: "show a picture of the desktop, or write it as a PNG file",
    run: screenshot,
  },
  ".list": {
    summary: "show the lines that have worked",
    run({ transcript: { lines } }) {
      if (lines.length > 0) printScriptLine(maskTyped(lines.join("\n")));
    },
  },
  ".drop": {
    summary: "take the last statement or block off that list; its effects stay",
    run({ transcript }) {
      const entry = transcript.dropLast();
      if (!entry) throw new UserError("the list is empty");
      say(printable(maskTyped(`Dropped: ${entry.lines.join("\n").trim()}`)));
    },
  },
  ".save": {
    argument: "[--force] FILE",
    summary: "write that list as a script, and check it",
    run: saveScript,
  },
  ".exit": {
    summary: "end the shell and its programs, as Ctrl+D does",
    run(session) {
      session.isOver = true;
    },
  },
};

function ownHelp(): string {
  const rows = Object.entries(DOT_COMMANDS).map(
    ([name, { argument = "", summary }]) => `  ${`${name} ${argument}`.padEnd(42)}${summary}`,
  );
  return [
    "A statement runs when you enter it, and a block when you close it.",
    "Tab completes. Ctrl+C stops a statement, or discards an open block.\n",
    ...rows,
  ].join("\n");
}

/** Carries the line out if it is a dot command, and tells whether it is one. */
export async function runDotCommand(session: Session, line: string): Promise<boolean> {
  const [, written, argument = ""] = /^(\.\S*)\s*(.*)$/s.exec(line.trim()) ?? [];
  if (written === undefined || session.typed.open === "text") return false;
  session.typed.skip();
  try {
    const name = written.toLowerCase();
    const command = DOT_COMMANDS[name];
    if (!command)
      throw new UserError(
        `the shell has no such command${suggest(name, Object.keys(DOT_COMMANDS)) || "; see .help"}`,
      );
    if (argument !== "" && !command.argument) throw new UserError("it takes no argument");
    await command.run(session, argument);
  } catch (error) {
    session.hasFailed = true;
    const cause = error instanceof ScriptEnd ? "stopped" : describeError(error);
    say(`${stderr.colors.red("error:")} ${printable(mask(`${written}: ${cause}`))}`);
  }
  stdout.flush();
  return true;
}
