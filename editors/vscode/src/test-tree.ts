import path from "node:path";
import * as vscode from "vscode";

export const SCRIPTS = "**/*.{mrl,rem}";

/** The folders, scripts and cases of the Test Explorer. */
export class TestTree {
  constructor(private readonly controller: vscode.TestController) {}

  async discover(): Promise<void> {
    const files = await vscode.workspace.findFiles(SCRIPTS, "**/node_modules/**");
    this.controller.items.replace([]);
    for (const uri of files) this.addScript(uri);
  }

  /** As in `mrl run`, a name that starts with `_` is an include or a set-up. */
  addScript(uri: vscode.Uri): void {
    if (!/^(_|\.[_#])/.test(path.basename(uri.fsPath))) this.itemOf(uri);
  }

  removeScript(uri: vscode.Uri): void {
    for (let item = this.itemOf(uri); item; item = item.parent?.children.size === 0 ? item.parent : undefined)
      (item.parent?.children ?? this.controller.items).delete(item.id);
  }

  /** Makes it, and those of its folders, if they are new. Undefined outside the workspace. */
  itemOf(uri: vscode.Uri): vscode.TestItem | undefined {
    const folder = vscode.workspace.getWorkspaceFolder(uri);
    if (!folder) return undefined;
    const parent = uri.path === folder.uri.path ? undefined : this.itemOf(vscode.Uri.joinPath(uri, ".."));
    return this.child(
      parent?.children ?? this.controller.items,
      uri.toString(),
      path.basename(uri.fsPath),
      uri,
    );
  }

  /** Cases are known once their script has run. */
  caseOf(script: vscode.TestItem, name: string): vscode.TestItem {
    return this.child(script.children, `${script.id}#${name}`, name, script.uri);
  }

  private child(
    items: vscode.TestItemCollection,
    id: string,
    label: string,
    uri?: vscode.Uri,
  ): vscode.TestItem {
    const known = items.get(id);
    if (known) return known;
    const item = this.controller.createTestItem(id, label, uri);
    items.add(item);
    return item;
  }
}

export const isCase = (item: vscode.TestItem): boolean => item.parent?.uri?.path === item.uri?.path;

export function scriptsIn(item: vscode.TestItem): vscode.TestItem[] {
  const children = Array.from(item.children, ([, child]) => child).filter((child) => !isCase(child));
  return children.length > 0 ? children.flatMap(scriptsIn) : [item];
}
