import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { runSource } from "../support/script.js";
import { requireTools } from "../support/tools.js";
import { printed, refusal, seededRandom } from "./support.js";

const GET = "XML.Get|$$T|$$P\nPRT.$tos$";
const T = `<r xmlns:e="urn:e"><p>0.3</p><p>-0.1</p><p>-0.2</p><t id="t1">a😀b</t><e:x xml:id="x1">x</e:x>
  <o id="9007199254740993">odd</o><o id="9007199254740992">even</o></r>`;

test.each([
  ["sum(//p)", "0"],
  ["1234.56 - 1234.55", "0.01"],
  ["0.1 * 3", "0.3"],
  ["0.1 * 3 = 0.3", "true"],
  ["1 div 3", "0.333333333333333"],
  ["-1 div 10000000", "-0.0000001"],
  ["-1000000000 * 1000000000000", "-1000000000000000000000"],
  ["0.3 mod 0.1", "0"],
  ["floor(4.35 * 100)", "435"],
  ["concat(1 div 0, ' ', 0 div 0, ' ', round(-0.2))", "Infinity NaN 0"],
  ["//o[@id=9007199254740992]", "even"],
  ["//o[9007199254740992<@id]", "odd"],
  ["//o[@id mod 2 = 1]", "odd"],
  ["number(//o[1]/@id)", "9007199254740993"],
  ["//o[1]/@id - //o[2]/@id", "1"],
  ["sum(//o/@id)", "18014398509481985"],
  ["id('t1')", "a😀b"],
  ["count(id('x1 t1 none'))", "2"],
  ["count(//p[id('t1')])", "3"],
  ["substring(//t, 2, 1)", "😀"],
  ["string-length(//t)", "3"],
  ["translate(//t, '😀ab', '-😀')", "😀-"],
  ["count(//p/../p)", "3"],
  ["local-name(//t/text())", ""],
])("%s is %j", async (P, expected) => {
  expect(await printed(GET, { var: { T, P } })).toBe(expected);
});

test("id() goes by the attributes that a DTD declares", async () => {
  const text =
    '<!DOCTYPE r [<!ATTLIST a id CDATA #IMPLIED key ID #IMPLIED>]><r><a id="k">1</a><a key="k">2</a></r>';
  expect(await printed(GET, { var: { T: text, P: "id('k')" } })).toBe("2");
});

test("a name without a prefix finds those without one, in whichever default namespace", async () => {
  const text = '<r xmlns:e="urn:b"><a/><a xmlns="urn:a"/><a xmlns="urn:b"/><e:a/></r>';
  expect(await printed(GET, { var: { T: text, P: "concat(count(//a), count(//e:a))" } })).toBe("32");
});

test.each([
  ["//none[ends-with(., 'a')]", /there is no function ends-with\(\)/],
  ["count()", /too few arguments/],
  ["count(1)", /has the value "1" where it needs nodes/],
  ["//o[@id=$ID]", /variable is written \$\$ID/],
  ["/r/namespace::*", /use namespace-uri\(\)/],
  ["/r/sibling::*", /the axes are/],
])("%s is an error", async (P, message) => {
  expect(await refusal(GET, { var: { T, P } })).toMatch(message);
});

test("paths among 40,000 siblings end: a walk from each would take minutes", async () => {
  const text = `<r>${Array.from({ length: 40_000 }, (_, index) => `<o id="${index % 39_990}"/>`).join("")}</r>`;
  const counts = {
    "//o/following-sibling::o": 39_999,
    "//o/preceding::o": 39_999,
    "//o/following::o[@id=7]/../o": 40_000,
    "//o/preceding-sibling::o[1]": 39_999,
    "//o/following-sibling::*[@id][position()<3]": 39_999,
    "//o[not(following-sibling::o)]": 1,
    "//o[following-sibling::end]": 0,
    "//o/following-sibling::o[last()]": 1,
    "//o/preceding-sibling::o[@id=0][1]": 2,
    "//o[@id=preceding-sibling::o/@id]": 10,
    "//o[count(preceding-sibling::o) mod 2=0]": 20_000,
    "//o[@id=//o/@id]": 40_000,
  };
  const source = Object.keys(counts).map((path) => `XML.Get|$$T|count(${path})\nPRT.$tos$`);
  expect(await printed(source.join("\n"), { var: { T: text } })).toBe(Object.values(counts).join(" / "));
});

test("a path that would take hours ends at the time limit", async () => {
  const P = "count(//a[count(../a[count(../a[count(../a)=0])=0])=0])";
  const { status } = await runSource(`'@timeout 0.3\n${GET}`, {
    var: { T: `<r>${"<a/>".repeat(2000)}</r>`, P },
  });
  expect(status).toBe("timeout");
});

describe("against xmllint", () => {
  requireTools("xmllint");
  const { pick, several, below } = seededRandom(23);
  const name = () => pick("a", "b", "c");
  let count = 0;
  const element = (depth, least = 0, most = 3) => {
    const tag = name();
    const inner = () =>
      pick(
        () => element(depth - 1),
        () => element(depth - 1),
        () => pick("1", "2", "x y", "é😀"),
        () => "<!--c-->",
      )();
    const attributes = ` n="${++count}"${pick("", ` v="${below(4)}"`, ` v="${below(4)}"`)}`;
    return `<${tag}${attributes}>${depth === 0 ? below(3) : several(least, most, inner).join("")}</${tag}>`;
  };
  const AXES =
    "child child descendant descendant-or-self parent ancestor ancestor-or-self self following preceding following-sibling following-sibling preceding-sibling preceding-sibling";
  const step = (depth) =>
    `${pick(...AXES.split(" "))}::${pick(name(), name(), "*", "*", "node()", "text()")}${depth === 0 ? "" : several(0, 2, () => `[${predicate(depth - 1)}]`).join("")}`;
  const sign = () => pick("=", "=", "!=", "<", "<=", ">", ">=");
  const predicate = (depth) =>
    pick(
      () => pick(1, 2, "last()", "last() - 1", "@v + 1", "position() mod 2 = 1"),
      () => `position() ${sign()} ${below(4)}`,
      () => pick(step(depth), `not(${step(depth)})`, `@v or ${step(depth)}`),
      () => `${pick("@v", ".", "'2'", "true()", below(3))} ${sign()} ${step(depth)}${pick("", "/@v")}`,
      () => `@v = ${pick("preceding", "following")}-sibling::${name()}/@v`,
      () => `count(${step(depth)}) ${sign()} ${below(4)}`,
      () =>
        pick(
          "contains(., '1')",
          "string-length() > 2",
          "starts-with(name(), 'a')",
          "substring(., 2, 1) = '😀'",
        ),
    )();
  const path = () => `//${pick(name(), "*")}/${several(1, 2, () => step(2)).join(pick("/", "/", "//"))}`;
  const nodes = () => pick(path(), path(), `${path()} | ${path()}`, `(${path()})[${predicate(0)}]`);

  test.each([1, 2, 3, 4, 5, 6, 7, 8])("generated paths find the same nodes in document %i", async () => {
    const text = element(3, 10, 14);
    const queries = several(100, 100, nodes).map(
      (found) =>
        `concat(count(${found}), ' ', sum((${found})/@n), ' ', normalize-space(${found}), ' ', name((${found})[last()]))`,
    );
    const source = "FIL.Read|t.xml|$$T\nFOR.Lines|queries|$$P\nXML.Get|$$T|$$P\nPRT.$tos$\nNEX.";
    const { cwd, output } = await runSource(source, {
      files: { "t.xml": text, queries: queries.join("\n") },
    });
    const all = `concat(${queries.join(", '#', ")})`;
    const expected = execFileSync("xmllint", ["--xpath", all, "t.xml"], { cwd, encoding: "utf8" })
      .replace(/\n$/, "")
      .split("#");
    expect(queries.map((query, index) => [query, output[index]])).toEqual(
      queries.map((query, index) => [query, expected[index]]),
    );
    expect(expected.filter((answer) => !answer.startsWith("0 ")).length).toBeGreaterThan(15);
  });
});
