import { expect, test } from "vitest";
import { runSource } from "../support/script.js";

const J = JSON.stringify({
  mock: true,
  timeoutMs: 5,
  password_age: 3,
  none: [],
  users: { anne: 1 },
  orders: [
    { id: 1, total: 5, code: "500", paid: "true", state: "new", net: 1, size: "n/a" },
    { id: 2, total: 5.0, code: "200", paid: "false", state: "new", net: "-3", size: 4, note: "x" },
  ],
});
const X = `<r xmlns:e="urn:e"><e:Error/><warnings/><mock>1</mock><timeout-ms>5</timeout-ms>
  <testsuite failures="0" errors="0" time="1.0" net="1" id="A"><case/></testsuite>
  <testsuite failures="3" errors="0" time="1" net="-3,50" id="B"/></r>`;
const files = {
  "a.ini": "[database]\nconnect_timeout = 5\nport = 1\n[server 1]\n",
  "empty.ini": "; nothing yet\n",
  "plain.env": "A=1\n",
  "a.json": '{\n  "db": {\n    "port": 1\n  }\n}',
  "a.yml": "db:\n  port: 1\n",
  "a.xml": "<db port='1'/>",
  names: "anna\n",
  "records.jsonl": '{"note_id": 1}\n{"note": "a"}\n',
};

async function warningsOf(source) {
  const { status, failure, diagnostics } = await runSource(source.replaceAll(" ⏎ ", "\n"), {
    files,
    var: { J, X },
  });
  expect(status, failure?.message).toBe("passed");
  return diagnostics.map(({ code, message }) => `${code}: ${message}`);
}

test.each([
  ["XML.Get|$$X|//testsuite/@failures", /^several-answers: .*2 values, among them "0" and "3"/],
  ["XML.Get|$$X|number(//testsuite/@failures)", /^several-answers/],
  ["JSN.Get|$$J|orders[*].id", /^several-answers: .*"1" and "2"/],
  ["JSN.All|$$J|orders[?@.totl<0]|1", /^near-miss: there is no member "totl", but there is "total"/],
  ["JSN.All|$$J|orders[?@.Note]|1", /^near-miss: .*"note"/],
  ["JSN.All|$$J|$..Total|1", /^near-miss: .*"total"/],
  ["JSN.Get|$$J|Mock||false", /^near-miss: .*"mock"/],
  ["JSN.Get|$$J|timeout||0", /^near-miss: .*"timeoutMs"/],
  ["JSN.Get|$$J|mock ⏎ JSN.Get|$$J|mokc||false", /^near-miss/],
  ["XML.Get|$$X|count(//Error)", /^near-miss: there is no element "Error", but there is "e:Error"/],
  ["XML.All|$$X|//e:error|1", /^near-miss: .*"e:Error"/],
  ["XML.All|$$X|//testsuite[@failure>0]|1", /^near-miss: there is no attribute "failure"/],
  ["XML.Get|$$X|/r/timeout||0", /^near-miss: .*"timeout-ms"/],
  ["INI.Get|a.ini|databse|port||0", /^near-miss: there is no section "databse"/],
  ["INI.Get|a.ini|database|prot||0", /^near-miss: there is no key "prot"/],
  [
    "JSN.All|$$J|orders[?@.amount<0]|1",
    /^absent-member: .*"amount", which no element has: there are "id", "total"/,
  ],
  ["JSN.All|$$J|orders[*][?@.total<0]|1", /^absent-member/],
  ["JSN.All|$$J|orders[?match(@.status,'bad')]|1", /^absent-member/],
  ["XML.All|$$X|//testsuite[@broken>0]|1", /^absent-member/],
  ["JSN.All|$$J|orders[?@.code>=500]|1", /^mixed-types: .*the text "500"/],
  ["JSN.All|$$J|orders[?@.state==1]|1", /^mixed-types: .*the text "new"/],
  ["JSN.All|$$J|orders[?@.id=='1']|1", /^mixed-types/],
  ["JSN.All|$$J|orders[?@.net<0]|1", /^mixed-types: .*"-3"/],
  ["JSN.All|$$J|orders[?@.paid==true]|1", /^mixed-types/],
  ["XML.All|$$X|//testsuite[@net<0]|1", /^mixed-types: .*"-3,50"/],
  ["XML.All|$$X|//testsuite[@id=7]|1", /^mixed-types/],
  ["INI.Get|a.json|db|port||0", /^not-ini: .*a.json is JSON/],
  ["INI.Get|a.xml|db|port||0", /^not-ini: .*is XML/],
  ["INI.Get|a.yml|db|port||0", /^not-ini/],
])("%s warns", async (source, message) => {
  expect(await warningsOf(source)).toEqual([expect.stringMatching(message)]);
});

test.each([
  "XML.Get|$$X|//testsuite/@errors",
  "XML.Get|$$X|//testsuite/@time",
  "XML.Get|$$X|(//testsuite/@failures)[1]",
  "XML.Get|$$X|sum(//testsuite/@failures)",
  "XML.Get|$$X|count(//failure)",
  "XML.Get|$$X|count(//warning)",
  "XML.All|$$X|//testsuite[failure/@type='x']|1",
  "XML.All|$$X|//testsuite[@broken and @broken>0]|1",
  "XML.All|$$X|//none[@broken>0]|1",
  "JSN.Get|$$J|orders[*].total",
  "JSN.Get|$$J|debug||false",
  "JSN.All|$$J|$..password|1",
  "JSN.All|$$J|none[?@.total<0]|1",
  "JSN.All|$$J|orders[?@.error]|1",
  "JSN.All|$$J|orders[?@.error.code>=500]|1",
  'JSN.All|[{"error": null}]|[?@.error.code>=500]|1',
  "JSN.All|$$J|orders[?@.note=='y']|1",
  "JSN.All|$$J|orders[?@.state=='refund' && @.reason=='x']|1",
  "JSN.All|$$J|orders[?@.size>9]|1",
  "JSN.All|$$J|orders[?@.total=='n/a']|1",
  "FOR.Lines|names|$$N ⏎ JSN.Get|$$J|users.$$N|$$R|0 ⏎ NEX.",
  "FOR.Lines|records.jsonl|$$L ⏎ JSN.Get|$$L|note|$$R|none ⏎ NEX.",
  "INI.Get|a.ini|database|connect_timeout ⏎ INI.Get|a.ini|database|timeout||9",
  "INI.Get|a.ini|server 2|port||0",
  "INI.Get|a.ini|log|level||info",
  "INI.Get|empty.ini|log|level||info",
  "INI.Get|plain.env||B||0",
  "INI.Get|missing.ini|log|level||info",
])("%s is quiet", async (source) => {
  expect(await warningsOf(source)).toEqual([]);
});

test("an error that names what is missing gets no warning besides", async () => {
  const { status, diagnostics } = await runSource("JSN.Get|$$J|Mock", { var: { J } });
  expect([status, diagnostics]).toEqual(["error", []]);
});
