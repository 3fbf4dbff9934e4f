import { jsonpath } from "json-p3";
import { expect, test } from "vitest";
import { runSource } from "../support/script.js";
import { printed, refusal, seededRandom } from "./support.js";

const ALL = "JSN.All|$$T|$$P|1\nARR.Join|1|,|$$ALL\nPRT.$$ALL";
const T = `{"limit": 2, "wanted": 9007199254740993, "years": {"2031": "b", "total": "c", "2030": "a"}, "a": [
  {"n": 1, "p": 0.25, "s": "a1", "id": 9007199254740992, "parts": [{"size": 1}]},
  {"n": 2, "p": 0.75, "s": "O'B", "id": 9007199254740993, "parts": [{"size": 3}]},
  {"n": 3, "p": 5e-1, "s": "a-b", "id": 9.007199254740994e15, "parts": []},
  {"n": 4, "p": -0.5, "s": null, "id": 1, "parts": []},
  {"n": 5, "p": 0, "s": "😀", "id": 2, "parts": []}]}`;

test.each([
  ["a[?@.p>0.5].n", "2"],
  ["a[?@.p==0.50].n", "3"],
  ["a[?@.p<=0e0].n", "4,5"],
  ["a[?search(@.s,'\\\\d')].n", "1"],
  ["a[?match(@.s,'(?i)A\\\\w')].n", "1"],
  ["a[?match(@.s,'a.*?b')].n", "3"],
  [`a[?search(@.s,"O'B")].n`, "2"],
  ["a[?match(@.s,'a\\\\-b')].n", "3"],
  ["a[?match(@.s,'.*')].n", "1,2,3,5"],
  ["a[?match(@.s,'^a')].n", ""],
  ["a[?match(@.s,'a|a1')].n", "1"],
  ["a[?match(@.n,'1')].n", ""],
  ["a[?search(@.s,'')].n", "1,2,3,5"],
  ["a[?length(@.s)==1].n", "5"],
  ["a[?@.parts[?@.size>$.limit]].n", "2"],
  ["a[?9007199254740993==@.id].n", "2"],
  ["a[?@.id==9007199254740992].n", "1"],
  ["a[?@.id==$.wanted].n", "2"],
  ["a[?@.id>$.wanted].n", "3"],
  ["years.*", "b,c,a"],
  ["years", '{"2031":"b","total":"c","2030":"a"}'],
])("%s finds %j", async (P, expected) => {
  expect(await printed(ALL, { var: { T, P } })).toBe(expected);
});

test.each(
  [
    ["a[?search(@.s,'(')]", /the pattern "\(" is not valid/],
    ["a[?search(@.s,'\\d')]", /a backslash in a string is written twice/],
    ["a[?@.p>01]", /is no JSONPath: invalid number/],
    ["a[?!@.n==1]", /a test cannot be compared/],
    ["a[?length(@.s) && @.n]", /a value must be compared/],
    [`a[?${"(".repeat(20_000)}@${")".repeat(20_000)}]`, /nested too deep/],
  ].map(([path, message]) => [path.slice(0, 40), path, message]),
)("%s is an error", async (_, P, message) => {
  expect(await refusal(ALL, { var: { T, P } })).toMatch(message);
});

test.each([
  ["a pattern that backtracks", JSON.stringify([`${"a".repeat(60)}!`]), "[?match(@,'(a+)+')]"],
  ["filters within filters", "[".repeat(400) + "]".repeat(400), "$..[?@..[?@..[?@..[?@..x]]]]"],
])("%s ends at the time limit", async (_, T, P) => {
  expect((await runSource(`'@timeout 0.3\n${ALL}`, { var: { T, P } })).status).toBe("timeout");
});

test("generated paths find what json-p3 finds, where JavaScript's values lose nothing", async () => {
  const { pick, several, below } = seededRandom(23);
  const scalar = () => pick(0, 1, 2, -1, 1.5, "a", "b", "", true, false, null);
  const name = () => pick("a", "b", "c");
  const value = (depth) =>
    pick(
      scalar,
      () => (depth === 0 ? scalar() : several(0, 4, () => value(depth - 1))),
      () => (depth === 0 ? scalar() : Object.fromEntries(several(1, 4, () => [name(), value(depth - 1)]))),
    )();
  const bound = () => pick("", below(7) - 3);
  const operand = () =>
    pick(
      "@",
      `@.${name()}`,
      "@[0]",
      "$[1]",
      `length(@.${name()})`,
      "count(@.*)",
      "value(@..a)",
      JSON.stringify(scalar()),
    );
  const comparison = () => `${operand()} ${pick("==", "!=", "<", "<=", ">", ">=")} ${operand()}`;
  const filter = () =>
    pick(comparison(), `!@.${name()}`, `@..${name()}`, `${comparison()} || !(${comparison()}) && @.a`);
  const selector = () =>
    pick(
      `'${name()}'`,
      "*",
      below(5) - 2,
      `${bound()}:${bound()}:${bound()}`,
      `?${filter()}`,
      `?${filter()}`,
    );
  let finds = 0;
  for (let round = 0; round < 10; round++) {
    const document = several(4, 6, () => value(3));
    // Each starts with `..`, as JSN.All refuses a name that a path from the top does not find.
    const paths = several(
      100,
      100,
      () => `$${several(1, 2, () => `..[${several(1, 2, selector)}]`).join("")}`,
    );
    const expected = paths.map((path) =>
      jsonpath
        .query(path, document)
        .values()
        .map((found) => (typeof found === "string" ? found : JSON.stringify(found)))
        .join(),
    );
    const source = `FOR.Lines|paths|$$P\n${ALL}\nNEX.`;
    const { output } = await runSource(source, {
      files: { paths: paths.join("\n") },
      var: { T: JSON.stringify(document) },
    });
    expect(paths.map((path, index) => [path, output[index]])).toEqual(
      paths.map((path, index) => [path, expected[index]]),
    );
    finds += expected.filter(Boolean).length;
  }
  expect(finds).toBeGreaterThan(500);
});
