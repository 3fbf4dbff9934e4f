import type { CliCommand } from "../cli-command.js";

type Entry = [summary: string, load: () => Promise<{ command: CliCommand }>];

/** In the order of the help. A command's code loads only when it is called. */
export const COMMANDS: Record<string, Entry> = {
  init: ["Start a project: a strict configuration and a small suite", () => import("./init.js")],
  run: ["Run scripts in parallel, store the results and write reports", () => import("./run.js")],
  exec: ["Run one script and print its output, without a database", () => import("./exec.js")],
  shell: ["Run statements as you type them, and save those that worked", () => import("./shell.js")],
  record: ["Write a script of what you do in a program", () => import("./record.js")],
  check: ["Find errors and likely mistakes without running anything", () => import("./check.js")],
  commands: ["List the commands of the language, or explain one", () => import("./commands.js")],
  inspect: ["List open windows and controls as STW. and SCW. lines", () => import("./inspect.js")],
  replace: ["Replace text in files and folders, with preview and undo", () => import("./replace.js")],
  undo: ["Take a replace back", () => import("./undo.js")],
  report: ["Write the reports of a stored run, or open its page", () => import("./report.js")],
  history: ["List past runs, or one script's results and flakiness", () => import("./history.js")],
  artifacts: ["Export a run's captures and attachments", () => import("./artifacts.js")],
  agent: ["Run the scripts that `mrl run --queue` sends", () => import("./agent.js")],
  merge: ["Join the databases of a suite's shards into one run", () => import("./merge.js")],
  lsp: ["Serve an editor: errors as you type, completion, rename", () => import("./lsp.js")],
  dap: ["Be an editor's debugger (Debug Adapter Protocol)", () => import("./dap.js")],
  prune: ["Remove old runs from the database and free their space", () => import("./prune.js")],
};
