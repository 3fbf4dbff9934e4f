// A small price service on the loopback address. It writes its URL into the file that its argument names.
import fs from "node:fs";
import http from "node:http";

const CENTS = { pencil: 45, notebook: 320, stapler: 899, lamp: 2450, chair: 11900 };

function answer(url, authorization) {
  if (authorization !== `Bearer ${process.env.SHOP_TOKEN}`) return [401, { error: "wrong token" }];
  if (url.pathname === "/health") return [200, { status: "up" }];
  const item = url.searchParams.get("item");
  if (!Object.hasOwn(CENTS, item)) return [404, { error: `no item ${item} for ${authorization}` }];
  const quantity = Number(url.searchParams.get("quantity"));
  const percent = quantity >= 100 ? 80 : quantity >= 10 ? 95 : 100;
  return [200, { total: (Math.round((CENTS[item] * quantity * percent) / 100) / 100).toFixed(2) }];
}

const server = http.createServer((request, response) => {
  const url = new URL(request.url, "http://127.0.0.1");
  const [status, body] = answer(url, request.headers.authorization);
  response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
});

server.listen(0, "127.0.0.1", () => {
  const [, , file] = process.argv;
  fs.writeFileSync(`${file}.new`, `http://127.0.0.1:${server.address().port}`);
  fs.renameSync(`${file}.new`, file);
});
