import fs from "node:fs";
import path from "node:path";
import * as vscode from "vscode";
import { mrlCommand } from "./mrl-command";
import { type Failure, runScripts, type ScriptReport } from "./run-scripts";
import { isCase, SCRIPTS, scriptsIn, TestTree } from "./test-tree";

export class TestExplorer implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController("mrl", "MRL");
  private readonly tree = new TestTree(this.controller);
  private readonly watcher = vscode.workspace.createFileSystemWatcher(SCRIPTS);

  constructor() {
    const { controller, tree, watcher } = this;
    controller.resolveHandler = controller.refreshHandler = () => tree.discover();
    watcher.onDidCreate((uri) => tree.addScript(uri));
    watcher.onDidDelete((uri) => tree.removeScript(uri));
    const { Run, Debug } = vscode.TestRunProfileKind;
    controller.createRunProfile("Run", Run, (request, token) => this.run(request, token), true);
    controller.createRunProfile("Debug", Debug, (request) => this.debug(request), true);
  }

  dispose(): void {
    this.controller.dispose();
    this.watcher.dispose();
  }

  private chosen({ include }: vscode.TestRunRequest): readonly vscode.TestItem[] {
    return include ?? Array.from(this.controller.items, ([, item]) => item);
  }

  private async run(request: vscode.TestRunRequest, token: vscode.CancellationToken): Promise<void> {
    const run = this.controller.createTestRun(request);
    for (const folder of vscode.workspace.workspaceFolders ?? []) {
      const items = this.chosen(request).filter(
        ({ uri }) => uri && vscode.workspace.getWorkspaceFolder(uri) === folder,
      );
      if (items.length === 0 || token.isCancellationRequested) continue;
      const cwd = folder.uri.fsPath;
      for (const item of items.flatMap(scriptsIn).flatMap(itemsWithResults)) run.enqueued(item);
      try {
        const flags = vscode.workspace.getConfiguration("mrl", folder).get<string[]>("runFlags", []);
        const command = mrlCommand(folder, [
          "run",
          ...argumentsFor(items, request.exclude ?? [], cwd),
          ...flags,
        ]);
        const show = (text: string): void => run.appendOutput(text.replace(/\r?\n/g, "\r\n"));
        for (const result of await runScripts(command, cwd, show, token)) this.record(run, cwd, result);
      } catch (error) {
        const message = new vscode.TestMessage((error as Error).message);
        for (const script of items.flatMap(scriptsIn)) run.errored(script, message);
      }
    }
    run.end();
  }

  private record(run: vscode.TestRun, cwd: string, result: ScriptReport): void {
    const { status, durationMs, output, failure } = result;
    const script = this.tree.itemOf(vscode.Uri.file(path.resolve(cwd, result.path)));
    if (!script) return;
    const item = result.case === undefined ? script : this.tree.caseOf(script, result.case);
    if (output.length > 0) run.appendOutput(`${output.join("\r\n")}\r\n`, undefined, item);
    const messages = failure ? [failure, ...(failure.later ?? [])].map((each) => messageOf(each, cwd)) : [];
    if (status === "passed" || status === "flaky") run.passed(item, durationMs);
    else if (status === "skipped" || status === "not-run") run.skipped(item);
    else run[status === "failed" ? "failed" : "errored"](item, messages, durationMs);
  }

  private async debug(request: vscode.TestRunRequest): Promise<void> {
    const [item, ...others] = this.chosen(request).flatMap(scriptsIn);
    if (!item?.uri || others.length > 0) {
      await vscode.window.showInformationMessage("Choose one script or case to debug.");
      return;
    }
    const launch = { type: "mrl", request: "launch", name: item.label, program: item.uri.fsPath };
    const folder = vscode.workspace.getWorkspaceFolder(item.uri);
    await vscode.debug.startDebugging(folder, isCase(item) ? { ...launch, case: item.label } : launch);
  }
}

/** The whole workspace means the paths of its configuration, if that has some. */
function argumentsFor(items: vscode.TestItem[], left: readonly vscode.TestItem[], cwd: string): string[] {
  const relative = ({ uri }: vscode.TestItem): string =>
    path.relative(cwd, uri?.fsPath ?? cwd).replaceAll("\\", "/");
  const isWhole = items.some((item) => relative(item) === "");
  const paths = isWhole && hasConfiguredPaths(cwd) ? [] : new Set(items.map((item) => `./${relative(item)}`));
  return [
    ...paths,
    ...(items.every(isCase) ? items.map(({ label }) => `--case=${label}`) : []),
    ...left.filter((item) => !isCase(item)).map((item) => `--exclude=./${relative(item)}`),
  ];
}

/** Only the cases of a script get results. VS Code lists what was enqueued and gets none as skipped. */
function itemsWithResults(item: vscode.TestItem): vscode.TestItem[] {
  const hasCases = !isCase(item) && /^[^\w\n]*'\s?@(cases|each)\b/im.test(asciiOf(item.uri?.fsPath ?? ""));
  return hasCases ? Array.from(item.children, ([, child]) => child) : [item];
}

const hasConfiguredPaths = (cwd: string): boolean =>
  /"paths"\s*:/.test(asciiOf(path.join(cwd, "mrl.config.json")));

/** Enough of a file's text to find ASCII in it, in any encoding. Empty if it cannot be read. */
function asciiOf(file: string): string {
  try {
    return fs.readFileSync(file, "latin1").replaceAll("\0", "");
  } catch {
    return "";
  }
}

function messageOf({ file, line, message, expected, actual }: Failure, cwd: string): vscode.TestMessage {
  const isComparison = expected !== undefined && actual !== undefined;
  const shown = isComparison
    ? vscode.TestMessage.diff(message, expected, actual)
    : new vscode.TestMessage(message);
  const position = new vscode.Position(Math.max(0, line - 1), 0);
  shown.location = new vscode.Location(vscode.Uri.file(path.resolve(cwd, file)), position);
  return shown;
}
