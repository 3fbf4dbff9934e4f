import { expect, test } from "vitest";
import { printed, refusal, seededRandom } from "./support.js";

const CONVERT = "YML.Json|$$T|$$J\nPRT.$$J";

test.each([
  [
    "[12345678901234567890, 1.10, +.5, 1., -0.1e+3, 0x1F, 0o17, 010]",
    "[12345678901234567890,1.10,0.5,1,-0.1e+3,31,15,10]",
  ],
  ["[no, on, 1:30, 2031-04-09, '1', .inf, ~, True]", '["no","on","1:30","2031-04-09","1",".inf",null,true]'],
  [
    "2: a\n010: b\n1.10: c\ntrue:\n__proto__: d",
    '{"2":"a","010":"b","1.10":"c","true":null,"__proto__":"d"}',
  ],
  ["\ufeffa: |\r\n  x\r\n  y\r\nb: >-\r  p\r  q", '{"a":"x\\ny\\n","b":"p q"}'],
  [
    "a: &x {p: 1, q: 2}\nb: {q: 3, <<: [*x, {p: 9, r: 4}]}\nc: {<<: *x, p: 5, '<<': 6}",
    '{"a":{"p":1,"q":2},"b":{"q":3,"p":1,"r":4},"c":{"p":5,"q":2,"<<":6}}',
  ],
  ["[&a 1, *a, &a 2, *a, k: v, {? x}, {: y}]", '[1,1,2,2,{"k":"v"},{"x":null},{"":"y"}]'],
  ["[!Ref name, !!str 1, !!float 1, !!binary aGk=]", '[{"!Ref":"name"},"1",1,"aGk="]'],
  ["---\na: 1\n---\n# nothing\n---\nnull\n...\n", '[{"a":1},null]'],
  ["---\na: 1\n---\n", '{"a":1}'],
  ["[".repeat(500) + "]".repeat(500), "[".repeat(500) + "]".repeat(500)],
])("case %# is converted", async (T, expected) => {
  expect(await printed(CONVERT, { var: { T } })).toBe(expected);
});

const multiplying = Array.from(
  { length: 12 },
  (_, n) => `a${n + 1}: &a${n + 1} [${Array(9).fill(`*a${n}`)}]`,
);
const deepening = Array.from({ length: 600 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}]`);

test.each([
  [/on line 3, column 1: the key "a" is in one mapping twice/, "a: 1\nb: 2\na: 1"],
  [/on line 2, column 1: Tabs are not allowed/, "a:\n\tb: 1"],
  [/on line 3/, "a: 1\n---\nb: [1, 2"],
  [/Missing closing "quote/, 'a: "cut of'],
  [/the alias \*x has no anchor/, "a: &x 1\n---\nb: *x"],
  [/inside its own anchor/, "&x [*x]"],
  [/template/, "a: {{ name }}"],
  [/<< takes a mapping/, "<<: 1"],
  [/"x" is no !!int/, "!!int x"],
  [/holds no document/, "# nothing\n"],
  [/FIL.Read/, "config/app.yml"],
  [/expand to at most 64 Mi/, `a0: &a0 lol\n${multiplying.join("\n")}`],
  [/nested at most 500 deep/, `a0: &a0 x\n${deepening.join("\n")}`],
  [/nested at most 500 deep/, "[".repeat(100_000)],
  [/nested at most 500 deep/, `${"- ".repeat(100_000)}a`],
  [/at most 500,000 keys and values/, `[${"a,".repeat(500_000)}]`],
])("%s (%#)", async (message, T) => {
  expect(await refusal(CONVERT, { var: { T } })).toMatch(message);
});

test("JSON is YAML, and comes back as it is", async () => {
  const { pick, several, below } = seededRandom(26);
  const text = () =>
    several(0, 4, () => pick("a", "1", ": ", " #", "\n", '"', "\\", "é😀", "*", "<<", "null")).join("");
  const value = (depth) =>
    depth === 0
      ? pick(text(), below(2000) / 8 - 100, 1e21, true, null)
      : pick(
          several(0, 4, () => value(below(depth))),
          Object.fromEntries(several(0, 4, () => [text(), value(below(depth))])),
        );
  const documents = several(200, 200, () => value(4));
  const T = documents.map((document) => JSON.stringify(document, null, below(3))).join("\n---\n");
  expect(JSON.parse(await printed(CONVERT, { var: { T } }))).toEqual(documents);
});
