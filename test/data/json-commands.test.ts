import { isDeepStrictEqual } from "node:util";
import { describe, expect, test } from "vitest";
import { runSource } from "../support/script.js";
import { printed, refusal, seededRandom } from "./support.js";

describe("JSN.Type", () => {
  test("tells all six types apart, and has a default", async () => {
    const T = '["true", true, 12345678901234567890, null, [], {}]';
    const source = "FOR.$$I|0|6\nJSN.Type|$$T|[$$I]|$$R|none\nPRT.$$R\nNEX.";
    expect(await printed(source, { var: { T } })).toBe(
      "string / boolean / number / null / array / object / none",
    );
  });

  test("what is missing is an error", async () => {
    expect(await refusal('JSN.Type|{"paid": 1}|payd')).toMatch(/did you mean paid/);
  });
});

describe("JSN.Set", () => {
  const set = (rest) => `JSN.Set|$$D|${rest}\nJSN.Type|$$D|$\nPRT.$$D`;

  test.each([
    ["", "a.b|1", '{"a":{"b":"1"}}'],
    ["", "[0].a[0]|1.10|json", '[{"a":[1.10]}]'],
    ["{}", '["a \\"b"]|C:\\x$tab$"é"$lf$', '{"a \\"b":"C:\\\\x\\t\\"é\\"\\n"}'],
    ["{}", "__proto__.a|", '{"__proto__":{"a":""}}'],
    ['{"id": 9007199254740993, "a": 1}', "a|[1, /* c */ 2,]|JSON", '{"id": 9007199254740993, "a": [1,2]}'],
    ['{"a": 1}', "b|x", '{"a": 1, "b": "x"}'],
    ['{\r\n\t// c\r\n\t"a": 1,\r\n}', "b|x", '{ / \t// c / \t"a": 1, / \t"b": "x", / }'],
    ['{"a": null}', "a.b|x", '{"a": {"b":"x"}}'],
    ["[1, 2]", "[2]|3|json", "[1, 2, 3]"],
    ["[1, 2]", "[-1]|3|json", "[1, 3]"],
    ["[1]", "$|true|json", "true"],
    ['[{"id":1},{"id":2},{"id":2}]', "[?@.id==2].on|y", '[{"id":1},{"id":2,"on":"y"},{"id":2,"on":"y"}]'],
    ['{"a":{"a":1},"b":[{"a":2}]}', "$..a|x", '{"a":"x","b":[{"a":"x"}]}'],
    ["[{}]", "[0,0].a|x", '[{"a":"x"}]'],
  ])("in %j, %s", async (D, rest, expected) => {
    expect(await printed(set(rest), { var: { D } })).toBe(expected);
  });

  test.each([
    ["[1]", "[2]|x", /cannot set \$\[2\]: \$ has 1 element$/],
    ["[]", "[-1]|x", /has 0 elements/],
    ["{}", "a[1]|x", /\$.a has no elements, so the next is \[0\]/],
    ['{"a": "b"}', "a.b|x", /\$.a is a string/],
    ["[]", "a|x", /\$ is an array/],
    ['{"a": 1, "a": 2}', "a|x", /twice/],
    ["[]", "[?@.id==1].a|x", /nothing to set/],
    ["{}", "a|yes|json", /the value is not JSON/],
    ["{}", "a||json", /the value is not JSON/],
    ["{}", "a|x|y", /only json can follow the value/],
    ["<a/>", "a|x", /the variable's text is not JSON/],
  ])("in %j, %s is an error", async (D, rest, message) => {
    expect(await refusal(set(rest), { var: { D } })).toMatch(message);
  });

  test("a run of changes gives what the same changes give in JavaScript", async () => {
    const { pick, several, below } = seededRandom(26);
    const D = '\ufeff{\n  "a": [1, {"b": null}], // c\n  "b": {"a": "x",},\n  "c": []\n}';
    const model = { a: [1, { b: null }], b: { a: "x" }, c: [] };
    const steps = several(400, 400, () => {
      let [container, key] = [model, pick("a", "b", "c")];
      let path = key;
      while (container[key] && typeof container[key] === "object" && below(8) > 0) {
        container = container[key];
        key = Array.isArray(container) ? below(container.length + 1) : pick("a", "b", "c", "d");
        path += `[${JSON.stringify(key)}]`;
      }
      const json = pick("1", '"long text"', "null", "[]", "{}", '[[],{"a":2}]', '{"b":[3],"c":{}}');
      container[key] = JSON.parse(json);
      return `JSN.Set|$$D|${path}|${json}|json\nTST.Json|$$D|${JSON.stringify(model)}`;
    });
    expect(await runSource(steps.join("\n"), { var: { D } })).toMatchObject({ status: "passed" });
  });

  test("any name and any text come back from JSON.parse", async () => {
    const { pick, several } = seededRandom(26);
    const text = () =>
      several(0, 6, () => pick('"', "\\", "\n", "\0", "é", "😀", "}", ",", "//", "$", "|", "\u2028")).join(
        "",
      );
    for (let round = 0; round < 50; round++) {
      const [name, V] = [text().replaceAll("\0", ""), text()];
      const { output } = await runSource("JSN.Set|$$D|k|1\nJSN.Set|$$D|$$P|$$V\nPRT.$$D", {
        var: { P: `[${JSON.stringify(name)}]`, V },
      });
      expect(JSON.parse(output[0])).toEqual({ k: "1", [name]: V });
    }
  });
});

describe("TST.Json", () => {
  const compare = (A, E, O = "") => runSource("TST.Json|$$A|$$E|$$O", { var: { A, E, O } });

  test.each([
    ['{"a": 1.0, "b": [1e2, -0]}', '{"b": [100, 0], "a": 1}', "", []],
    ['{"paid": "true", "n": null}', '{"paid": true, "n": 0}', "", ['$.paid: "true", true', "$.n: null, 0"]],
    ["[9007199254740993]", "[9007199254740992]", "", ["$[0]: 9007199254740993, 9007199254740992"]],
    [
      '{"a b": [1], "x": {}}',
      '{"a b": [1, 2], "y": null}',
      "",
      ['$["a b"][1]: -, 2', "$.y: -, null", "$.x: {}, -"],
    ],
    ["[]", "{}", "", ["$: [], {}"]],
    ["[1, 2]", "[2, 1]", "", ["$[0]: 1, 2", "$[1]: 2, 1"]],
    [
      '{"id": 1, "a": [{"at": 1, "b": 2}], "c,d": 1}',
      '{"a": [{"at": 2, "b": 2}]}',
      'Ignore=id, $..at, ["c,d","e"]',
      [],
    ],
    ['[{"debug": true}, 1, 2]', "[1, 3]", "Ignore=[?@.debug]", ["$[2]: 2, 3"]],
    ['{"a": [{"b": 1, "c": 2}], "d": 3}', '{"a": [{"b": 1}]}', "Subset=yes", []],
    ['{"a": [1], "d": 3}', '{"a": [], "e": null}', "Subset=yes", ["$.a[0]: 1, -", "$.e: -, null"]],
    ['[[1, 2.0], "a"]', '["a", [2, 1]]', "Order=any", []],
    ["[1, 1, 2]", "[1, 2, 2]", "Order=any", ["$[2]: -, 2", "$[1]: 1, -"]],
    [
      '[{"id": 2, "n": 0}, {"id": 1, "n": 5}]',
      '[{"id": 1, "n": 6}, {"id": 2, "n": 7}]',
      "Order=any",
      ["$[1].n: 5, 6", "$[0].n: 0, 7"],
    ],
    ['[{"a": 1, "b": 2}, {"a": 1}]', '[{"a": 1}, {"b": 2}]', "Subset=yes;Order=any", []],
  ])("%s and %s with %j", async (A, E, O, expected) => {
    const { status, failure } = await compare(A, E, O);
    const listed = (failure?.differences.listed ?? []).map(
      ({ place, actual = "-", expected = "-" }) => `${place}: ${actual}, ${expected}`,
    );
    expect([status, listed]).toEqual([expected.length === 0 ? "passed" : "failed", expected]);
  });

  test.each([
    ["", "{}", "", /the actual text is not JSON/],
    ["{}", "expected.json", "", /the expected text is not JSON: .*FIL.Read/],
    ['[{"a": 1, "a": 2}]', '[{"a": 2}]', "", /twice/],
    ['{"a": 1}', '{"b": 2}', "Ignore=*", /takes out every value/],
    ['{"rows": [{"a": 1}]}', '{"rows": [{"a": 2}]}', "Ignore=rows[*].*", /takes out every value/],
    ["1", "2", "Ignore=$", /leaves nothing to compare/],
    ['{"a": 1}', '{"a": 2}', "Ignore=a;Subset=yes", /would check nothing/],
    ["1", "1", "Order=none", /Order= takes any/],
  ])("%j and %j with %j is an error", async (A, E, O, message) => {
    expect(await compare(A, E, O)).toMatchObject({
      status: "error",
      failure: { message: expect.stringMatching(message) },
    });
  });

  test.each(["Order=any", "Order=any;Subset=yes"])(
    "long arrays are paired with %s, and unlisted differences counted",
    async (options) => {
      const records = Array.from({ length: 30_000 }, (_, id) => ({
        kind: "a",
        user: { id: id % 2 ? id : 0 },
      }));
      const changed = records
        .map((record, index) => (index < 300 ? { ...record, kind: "b" } : record))
        .reverse();
      const { failure } = await compare(
        JSON.stringify(changed),
        JSON.stringify(records),
        `${options};Message=they differ`,
      );
      expect([failure.message, failure.differences.listed.length, failure.differences.leftOut]).toEqual([
        "they differ",
        100,
        500,
      ]);
    },
  );

  test("generated documents get the verdict of trying every order", async () => {
    const { pick, several, below } = seededRandom(26);
    const isObject = (value) => typeof value === "object" && !Array.isArray(value);
    const record = () =>
      Object.fromEntries(
        several(0, 3, () => [
          pick("a", "b", "c"),
          pick(
            1,
            1,
            1,
            "1",
            several(0, 2, () => below(2)),
          ),
        ]),
      );
    const weakened = (value) => Object.fromEntries(Object.entries(value).filter(() => below(4) > 0));
    const fits = (actual, expected, isSubset) => {
      if (Array.isArray(actual) && Array.isArray(expected)) {
        if (expected.length === 0) return actual.length === 0;
        const without = (index) => actual.filter((_, other) => other !== index);
        return actual.some(
          (each, index) =>
            fits(each, expected[0], isSubset) && fits(without(index), expected.slice(1), isSubset),
        );
      }
      if (!isObject(actual) || !isObject(expected)) return isDeepStrictEqual(actual, expected);
      return Object.keys(isSubset ? expected : { ...actual, ...expected }).every((name) =>
        fits(actual[name], expected[name], isSubset),
      );
    };
    const verdicts = [];
    for (let round = 0; round < 200; round++) {
      const actual = several(1, 6, record);
      const expected = actual
        .map((each) => [below(100), pick(each, each, each, weakened(each), weakened(each), record())])
        .sort(([a], [b]) => a - b)
        .map(([, each]) => each);
      const subset = pick("yes", "yes", "no");
      const texts = [actual, expected].map((each) => JSON.stringify(each));
      const { status } = await compare(...texts, `Order=any;Subset=${subset}`);
      expect(status, `${texts} ${subset}`).toBe(
        fits(actual, expected, subset === "yes") ? "passed" : "failed",
      );
      verdicts.push(status);
    }
    for (const status of ["passed", "failed"])
      expect(verdicts.filter((each) => each === status).length).toBeGreaterThan(40);
  });
});
