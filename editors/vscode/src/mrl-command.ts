import fs from "node:fs";
import path from "node:path";
import * as vscode from "vscode";
import which from "which";

const SCRIPT_IN_PACKAGE = "node_modules/mrl-runner/dist/mrl.js";

export interface Command {
  command: string;
  args: string[];
}

/** How to start `mrl` with these arguments. No shell is involved, so they stay text. */
export function mrlCommand(folder: vscode.WorkspaceFolder | undefined, args: string[]): Command {
  const file = findMrl(folder);
  return file.endsWith(".js") ? { command: "node", args: [file, ...args] } : { command: file, args };
}

function findMrl(folder: vscode.WorkspaceFolder | undefined): string {
  const root = folder?.uri.fsPath;
  const setting = vscode.workspace.getConfiguration("mrl", folder).get<string>("path");
  const candidates = setting
    ? [path.resolve(root ?? "", setting), which.sync(setting, { nothrow: true })]
    : [root && path.join(root, SCRIPT_IN_PACKAGE), which.sync("mrl", { nothrow: true })];
  const file = candidates.find((each) => each && fs.existsSync(each));
  if (!file) throw new Error(`${setting || "mrl"} was not found. Install mrl-runner, or set mrl.path.`);
  // On Windows npm installs a batch file, which only a shell can start.
  return /\.cmd$/i.test(file) ? path.join(path.dirname(file), SCRIPT_IN_PACKAGE) : file;
}
