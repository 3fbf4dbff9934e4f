// `mrl lsp`: the language server. It knows nothing of the language itself: every answer comes from the
// command declarations and from the analysis that `mrl check` uses.
//
// This file connects the protocol's requests with their answers. workspace.ts runs the analysis on the
// editor's buffers, helped by projects.ts (which config applies) and includer-index.ts (who includes a file).
// cursor.ts and names.ts find what is at a position. The other files each answer a kind of request.

import {
  CodeActionKind,
  type Connection,
  createConnection,
  DidChangeWatchedFilesNotification,
  type InitializeParams,
  MessageType,
  type Position,
  type ServerCapabilities,
  ShowMessageNotification,
  type TextDocumentIdentifier,
  TextDocumentSyncKind,
  TextDocuments,
} from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import packageJson from "../../../package.json" with { type: "json" };
import { describeError } from "../../text/errors.js";
import { completions } from "./completion.js";
import { type Line, lineAtCursor } from "./cursor.js";
import { diagnosticsByUri, quickFixes } from "./diagnostics.js";
import { hover, signatureHelp } from "./help.js";
import { definition, highlights, references } from "./navigation.js";
import type { OptionsOf } from "./projects.js";
import { prepareRename, rename } from "./rename.js";
import { Structure } from "./structure.js";
import { Workspace } from "./workspace.js";

const CAPABILITIES: ServerCapabilities = {
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  completionProvider: { triggerCharacters: [".", "$", "|", "@", ";", ":", "/"] },
  signatureHelpProvider: { triggerCharacters: [".", "|"] },
  hoverProvider: true,
  definitionProvider: true,
  referencesProvider: true,
  documentHighlightProvider: true,
  renameProvider: { prepareProvider: true },
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
  documentSymbolProvider: true,
  foldingRangeProvider: true,
  documentFormattingProvider: true,
  documentRangeFormattingProvider: true,
  documentOnTypeFormattingProvider: { firstTriggerCharacter: "\n" },
};

const WATCHED = ["**/*.{mrl,rem,csv,tsv}", "**/mrl.config.json"];

/** Serves one editor on standard input and output. The process ends when the editor says so or goes away. */
export function serve(optionsOf: OptionsOf): void {
  const connection = createConnection(process.stdin, process.stdout);
  const workspace = new Workspace(optionsOf, (message) => {
    void connection.sendNotification(ShowMessageNotification.type, { type: MessageType.Warning, message });
  });
  let canWatch = false;
  connection.onInitialize((params) => {
    workspace.roots = rootUris(params).map((uri) => workspace.pathOf(uri));
    canWatch = params.capabilities.workspace?.didChangeWatchedFiles?.dynamicRegistration ?? false;
    return { capabilities: CAPABILITIES, serverInfo: { name: "mrl", version: packageJson.version } };
  });
  connection.onInitialized(() => {
    if (!canWatch) return;
    const watchers = WATCHED.map((globPattern) => ({ globPattern }));
    // Without the watchers, changes on the disk are seen at the next save.
    connection.client.register(DidChangeWatchedFilesNotification.type, { watchers }).catch(() => {});
  });
  followBuffers(connection, workspace);
  answerRequests(connection, workspace);
  connection.listen();
}

function rootUris({ workspaceFolders, rootUri }: InitializeParams): string[] {
  const uris = workspaceFolders?.length ? workspaceFolders.map(({ uri }) => uri) : [rootUri ?? ""];
  return uris.filter((uri) => uri.startsWith("file:"));
}

function followBuffers(connection: Connection, workspace: Workspace): void {
  const documents = new TextDocuments(TextDocument);
  /** The last diagnostics message sent for each URI, as JSON, so that an unchanged one is not sent again. */
  const published = new Map<string, string>();
  let timer: NodeJS.Timeout | undefined;

  const publish = (): void => {
    const current = diagnosticsByUri(workspace);
    for (const uri of new Set([...current.keys(), ...published.keys()])) {
      const message = { uri, version: documents.get(uri)?.version, diagnostics: current.get(uri) ?? [] };
      const text = JSON.stringify(message);
      if (published.get(uri) !== text) void connection.sendDiagnostics(message);
      if (current.has(uri)) published.set(uri, text);
      else published.delete(uri);
    }
  };
  // The timer lets the keystrokes that have piled up be read first.
  const publishSoon = (): void => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      try {
        publish();
      } catch (error) {
        connection.console.error(`mrl could not check the open scripts: ${describeError(error)}`);
      }
    }, 2);
  };
  const reread = (): void => {
    workspace.expire();
    publishSoon();
  };

  documents.onDidChangeContent(({ document }) => {
    workspace.update(document);
    publishSoon();
  });
  documents.onDidClose(({ document }) => {
    workspace.close(document.uri);
    published.set(document.uri, "");
    reread();
  });
  documents.onDidOpen(reread);
  documents.onDidSave(reread);
  connection.onDidChangeWatchedFiles(reread);
  documents.listen(connection);
}

function answerRequests(connection: Connection, workspace: Workspace): void {
  type InFile = { textDocument: TextDocumentIdentifier };
  const fileOf = ({ textDocument }: InFile): string => workspace.pathOf(textDocument.uri);
  const linesOf = (params: InFile): string[] =>
    (workspace.documentOf(fileOf(params))?.getText() ?? "").split(/\r\n|\n|\r/);
  const structureOf = (params: InFile): Structure => new Structure(linesOf(params));
  const inLine =
    <T>(answer: (workspace: Workspace, file: string, line: Line, position: Position) => T) =>
    (params: InFile & { position: Position }): T =>
      answer(workspace, fileOf(params), lineAtCursor(linesOf(params), params.position.line), params.position);

  connection.onCompletion(inLine(completions));
  connection.onSignatureHelp(inLine(signatureHelp));
  connection.onHover(inLine(hover));
  connection.onCodeAction((params) => quickFixes(workspace, fileOf(params), linesOf(params), params.range));

  connection.onDefinition((params) => definition(workspace, fileOf(params), params.position));
  connection.onDocumentHighlight((params) => highlights(workspace, fileOf(params), params.position));
  connection.onPrepareRename((params) => prepareRename(workspace, fileOf(params), params.position));
  // References and renames reach files that are not open, so they read the disk afresh.
  connection.onReferences((params) => {
    workspace.expire();
    return references(workspace, fileOf(params), params.position, params.context.includeDeclaration);
  });
  connection.onRenameRequest((params) => {
    workspace.expire();
    return rename(workspace, fileOf(params), params.position, params.newName);
  });

  connection.onDocumentSymbol((params) => structureOf(params).outline());
  connection.onFoldingRanges((params) => structureOf(params).folding());
  connection.onDocumentFormatting((params) => structureOf(params).indentation(params.options));
  connection.onDocumentRangeFormatting(({ range: { start, end }, ...params }) =>
    structureOf(params).indentation(
      params.options,
      start.line,
      end.character === 0 && end.line > start.line ? end.line - 1 : end.line,
    ),
  );
  connection.onDocumentOnTypeFormatting(({ position: { line }, ...params }) =>
    structureOf(params).indentation(params.options, Math.max(line - 1, 0), line, line),
  );
}
