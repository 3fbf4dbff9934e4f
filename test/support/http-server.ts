import { once } from "node:events";
import http from "node:http";
import { buffer } from "node:stream/consumers";
import { afterAll, beforeAll, onTestFinished } from "vitest";

// The machine's own proxy must see none of the tests' requests.
for (const name of Object.keys(process.env)) if (/_proxy$/i.test(name)) delete process.env[name];

/** Answers with the request as JSON, and to `/status/N` with that status. */
export async function echo(request, response) {
  const { method, url, headers } = request;
  const content = (await buffer(request)).toString();
  response.writeHead(Number(/^\/status\/(\d+)/.exec(url)?.[1] ?? 200), {
    "content-type": "application/json",
  });
  response.end(JSON.stringify({ method, url, headers, content }));
}

async function listen(server) {
  const sockets = new Set();
  server.on("connection", (socket) => sockets.add(socket.on("error", () => {})));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const stop = () => {
    server.close();
    for (const socket of sockets) socket.destroy();
  };
  return { host: `127.0.0.1:${server.address().port}`, stop };
}

/** Runs a server on loopback for the current test, and gives its address. It takes a server or an HTTP handler. */
export async function serve(server = echo, scheme = "http") {
  const { host, stop } = await listen(typeof server === "function" ? http.createServer(server) : server);
  onTestFinished(stop);
  return `${scheme}://${host}`;
}

/** The variables of the docs' examples: `URL` is the address of an `echo` server while the file's tests run. */
export function useExampleServer() {
  const variables = { URL: "" };
  let server = { host: "", stop() {} };
  beforeAll(async () => {
    server = await listen(http.createServer(echo));
    variables.URL = `http://${server.host}`;
  });
  afterAll(() => server.stop());
  return variables;
}

/** For a program that cannot choose a port itself. */
export async function freePort() {
  const { host, stop } = await listen(http.createServer());
  stop();
  return host.split(":")[1];
}
