// bare-client.mjs COUNT IN_FLIGHT: makes and checks the requests with Node's own client, over kept connections.
import assert from "node:assert/strict";
import http from "node:http";
import { text } from "node:stream/consumers";

const [count, inFlight] = process.argv.slice(2).map(Number);
let next = 0;

async function work() {
  while (next < count) {
    const path = `/orders/${next++}`;
    const response = await new Promise((resolve) => http.get(process.env.URL + path, resolve));
    assert.equal(response.statusCode, 200);
    assert.ok((await text(response)).includes(`"${path}"`));
  }
}

await Promise.all(Array.from({ length: inFlight }, work));
