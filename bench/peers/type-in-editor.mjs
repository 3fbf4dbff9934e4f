// Types a misspelt variable into the middle of a script, and prints the seconds of the slowest or the median answer.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import fs from "node:fs";
import { pathToFileURL } from "node:url";
import { createMessageConnection } from "vscode-languageserver/node";

const [which, file, program, ...args] = process.argv.slice(2);
const server = spawn(program, args, { stdio: ["pipe", "pipe", "inherit"] });
const connection = createMessageConnection(server.stdout, server.stdin);
const nextDiagnostics = () =>
  new Promise((resolve) =>
    connection.onNotification("textDocument/publishDiagnostics", ({ diagnostics }) => resolve(diagnostics)),
  );
connection.listen();
await connection.sendRequest("initialize", {
  processId: null,
  rootUri: pathToFileURL(".").href,
  capabilities: {},
});

const uri = pathToFileURL(file).href;
const text = fs.readFileSync(file, "utf8");
const opened = nextDiagnostics();
connection.sendNotification("textDocument/didOpen", {
  textDocument: { uri, languageId: "mrl", version: 0, text },
});
assert.deepEqual(await opened, []);

const line = 2501;
let character = text.split("\n")[line].length;
const times = [];
for (const [index, typed] of [" $$M", ..."ISSPELT_VARIABLE_19"].entries()) {
  const position = { line, character };
  character += typed.length;
  const startedAt = performance.now();
  const published = nextDiagnostics();
  connection.sendNotification("textDocument/didChange", {
    textDocument: { uri, version: index + 1 },
    contentChanges: [{ range: { start: position, end: position }, text: typed }],
  });
  const items = await connection.sendRequest("textDocument/completion", {
    textDocument: { uri },
    position: { line, character },
  });
  const [{ code, range }] = await published;
  times.push(performance.now() - startedAt);
  assert.deepEqual([code, range.end], ["unset-variable", { line, character }]);
  assert.ok(items.some(({ label }) => label === "$$LINE249"));
}
await connection.sendRequest("shutdown");
await connection.sendNotification("exit");
times.sort((a, b) => a - b);
console.log(times.at(which === "median" ? times.length / 2 : -1) / 1000);
