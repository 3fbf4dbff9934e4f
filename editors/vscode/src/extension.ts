// A thin client: `mrl lsp`, `mrl dap` and `mrl run` do the work.
import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";
import { mrlCommand } from "./mrl-command";
import { TestExplorer } from "./test-explorer";

let client: LanguageClient | undefined;

export async function activate({ subscriptions }: vscode.ExtensionContext): Promise<void> {
  subscriptions.push(
    new TestExplorer(),
    vscode.debug.registerDebugConfigurationProvider("mrl", { resolveDebugConfiguration }),
    vscode.debug.registerDebugAdapterDescriptorFactory("mrl", {
      createDebugAdapterDescriptor({ workspaceFolder }) {
        const { command, args } = mrlCommand(workspaceFolder, ["dap"]);
        return new vscode.DebugAdapterExecutable(command, args, { cwd: workspaceFolder?.uri.fsPath });
      },
    }),
  );
  try {
    const server = mrlCommand(vscode.workspace.workspaceFolders?.[0], ["lsp", "--stdio"]);
    client = new LanguageClient("mrl", "MRL", server, { documentSelector: [{ language: "mrl" }] });
    await client.start();
  } catch (error) {
    void vscode.window.showErrorMessage((error as Error).message);
  }
}

export function deactivate(): Promise<void> | undefined {
  return client?.stop();
}

/** Without a launch.json, F5 debugs the open script. */
function resolveDebugConfiguration(
  _: vscode.WorkspaceFolder | undefined,
  given: vscode.DebugConfiguration,
): vscode.DebugConfiguration {
  if (given.type) return given;
  const program = vscode.window.activeTextEditor?.document.uri.fsPath;
  return { ...given, type: "mrl", request: "launch", name: "Debug this script", program };
}
