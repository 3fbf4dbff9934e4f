import packageJson from "../../package.json" with { type: "json" };
import { UserError } from "../text/errors.js";
import { suggest } from "../text/suggest.js";
import { EXIT } from "./exit-codes.js";
import type { CliCommand } from "./flags.js";
import { parseArguments } from "./parse-arguments.js";
import { stderr, stdout } from "./terminal.js";

type Entry = [summary: string, load: () => Promise<{ command: CliCommand }>];

const COMMANDS: Record<string, Entry> = {
  init: ["Start a project: a strict configuration and a small suite", () => import("./commands/init.js")],
  run: ["Run scripts in parallel, store the results and write reports", () => import("./commands/run.js")],
  exec: ["Run one script and print its output, without a database", () => import("./commands/exec.js")],
  check: ["Find errors and likely mistakes without running anything", () => import("./commands/check.js")],
  commands: ["List the commands of the language, or explain one", () => import("./commands/commands.js")],
  inspect: ["List open windows and controls as STW. and SCW. lines", () => import("./commands/inspect.js")],
  replace: [
    "Replace text in files and folders, with preview and undo",
    () => import("./commands/replace.js"),
  ],
  undo: ["Take a replace back", () => import("./commands/undo.js")],
  report: ["Write the reports of a stored run, or open its page", () => import("./commands/report.js")],
  history: ["List past runs, or one script's results and flakiness", () => import("./commands/history.js")],
  artifacts: ["Export a run's captures and attachments", () => import("./commands/artifacts.js")],
  agent: ["Run the scripts that `mrl run --queue` sends", () => import("./commands/agent.js")],
  merge: ["Join the databases of a suite's shards into one run", () => import("./commands/merge.js")],
  lsp: ["Serve an editor: errors as you type, completion, rename", () => import("./commands/lsp.js")],
  dap: ["Be an editor's debugger (Debug Adapter Protocol)", () => import("./commands/dap.js")],
  prune: ["Remove old runs from the database and free their space", () => import("./commands/prune.js")],
};

export async function runCommandLine([name = "", ...args]: string[]): Promise<number> {
  if (name === "help") return runCommandLine([...args.slice(0, 1), "--help"]);
  const entry = Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined;
  if (entry) return runCommand(name, entry, args);
  if (name === "--version") {
    stdout.line(packageJson.version);
    return EXIT.green;
  }
  if (["", "--help", "-h"].includes(name)) {
    const { overviewHelp } = await import("./help.js");
    const summaries = Object.entries(COMMANDS).map(([command, [summary]]) => ({ command, summary }));
    (name === "" ? stderr : stdout).line(await overviewHelp(summaries));
    return name === "" ? EXIT.trouble : EXIT.green;
  }
  const hint = /\.(mrl|rem)$/i.test(name)
    ? `; did you mean mrl run ${name}?`
    : suggest(name, Object.keys(COMMANDS));
  throw new UserError(`unknown command "${name}"${hint || "; see mrl --help"}`);
}

async function runCommand(name: string, [summary, load]: Entry, args: string[]): Promise<number> {
  const { command } = await load();
  const call = parseArguments(name, command, args);
  if (call === "help") {
    const { commandHelp } = await import("./help.js");
    stdout.line(await commandHelp(name, summary, command));
    return EXIT.green;
  }
  for (const format of ["json", "junit", "markdown", "csv"]) {
    const target = call.given[format];
    if (typeof target === "string")
      (await import("./report-overwrite-guard.js")).refuseReportOverInput(format, target, call.args);
  }
  return command.run(call.args, call.given);
}
