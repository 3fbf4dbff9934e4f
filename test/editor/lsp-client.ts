import { spawn } from "node:child_process";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { createMessageConnection } from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { MRL } from "../support/cli.js";

/** The built server, with `root` as its workspace, behind the little that an editor does. */
export async function startServer(root) {
  const child = spawn(process.execPath, [MRL, "lsp", "--stdio"], { stdio: ["pipe", "pipe", "inherit"] });
  const exited = new Promise((resolve) => child.on("exit", resolve));
  const connection = createMessageConnection(child.stdout, child.stdin);
  const diagnostics = new Map();
  const messages = [];
  const texts = new Map();
  connection.onNotification(
    "textDocument/publishDiagnostics",
    (sent) => void diagnostics.set(sent.uri, sent.diagnostics),
  );
  connection.onNotification("window/showMessage", ({ message }) => void messages.push(message));
  connection.listen();
  await connection.sendRequest("initialize", {
    processId: null,
    rootUri: pathToFileURL(root).href,
    capabilities: {},
  });
  await connection.sendNotification("initialized", {});

  let version = 0;
  const uriOf = (name) => (/^(untitled|file):/.test(name) ? name : pathToFileURL(path.join(root, name)).href);
  const notify = (method, params) => connection.sendNotification(`textDocument/${method}`, params);
  return {
    child,
    exited,
    connection,
    messages,
    uriOf,
    diagnosticsOf: (name) => diagnostics.get(uriOf(name)),
    /** Opens or changes a buffer. Gives the parameters of a request at the text's `‸`. */
    async type(name, marked) {
      const [uri, text] = [uriOf(name), marked.replace("‸", "")];
      const textDocument = { uri, version: ++version };
      if (texts.has(uri)) await notify("didChange", { textDocument, contentChanges: [{ text }] });
      else await notify("didOpen", { textDocument: { ...textDocument, languageId: "mrl", text } });
      texts.set(uri, text);
      return {
        textDocument: { uri },
        position: TextDocument.create(uri, "mrl", 0, text).positionAt(marked.indexOf("‸")),
      };
    },
    save: (name) => notify("didSave", { textDocument: { uri: uriOf(name) } }),
    async closeAll() {
      for (const uri of texts.keys()) await notify("didClose", { textDocument: { uri } });
      texts.clear();
    },
    ask: (method, params) => connection.sendRequest(`textDocument/${method}`, params),
  };
}

export const edited = (text, edits) =>
  TextDocument.applyEdits(TextDocument.create("", "mrl", 0, text), edits);
