// Prints the answer to `node get.mjs URL`, whatever its status, with the token from SHOP_TOKEN.
import http from "node:http";

const headers = { authorization: `Bearer ${process.env.SHOP_TOKEN}` };
http.get(process.argv[2], { headers, agent: false }, (response) => response.pipe(process.stdout));
