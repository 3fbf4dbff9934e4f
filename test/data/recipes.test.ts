import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { NODE_EXE } from "../../scripts/wine/stage.mjs";
import { useWine } from "../desktop/support/systems.js";
import { mrl, PROJECT } from "../support/cli.js";
import { readText, tempFolder } from "../support/folder.js";
import "../support/http-server.js";
import { runSource } from "../support/script.js";
import { rowsXml, workbookOf, zipOf } from "../support/zip.js";

const RECIPES = Object.fromEntries(
  Array.from(
    readText(PROJECT, "docs/recipes.md").matchAll(/^## (.+?)\n.*?```\n(.*?)```/gms),
    ([, title, source]) => [title, source],
  ),
);

const hoursAgo = (hours) => new Date(Date.now() - hours * 3_600_000).toISOString().replace("T", " ");
const ORDERS =
  'Orders;;;\r\n;;;\r\nOrder;Customer;Email;Amount\r\n1;"M\xf6bel; S\xf6hne";a@b.example;1.234,10\r\n' +
  '2;Pont;c@d.example;0,10\r\n3;"M\xf6bel; S\xf6hne";a@b.example;0,20\r\n';
const SERVER = `const [mode, value] = process.argv.slice(2);
const net = require("node:net");
if (mode === "--ask") net.connect(Number(value), "127.0.0.1").pipe(process.stdout);
else {
  const server = net.createServer((socket) => socket.end('{"status": "ready"}'));
  const log = () => require("node:fs").writeFileSync(value, "listening on port " + server.address().port + "\\n");
  setTimeout(() => server.listen(0, "127.0.0.1", log), 200);
}`;

const stock = (count) =>
  workbookOf(
    rowsXml([
      ["Item", "Count", "Counted on"],
      ["tea", count, "2031-04-09"],
      ["Total", count],
    ]),
  ).toString("latin1");
const MANIFEST = `file,sha256\nin/a.txt,${createHash("sha256").update("one").digest("hex")}\n`;
const delivery = (text) => zipOf({ "manifest.csv": MANIFEST, "in/a.txt": text }).toString("latin1");
const rotated = (text) => gzipSync(text).toString("latin1");

const GOOD = {
  "booked.csv":
    'Amount,Order,Customer,Booked on\n0.2,3,M\xf6bel; S\xf6hne,today\n"1,234.10",1,M\xf6bel; S\xf6hne,today\n0.1,2,Pont,today\n',
  "stock.xlsx": stock(3),
  "delivery.zip": delivery("one"),
  "logs/app.log": "INFO started\n",
  "logs/app.log.2.gz": rotated("INFO stopped\n"),
  "orders.csv": ORDERS,
  "ledger.json":
    '{"customers": [{"name": "M\\u00f6bel; S\\u00f6hne", "total": 1234.30}, {"name": "Pont", "total": 0.1}]}',
  "service.log": `${hoursAgo(25)} ERROR disk full\n  at write\n${hoursAgo(1)} INFO started\n`,
  "shop.ini": "[Database]\r\nHost = db.example\r\n",
  "settings.json": '{"logging": {}}',
  "web.config": '<configuration><appSettings><add key="Timeout" value="30"/></appSettings></configuration>',
  "compose.yml":
    "x-defaults: &defaults\n  restart: always\nservices:\n  web:\n    <<: *defaults\n    image: shop:1.10\n" +
    "    deploy: {replicas: 2}\n  db:\n    image: postgres:16-alpine\n",
  "report.js": 'console.log("Sales " + new Date().toISOString().slice(0, 10) + "\\nnorth 12")',
  "expected/report.txt": "Sales DATE\r\nnorth 12\r\n",
  "add.js": `const sum = require("node:fs").readFileSync(0, "utf8").split("\\n").reduce((a, b) => a + Number(b), 0);
    if (Number.isNaN(sum)) { console.error("not a number"); process.exitCode = 2; }
    else console.log(sum.toFixed(2), process.env.CURRENCY);`,
  "server.js": SERVER,
  "shop.js": `const server = require("node:http").createServer(async (request, response) => {
      const body = await require("node:stream/consumers").text(request);
      if (body === "user=ann&password=open+sesame") response.end('{"token": "k3y-4-t0day"}');
      else if (request.headers.authorization !== "Bearer k3y-4-t0day") response.writeHead(401).end();
      else response.writeHead(201).end(JSON.stringify({ ...JSON.parse(body), id: 7, paid: true }));
    }).listen(0, "127.0.0.1", () => console.log("listening on http://127.0.0.1:" + server.address().port));`,
  "setup.js": `const io = require("node:readline").createInterface(process.stdin, process.stdout);
    io.question("Name of the shop: ", (name) =>
      io.question("Create " + name.toLowerCase() + ".ini? [y/n] ", (answer) => process.exit(answer === "y" ? 0 : 1)));`,
  "import.js": `const text = require("node:fs").readFileSync(process.argv[2], "latin1");
    for (const [, id, amount] of text.matchAll(/^(\\d+);.*;(.+)$/gm))
      console.log("insert into orders values (" + id + ", " + amount.replace(/[.,]/g, "") + ");");`,
};

/** For each recipe: a file, a change that spoils it, and what the failure must say. */
const BAD = {
  "Validate a CSV file": ["orders.csv", "\n3;", "\n1;", "order 1 is on line 4 too"],
  "Totals by key": ["orders.csv", "0,20", "0,21", "the total of Möbel; Söhne differs"],
  "Reconcile two exports": ["booked.csv", "0.2,", "0.21,", "the tables differ at Order=3, column Amount"],
  "A workbook": ["stock.xlsx", stock(3), stock(-1), "the count of tea is negative"],
  "A zip delivery": ["delivery.zip", delivery("one"), delivery("two"), "in/a.txt is not the file"],
  "Rotated logs": ["logs/app.log.2.gz", rotated("INFO stopped\n"), rotated("ERROR\n"), "contains the part"],
  "A log's last 24 hours": ["service.log", "INFO", "ERROR", "ERROR started"],
  "Config values": ["web.config", "30", "90", "does not hold"],
  "A YAML config": [
    "compose.yml",
    "replicas: 2",
    "replicas: '2'",
    "the documents differ at $.deploy.replicas",
  ],
  "A golden file": ["expected/report.txt", "12", "13", "the text differs"],
  "A program with input": ["add.js", "exitCode = 2", "exitCode = 0", "must give exit code 2"],
  "Waiting for a server": ["server.js", "ready", "busy", "the values differ"],
  "Logging in and posting JSON": ["shop.js", "paid: true", 'paid: "true"', "differ at $.paid"],
  "Answering a prompt": ["setup.js", '=== "y"', '=== "yes"', "the set-up failed"],
  "A database after an import": ["import.js", "[.,]", "[.]|,.*", "order 1 has another amount"],
};

function suite() {
  const files = Object.entries(RECIPES).flatMap(([title, source], index) => {
    const [name, old, spoilt] = BAD[title];
    const kinds = { good: GOOD, bad: { ...GOOD, [name]: GOOD[name].replace(old, () => spoilt) } };
    return Object.entries(kinds).flatMap(([kind, data]) =>
      Object.entries({ ...data, "recipe.mrl": source }).map(([file, text]) => [
        `${kind}/${index}/${file}`,
        Buffer.from(text, "latin1"),
      ]),
    );
  });
  return tempFolder(Object.fromEntries(files));
}

async function expectRightVerdicts(run) {
  const cwd = suite();
  await run(cwd, ["run", "good", "bad", "--json", "run.json"]);
  const { scripts } = JSON.parse(readText(cwd, "run.json"));
  const verdicts = scripts.map(({ path: file, status, failure }) => [file, [status, failure?.message]]);
  const expected = Object.keys(RECIPES).flatMap((title, index) => [
    [`good/${index}/recipe.mrl`, ["passed", undefined]],
    [`bad/${index}/recipe.mrl`, ["failed", expect.stringContaining(BAD[title][3])]],
  ]);
  expect(Object.keys(RECIPES)).toEqual(Object.keys(BAD));
  expect(Object.fromEntries(verdicts)).toEqual(Object.fromEntries(expected));
}

test("each recipe passes with good data, and fails with bad", () => expectRightVerdicts(mrl));

test.each([`${new Date().toISOString()} ERROR x`, `${hoursAgo(1).slice(0, 19)}Z [ERROR] x`])(
  "the log recipe sees a fresh error, however its time and level are written (%#)",
  async (line) => {
    const files = { "service.log": `${line}\n` };
    expect(await runSource(RECIPES["A log's last 24 hours"], { files })).toMatchObject({
      status: "failed",
      failure: { message: line },
    });
  },
);

const OTHER_FORMATS = {
  "shop.js": 'console.log("started on port 80")',
  "setup.js": 'console.log("Shop?")',
  "orders.csv": "Order;Customer;Email;Amount\n",
  "ledger.json": '{"customers": []}',
  "service.log": `{"time": "${hoursAgo(1)}", "level": "error"}\n`,
  "settings.json": '{"log": {"verbosity": "debug"}}',
  "compose.yml": "version: 3\n",
  "report.js": "",
  "add.js": "",
  "stock.xlsx": workbookOf(
    rowsXml([
      ["Article", "Pieces"],
      ["tea", 1],
      ["Total", 1],
    ]),
  ),
  "delivery.zip": zipOf({ "in/a.txt": "one" }),
  "logs/app.log": '{"level": "error"}\n',
  "logs/app.log.2.gz": gzipSync('{"level": "info"}\n'),
  "server.js": SERVER.replace("status", "state"),
};

test.each(Object.entries(RECIPES))(
  "%s does not pass when it recognises nothing, strict or not",
  async (_, source) => {
    expect(source).toContain("'@strict 2\n");
    const files = { ...GOOD, ...OTHER_FORMATS };
    expect((await runSource(source.replace("'@strict 2", ""), { files })).status).toMatch(/failed|error/);
  },
);

test("the totals recipe refuses a ledger that has one customer twice and lacks another", async () => {
  const files = {
    "orders.csv": "customer,amount\nA,4\nB,3\n",
    "ledger.json": JSON.stringify({ customers: Array(2).fill({ name: "A", total: 4 }) }),
  };
  expect(await runSource(RECIPES["Totals by key"], { files })).toMatchObject({
    status: "error",
    failure: { message: expect.stringContaining('"A"') },
  });
});

describe("under Wine", () => {
  const wine = useWine();
  test("each recipe passes with good data, and fails with bad", () =>
    expectRightVerdicts((cwd, args) =>
      wine.mrl(cwd, args, { WINEPATH: `Z:${path.dirname(NODE_EXE).replaceAll("/", "\\")}` }),
    ));
});

test("the example orders-are-valid refuses the quantity none, and names its line", async () => {
  const example = path.join(PROJECT, "examples/suite/import");
  const files = { "data/orders.csv": readText(example, "data/orders.csv").replace(";12;", ";none;") };
  expect(
    await runSource(fs.readFileSync(path.join(example, "orders-are-valid.mrl")), { files }),
  ).toMatchObject({
    status: "error",
    failure: {
      message: '"none" in the column "quantity" is not a number',
      data: { file: "data/orders.csv", line: 3 },
    },
  });
});
