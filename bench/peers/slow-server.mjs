// slow-server.mjs COMMAND...: runs the command with URL set to a loopback server that answers after 100 ms,
// and prints how many seconds it took. The server's start is thus no part of the time.
import { spawn } from "node:child_process";
import { once } from "node:events";
import http from "node:http";

const server = http.createServer((request, response) => {
  setTimeout(
    () => response.setHeader("content-type", "application/json").end(JSON.stringify({ path: request.url })),
    100,
  );
});
await once(server.listen(0, "127.0.0.1"), "listening");

const [program, ...args] = process.argv.slice(2);
const env = { ...process.env, URL: `http://127.0.0.1:${server.address().port}` };
const startedAt = performance.now();
const [code] = await once(spawn(program, args, { env, stdio: ["ignore", "ignore", "inherit"] }), "exit");
console.log((performance.now() - startedAt) / 1000);
process.exit(code);
