// Prints the answer to `node get.mjs URL`, whatever its status, with the token from SHOP_TOKEN.
const headers = { authorization: `Bearer ${process.env.SHOP_TOKEN}` };
const response = await fetch(process.argv[2], { headers });
console.log(await response.text());
